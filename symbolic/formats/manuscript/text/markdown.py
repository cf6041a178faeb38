"""Markdown, above all as PDF converters write it, as tagged prose."""

import html
import re
from collections import Counter

from symbolic.formats.manuscript.maths.notation import STACKED
from symbolic.formats.manuscript.text.tags import blank, outside_tags, tag, untagged, with_maths_tagged

_CODE = re.compile(r"^```\{?(?:r|python|matlab|julia|c|cpp|bash)\b.*?(?:^```|\Z)", re.DOTALL | re.MULTILINE | re.I)
_FIGURE = re.compile(r"<::(?!transcription)(.*?)(?:::>|(?=<a id=)|\Z)", re.DOTALL)
_ANCHOR = re.compile(
    r"<a id=[^<>\n]*></a>|<!--(?:(?!<!--).){0,2000}?-->|^```\w*|<::transcription[^\n:]*|::>", re.S | re.M
)
_RULE = r"[-–—─_]{2,}"
_STACKED = re.compile(
    rf"^ *(?P<top>d ?(?![tτ]\b)[^\s=/]{{1,20}})(?P<high> *=[^\n]*| *)\n(?: *(?:{_RULE})?(?P<middle> *=[^\n]*| *)\n)?"
    rf" *(?P<bottom>d[tτ])\b(?P<low>[^\n]*)$",
    re.MULTILINE,
)
_BARRED = re.compile(r"(?<==\n)(?:\|[^|\n]+\|[^|\n]{0,12}\n){2,}|(?<== \n)(?:\|[^|\n]+\|[^|\n]{0,12}\n){2,}")
_BOXED = re.compile(r"(?:^[^\n⎡⎢⎣⎛⎜⎝]{0,40}[⎡⎢⎣⎛⎜⎝][^\n⎤⎥⎦⎞⎟⎠]+[⎤⎥⎦⎞⎟⎠][^\n]{0,20}\n){2,}", re.MULTILINE)
_NUMBER = r"(?:[A-Z]\.?)?[0-9]+(?:\.[0-9]+)*"
_STATEMENT = re.compile(
    rf"[# ]*((?:Theorem|Lemma|Proposition|Corollary)(?:[ :]*{_NUMBER})?)"
    r"(?: *\([^()]{4,}\) *[.:]?| +(?=\(\w{1,3}\))| *[.:](?![0-9])| *$| +(?=[A-Z⟦]))",
    re.IGNORECASE,
)
_PROOF = re.compile(
    rf"[# ]*(?:Appendix \w+[.:] *)?Proof(?: of ((?:Theorem|Lemma|Proposition) {_NUMBER}))?(?: *[.:]| *$| +(?=[A-Z]))"
)
_HEADING = re.compile(
    rf" *#+ |(?:{_NUMBER}\.? +|[IVX]+\. *)(?:[A-Z][a-z][^=<>⟦]{{2,90}}(?<![.,;])|[A-Z][A-Z -]{{8,60}}:?)$"
    r"|Appendix [A-Z]\b.{0,90}$"
)
_CAPTION = re.compile(rf" *(?:Fig\.?|Figure|FIGURE) {_NUMBER}[.:]? +[A-Z(]")
_TABLE_TAGS = {"table": tag("table"), "/table": tag("end"), "/tr": tag("row"), "/td": tag("cell"), "/th": tag("cell")}


def title_of(text: str) -> str:
    found = re.search(r"^# ([A-Za-z].{15,200})$", text[:5000], re.MULTILINE)
    return found[1].strip("*_ ") if found else ""


def tagged(text: str) -> str:
    text = re.sub(r"\\u([0-9a-cefA-CEF][0-9a-fA-F]{3})", lambda code: _character(chr(int(code[1], 16))), text)
    text = re.sub(r"&#?\w{2,8};", lambda entity: _character(html.unescape(entity[0])), text)
    text = re.sub(r"(?<![\w\u0300-\u036f])[\u0300-\u036f]+", "", text)  # accents with no letter
    text = _FIGURE.sub(lambda figure: tag("caption") + figure[1] + tag("end"), _CODE.sub(blank, text))
    text = _without_furniture(_ANCHOR.sub(blank, text))
    text = re.sub(r"<(sub|sup)>([^<>\n]*)</\1>", lambda m: f"{'_' if m[1] == 'sub' else '^'}{{{m[2]}}}", text)
    text = re.sub(r"<br ?/?>", " ", text)
    text = re.sub(r"([a-z]{2})-\n(?!free)([a-z]{2}\S*) ?", r"\1\2\n ", text)  # a word that a line break parts
    text = _BARRED.sub(lambda rows: re.sub(r"\|([^|\n]*)\|", r"⎢\1⎥", rows[0]), _STACKED.sub(_unstacked, text))
    return outside_tags(with_maths_tagged(_BOXED.sub(_matrix, text)), _structure)


