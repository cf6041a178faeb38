"""Tagged prose cut into words, maths and marks of structure. Maths is found in running text too."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from symbolic.formats.formula import MAX_LENGTH
from symbolic.formats.manuscript.maths.brackets import cut, has_relation, unbraced, unclosed
from symbolic.formats.manuscript.maths.notation import FUNCTIONS, GREEK, OVERLONG, SHORT_WORDS, canonical
from symbolic.formats.manuscript.text.tags import TAG

NUMBER = r"(?:[A-Z]\.?)?[1-9][0-9]{0,2}(?:\.[0-9]{1,2}){0,2} ?[a-z]?"
MAX_ROW = MAX_LENGTH // 10

_ROW_END = r"\\\\\*?(?: ?\[ ?-?[0-9.]+ ?[a-z]{2} ?\])?|\\cr\b"
_WRAPPER = re.compile(
    r"(?:\\left\s*(?:\\\{|\\lbrace|\.)\s*)?\\begin\{(?P<name>[dr]?cases|aligned|split|gathered|alignedat|array|align)\*?\}"
    r"(?:\[[tbc]\])?(?:\s*\{(?:[lcr| 0-9]|@\{[^{}]*\})+\})?(?P<body>(?:(?!\\begin\{(?P=name)).)*?)\\end\{(?P=name)\*?\}"
    r"(?:\s*\\right\s*(?:\.|\\\}))?",
    re.DOTALL,
)
_UNPARTED = re.compile(r"([\w)}],?)( *\n\s*)(?=(?:\\d?frac\{d[^\n=]{1,30}\{dt\}|\\dot[^\n=]{1,12}) *&?=)")
"""Rows that only a line end parts."""
_LABEL = re.compile(r"\\(?:label|tag\*?)\s*\{([^{}]*)\}")
_TYPED_NUMBER = re.compile(
    rf"(?:^|(?<=[\s,.;&}}~)])|(?=\([0-9]+[a-z]\)))(?:\\(?:text|mathrm|mbox) ?\{{ *)?\(({NUMBER})\)(?: *\}})?[\s.,]*$"
    r"|\[?(?:Equation|Eq\.) ?([0-9]+)\]\s*$"
)
_NEEDS_OPERAND = re.compile(rf"(?:[-+=/^_·*×(<>≤≥]|\\(?:cdot|times|left)|{'|'.join(FUNCTIONS)})\s*$")
_OPERATOR = "-+=<>≤≥×·/−–≈"
_UNITS = r"(?:day|year|week|month|hour|cell|person|people)s?|[a-z]{4,}(?=⁻|\^\{?-)"
_ITEM = re.compile(r"\s*(?:\((?=\w+\))|(?=[a-hivx]+\)))([ivx]{1,4}|[a-h]|[1-9]|[A-Z][0-9])\)\.?(?=\s|$)")
_CITATION = re.compile(rf"\(({NUMBER}|[A-Z][0-9])\)")


@dataclass(frozen=True)
class Piece:
    """Its kind is ``word``, ``maths``, ``number`` (of the maths before it), ``paragraph``, or that of a tag."""

    kind: str
    text: str
    line: int
    last: int = 0
    """The line that maths ends on."""
    is_loose: bool = False
    """Whether maths stood in running text, with no dollar signs."""
    display: int | None = None
    """Where its display starts in the text, for maths that is set in one."""
    numbers: tuple[str, ...] = ()


def pieces(text: str) -> list[Piece]:
    """With each formula whole, even if it runs over several rows, lines or pages."""
    joined: list[Piece] = []
    for piece in _scan(text):
        index = _latest_maths(joined, piece)
        before = joined[index] if index >= 0 else None
        if before and piece.text in (",", ")") and before.last == piece.line and unclosed(before.text) > 0:
            piece = replace(piece, kind="maths", last=piece.line)  # as in (0, $x$, 0)
        if before and piece.kind == "number":
            joined[index] = replace(before, numbers=(*before.numbers, piece.text))
        elif before and piece.kind == "maths" and _continues(before, piece):
            joined[index:] = [_join(before, piece)]
        elif piece.kind != "paragraph" or (joined and joined[-1].kind != "paragraph"):
            joined.append(replace(piece, kind="cite") if piece.kind == "number" else piece)
    return joined


def _latest_maths(joined: list[Piece], piece: Piece) -> int:
    """Where the maths is that ``piece`` follows with no word between, or -1."""
    for index in range(len(joined) - 1, max(len(joined) - 20, -1), -1):
        is_punctuation = piece.kind == "number" and joined[index].text in (",", ".")
        if joined[index].kind not in ("paragraph", "row") and not is_punctuation:
            return index if joined[index].kind == "maths" else -1
    return -1


def _continues(before: Piece, after: Piece) -> bool:
    if len(before.text) > MAX_ROW:
        return False
    start, end = re.sub(r"^(?:[& ]|\\quad)+", "", after.text), before.text.rstrip("& ")
    in_one_display = before.display is not None and before.display == after.display
    is_statement = has_relation(unbraced(start.rstrip(",. "))) and has_relation(unbraced(end.rstrip(",. ")))
    if re.match("[=<>≤≥≈]", start) or re.search("[-+=<>≤≥·/]$", end):
        return True
    if re.match("[-+·/]", start):
        return in_one_display or not is_statement
    if is_statement or end.endswith((",", ";", ".")):
        return unclosed(end) > 0 and (before.last == after.line or in_one_display or before.is_loose)
    return (
        (before.last == after.line and after.display is None)
        or (in_one_display and has_relation(end))
        or unclosed(end) > 0
    )


def _join(before: Piece, after: Piece) -> Piece:
    start = re.sub(r"^(?:[& ]|\\quad)+", "", after.text)
    end = before.text.rstrip("& ")
    end = end.rstrip(",.") if re.match("[-+=<>≤≥]", start) and unclosed(end) <= 0 and before.last < after.line else end
    is_repeated = end[-1:] == start[:1] and end[-1:] in "·+="  # as some write at a line break
    text = f"{end} {start[is_repeated:]}"
    is_loose = before.is_loose or after.is_loose
    return replace(before, text=text, last=after.last, is_loose=is_loose, numbers=(*before.numbers, *after.numbers))


def _scan(text: str) -> Iterator[Piece]:
    line = position = 0
    for match in [*TAG.finditer(text), None]:
        lines = text[position : match.start() if match else len(text)].split("\n")
        for index, prose in enumerate(lines):
            if not prose.strip() and 0 < index < len(lines) - 1:
                yield Piece("paragraph", "", line + index)
            yield from _running_text(prose, line + index, ends_line=index < len(lines) - 1 or not match)
        line += len(lines) - 1
        if match:
            yield from _tagged(match, line)
            line, position = line + match[0].count("\n"), match.end()


def _tagged(match: re.Match[str], line: int) -> Iterator[Piece]:
    kind, text = match[1], match[2]
    if kind not in ("inline", "display", "rows"):
        yield from [Piece(kind, text, line)] if kind != "nothing" else []
        return
    text = _without_wrappers(re.sub(r"\A\s*(?:\[[^][]*\])?\{(?:[0-9rclRCL]+|align\*?)\}", "", text))
    text = _UNPARTED.sub(r"\1\\\\\2", text)
    shared = tuple(_LABEL.findall(text)) if kind == "display" else ()
    display = None if kind == "inline" and not re.search(_ROW_END, text) else match.start()
    position = 0
    for row in cut(text, _ROW_END)[0] if unclosed(text) == 0 and r"\left." not in text else _rows(text):
        start = text.find(row, position)
        position = start + len(row)
        opening = re.match(r"(?:\s|\{\}|\\label\{[^{}]*\})*", row)
        first = line + text.count("\n", 0, start + (opening.end() if opening else 0))
        numbers = (*shared, *(label.strip("() ") for label in _LABEL.findall(row)))
        row, typed = _without_number(_LABEL.sub(" ", row).strip())
        if len(row) <= MAX_ROW and (maths := canonical(row)).strip("& "):
            yield Piece("maths", maths, first, line + text.count("\n", 0, position), False, display, numbers)
        elif len(row) > MAX_ROW:
            yield Piece("maths", canonical(row[:200]) + OVERLONG, first, first, False, display, numbers)
        yield from [Piece("number", typed, first)] if typed else []


def _rows(text: str) -> list[str]:
    """Brackets may open in one row and close in the next, but a matrix stays whole."""
    return [text] if r"\begin" in text else [row.strip() for row in re.split(_ROW_END, text)]


def _without_wrappers(text: str) -> str:
    """Without the environments that only stack rows. One that is a value, after ``=`` or a bracket, stays."""

    def rows(match: re.Match[str]) -> str:
        before = match.string[: match.start()].rstrip("& \n\t")
        if match["name"] != "split" and re.search(r"(?:[-+=(\[|]|\\cdot|\\times)$|=[^\\,]*$", before[-200:]):
            return match[0]
        lead = match.string.count("\n", match.start(), match.start("body"))
        return "\n" * lead + match["body"] + "\n" * match.string.count("\n", match.end("body"), match.end())

    for _ in range(4):
        text = _WRAPPER.sub(rows, text)
    return text


def _without_number(text: str) -> tuple[str, str]:
    """A row without the equation number typed at its end, and that number."""
    found = _TYPED_NUMBER.search(text, max(len(text) - 60, 0))
    if not found or _NEEDS_OPERAND.search(text[max(found.start() - 12, 0) : found.start()]):
        return text, ""
    rest = re.sub(r"(?:\\q?quad|\\eqno|\\hfill|\\[lc]?dots|\.\.\.|\\[,; ]|[\s&~]){1,40}$", "", text[: found.start()])
    return rest, (found[1] or found[2]).replace(" ", "")


def _running_text(text: str, line: int, ends_line: bool) -> Iterator[Piece]:
    if (item := _ITEM.match(text)) and (text[item.end() :].strip() or not ends_line):
        yield Piece("item", item[1], line)
        text = text[item.end() :]
    text = re.sub(r"\\text ?\{ +([^{}\\]*?) *\}", r" \1 ", text)
    text = re.sub(
        rf"(?<=[a-z.] )\(({NUMBER})[-–](?:({NUMBER})|[a-z])\)", lambda m: f"({m[1]}) to ({m[2] or m[1]})", text
    )
    text, typed = _without_number(text) if ends_line else (text, "")
    text = re.sub(rf"(?<=[0-9])(?={_UNITS})|(?<=[a-z]{{3}}[,;:.])(?=[^\s0-9])", " ", text)
    text = re.sub(rf"((?:{_UNITS})[^\s,]{{0,20}},)(?=\S)", r"\1 ", text)
    text = re.sub(rf"(\({NUMBER}\)) ?(?:[-–—]+|to) ?(?=\(|$)", r"\1 to ", text)
    tokens, run = text.split(), list[str]()
    for index, token in enumerate([*tokens, ""]):
        is_cell = tokens in (["a"], ["A"]) and not ends_line  # by itself it is no article
        if token and (is_cell or _is_maths(token, run, tokens[index + 1 : index + 2])):
            run.append(token)
            continue
        if run:
            maths = " ".join(run)
            yield Piece("maths", canonical(maths[:MAX_ROW], True) + OVERLONG * (len(maths) > MAX_ROW), line, line, True)
            run = []
        if cited := _CITATION.fullmatch(token.rstrip(".,;:")):
            yield Piece("cite", cited[1], line)
            token = token[cited.end() :]
        yield from (Piece("word", word, line) for word in re.findall(r"[.,;:()]$|[^.,;:()]+(?:\.\w+)*|[.,;:()]", token))
    if typed:
        yield Piece("number", typed, line)


def _is_maths(token: str, run: list[str], following: list[str]) -> bool:
    core = token.strip("()[].,;:\"'“”‘’?!_")
    is_dash = len(run) == 1 and run[0] in "-–"
    follows_operator = bool(run) and not is_dash and (run[-1][-1] in _OPERATOR or run[-1] == "*")
    if _CITATION.fullmatch(token.rstrip(".,;:")):
        return follows_operator
    if not core or re.fullmatch(r"\[[0-9,–-]+\][.,;]?|\((?:19|20)[0-9]{2}[a-z]?\)[.,;]?", token):
        return bool(run) and not core
    if "\\" in core or "=" in core:
        return True
    is_open = bool(run) and run[-1][-1] not in ",.;:"
    if token in ("a", "A"):
        return follows_operator or (_leads_on(following[0], is_open) if following else is_open)
    if core in ("a", "A") or (re.match(r"['’]s\b|-[a-z]{2,}$", token) and not run):
        return core in ("a", "A")
    if re.fullmatch("[A-Za-z]{2,5}", core) and follows_operator:
        return True
    spelt = [
        word
        for word in re.findall("[A-Z]?[a-z]+", re.sub(r"_\{?\w+", "", core))
        if word not in (*FUNCTIONS, *GREEK, "lim", "sup", "inf", "limsup", "liminf")
    ]
    is_short_word = (core.lower() in SHORT_WORDS and (core[1:].islower())) or bool(re.match(rf"(?:{_UNITS})\b", core))
    return not is_short_word and not any(len(word) > 3 and re.search("[aeiouy]", word[1:]) for word in spelt)


def _leads_on(token: str, is_open: bool) -> bool:
    """Whether what follows an ``a`` shows it to be a symbol."""
    return token[0] in _OPERATOR or (is_open and _is_maths(token, [], []))
