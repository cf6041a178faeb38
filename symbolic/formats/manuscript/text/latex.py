"""A LaTeX manuscript as tagged prose."""

import re
from collections import Counter

from symbolic.formats.manuscript.text.macros import argument, expanded
from symbolic.formats.manuscript.text.tags import blank, outside_tags, tag, with_maths_tagged

_STATEMENTS = {
    **dict.fromkeys(("theorem", "thm", "theo"), "Theorem"),
    **dict.fromkeys(("lemma", "lem"), "Lemma"),
    **dict.fromkeys(("proposition", "prop"), "Proposition"),
    **dict.fromkeys(("corollary", "cor"), "Corollary"),
}
_NEW_THEOREM = re.compile(r"\\newtheorem\*?\s*\{(\w+)\}\s*(?:\[(\w+)\])?\s*\{([^{}]*)\}\s*(?:\[(\w+)\])?")
_TITLED = re.compile(r"\\((?:sub)*section|chapter|paragraph|caption)\*?\s*(?:\[[^][]{0,500}\])?\s*(?=\{)")
_STRUCTURE = re.compile(r"\\(begin|end)\{(\w+)\*?\}(?:\[[^][\n]{0,200}\])?|\\section\b(?!\*)|\\appendix\b")
_TABLES = ("tabular", "tabularx", "longtable", "tabulary")
_DROPPED = re.compile(
    r"\\(?:cite\w*|includegraphics|[hv]space|bibliography\w*|usepackage|documentclass|url|cmidrule|cline)\*?"
    r"(?:\[[^][]{0,200}\]){0,2}\s*\{[^{}]{0,2000}\}"
)


def title_of(text: str) -> str:
    found = re.search(r"\\title\s*(?:\[[^][]*\])?\s*(?=\{)", text)
    title = argument(text, found.end())[0] if found else ""
    return " ".join(re.sub(r"\\(?:thanks|tnoteref)\{[^{}]*\}|\\[A-Za-z]+|\\.|[{}$]", " ", title).split())


def tagged(text: str) -> str:
    theorems = _Theorems(text)
    text = expanded(text)
    if (start := text.find(r"\begin{document}")) >= 0:
        text = "\n" * text.count("\n", 0, start) + text[start:]
    text = re.sub(r"\\begin\{thebibliography\}.*?(?:\\end\{thebibliography\}|\Z)", blank, text, flags=re.DOTALL)
    text = with_maths_tagged(text.partition(r"\end{document}")[0])
    return outside_tags(text, lambda prose: _plain(_STRUCTURE.sub(theorems.mark, _with_titles_tagged(prose))))


def _with_titles_tagged(text: str) -> str:
    done, position = [], 0
    while match := _TITLED.search(text, position):
        title, end = argument(text, match.end())
        opening = tag("caption" if match[1] == "caption" else "heading")
        counted = r"\section " if re.match(r"\\section(?!\*)", match[0]) else ""
        done += [text[position : match.start()], blank(match), counted, opening, title, tag("end")]
        position = end
    return "".join([*done, text[position:]])


class _Theorems:
    """Tags environments, and numbers statements as LaTeX would."""

    def __init__(self, text: str) -> None:
        self.titles = dict(_STATEMENTS)
        self.counters: dict[str, str] = {}
        self.by_section: set[str] = set()
        for name, shared, title, parent in _NEW_THEOREM.findall(text):
            self.titles[name], self.counters[name] = re.sub(r"\\\w+", "", title).strip(), shared or name
            self.by_section |= {name} if parent == "section" else set()
        self.counts: Counter[str] = Counter()
        self.section, self.is_appendix = 0, False

    def mark(self, match: re.Match[str]) -> str:
        if not match[1]:
            self._start_section(is_appendix=match[0] == r"\appendix")
            return " "
        return self._tag(match[2], match[1] == "begin") + blank(match)

    def _start_section(self, is_appendix: bool) -> None:
        self.section, self.is_appendix = 0 if is_appendix else self.section + 1, self.is_appendix or is_appendix
        for counter in self.by_section:
            self.counts[counter] = 0

    def _tag(self, name: str, opens: bool) -> str:
        number = self._number(name) if opens and name in self.titles else ""
        if self.titles.get(name) in _STATEMENTS.values():
            return tag("theorem", f"{self.titles[name]} {number}") if opens else tag("end")
        if name in ("proof", "pf", *_TABLES):
            return tag("table" if name in _TABLES else "proof") if opens else tag("end")
        return tag("group", "open" if opens else "") if name == "subequations" else ""

    def _number(self, name: str) -> str:
        counter = self.counters.get(name, name)
        self.counts[counter] += 1
        section = chr(ord("A") + (self.section - 1) % 26) if self.is_appendix else str(self.section)
        return f"{section}.{self.counts[counter]}" if counter in self.by_section else str(self.counts[counter])


def _plain(text: str) -> str:
    text = _DROPPED.sub(blank, text)
    text = re.sub(r"(?<=⟪table ⟫) *\{(?:[^{}\n⟦]|\{[^{}\n⟦]*\})*\}", " ", text)
    text = re.sub(r"\\label *\{([^{}\n⟦]*)\}", lambda match: tag("label", match[1].strip()), text)
    text = re.sub(
        r"(\( *)?\\(?:eq|c|C|auto)?ref *\{([^{}\n⟦]*)\}(?(1) *\))",
        lambda match: " ".join(tag("cite", label.strip()) for label in match[2].split(",")),
        text,
    )
    text = re.sub(r"\\item\b(?:\[([^][\n⟦]*)\])?", lambda match: tag("item", (match[1] or "").strip("(). ")), text)
    text = re.sub(r"\\\\(?:\[[^][\n⟦]*\])?", tag("row"), text)
    text = re.sub(r"(?<!\\)&", tag("cell"), text)
    # Maths typed outside any dollar signs keeps its commands.
    return "\n".join(line if re.match(r"\s*\\(?:d?frac|dot)\b", line) else _words(line) for line in text.split("\n"))


def _words(line: str) -> str:
    words = re.sub(r"\\[A-Za-z]+\*?|\\[^%]|[{}~]", " ", line).replace(r"\%", "%")
    return words if words.strip() or not line.strip() else tag("nothing")