def _character(text: str) -> str:
    return untagged(text) if text.isprintable() else " "


def _without_furniture(text: str) -> str:
    """Running heads repeat but for their numbers, and a page number stands alone."""
    lines = text.split("\n")
    shapes = [re.sub(r"[\W\d_]+", "", line) if not re.search(r"[=<>$\\|⟪]", line) else "" for line in lines]
    counts = Counter(shapes)

    def is_furniture(index: int) -> bool:
        line, shape = lines[index], shapes[index]
        if re.fullmatch(r" *[0-9]{1,4} *", line):
            return not "".join(lines[max(index - 1, 0) : index] + lines[index + 1 : index + 2]).strip()
        return len(shape) > 9 and counts[shape] > 2 and not re.match(r"\W*(Theorem|Lemma|Prop|Cor|Proof)", line)

    return "\n".join("" if is_furniture(index) else line for index, line in enumerate(lines))


def _unstacked(match: re.Match[str]) -> str:
    """A derivative that is set over two or three lines. Anything else below the line is a lost denominator."""
    low = match["low"].strip()
    is_whole = not low or low.startswith("=") or re.fullmatch(r"[(\[][\w. ]+[)\]]", low)
    right = f"{match['high']} {match['middle'] or ''} {low if is_whole else STACKED}"
    return rf"\frac{{{match['top']}}}{{{match['bottom']}}} {right}" + "\n" * match[0].count("\n")


def _matrix(match: re.Match[str]) -> str:
    """A matrix drawn with bracket pieces, its columns set apart by spaces."""
    rows = [re.split("[⎡⎢⎣⎛⎜⎝⎤⎥⎦⎞⎟⎠]", line) for line in match[0].splitlines()]
    body = " \\\\\n".join(" & ".join(re.split(" {2,}", row[1].strip())) for row in rows)
    before, after = "".join(row[0] for row in rows), "".join(row[-1] for row in rows)
    return f"$${before}\\begin{{pmatrix}}{body}\\end{{pmatrix}} {after}$$\n"


def _structure(text: str) -> str:
    text = re.sub(r"<(/?(?:table|t[rdh]|thead|tbody|[uo]l|li|[bi]|em|p))(?: [^<>\n⟦]*)?>", _html, text)
    lines, in_table = [], False
    text = re.sub(r"(?m)^\*\*((?!Theorem|Lemma|Prop|Cor|Proof)[A-Z][a-z][\w -]{5,60})\*\* *$", r"## \1", text)
    for line in map(_unemphasised, text.split("\n")):
        is_row = line.strip().startswith("|") and line.strip().endswith("|") and line.count("|") > 2
        opening = tag("table" if is_row else "end") if is_row != in_table else ""
        lines.append(opening + (line.strip()[1:].replace("|", tag("cell")) + tag("row") if is_row else _line(line)))
        in_table = is_row
    return "\n".join(lines)


def _html(match: re.Match[str]) -> str:
    return _TABLE_TAGS.get(match[1], "")


def _unemphasised(line: str) -> str:
    line = line.replace(r"\*", "∗").replace(r"\_", "_")
    line = re.sub(r"(?<=\w)~(\w{1,8})~", r"_{\1}", line)
    for mark in (r"\*\*", r"\*", "_"):
        line = re.sub(rf"(?<![\w*){{}}⟦^]){mark}(?=[\w(⟦])(?!\{{)([^\n]{{1,600}}?)(?<=\S){mark}(?!\{{)", r"\1", line)
    return line


def _line(line: str) -> str:
    line = re.sub(r"(?<=[.⟦] )Proof ?[:.]", tag("proof"), line)
    if found := _PROOF.match(line):
        return tag("proof", found[1] or "") + blank(found) + line[found.end() :]
    if found := _STATEMENT.match(line):
        return (
            tag("statement", re.sub(r"(?<=[a-z])[ :]*(?=[A-Z0-9])", " ", found[1].title()))
            + blank(found)
            + line[found.end() :]
        )
    if found := _HEADING.match(line):
        return tag("heading") + line.lstrip("# ") + tag("end")
    if found := re.match(r" *([1-9])\. (?=\S)", line):
        return tag("item", found[1]) + line[found.end() :]
    if _CAPTION.match(line):
        return tag("caption") + line + tag("end")
    if re.search(r"(?<![\\\w])(?!where|with)(?:[a-z]{5,}|is|the)\b", line):
        line = re.sub(r"^ *[-+*] ", "", line)  # before words it is a bullet, and no sign
    line = re.sub(r"^ *(?:[:>•] |[{⎧⎨⎩⎪](?= |$))", "", line)
    return re.sub(r"[□∎■◻]|\\(?:black)?square\b", tag("end"), line)
