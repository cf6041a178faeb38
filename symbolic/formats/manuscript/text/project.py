"""The lines of a manuscript, gathered from its files, and the comments in it that are meant for us."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from symbolic.formats.files import MAX_BYTES, PathLike, read_text
from symbolic.model import limits
from symbolic.model.errors import InputError

MAX_FILES = 500
MAX_QUOTE = 1500

_INCLUDE = re.compile(
    r"\\(?:input|include|subfile)\s*\{([^{}]+)\}|\\input\s+([\w./-]+)|\\(?:sub)?import\{([^{}]*)\}\{([^{}]+)\}"
)
_PACKAGE = re.compile(r"\\usepackage\s*(?:\[[^][]*\])?\{([\w./-]+)\}")
_COMMENT = re.compile(r"(\\.)|%.*")
_HIDING = re.compile(r"\\begin\{(?:comment|verbatim|lstlisting|minted|tikzpicture)\}|\\iffalse\b")
_SHOWING = re.compile(r"\\end\{(?:comment|verbatim|lstlisting|minted|tikzpicture)\}|\\fi\b|\\else\b")
_DIRECTIVE = re.compile(r"(?:(?<!\\)%+|<!--)\s*symbolic:(.*)")
_MARKDOWN = re.compile(r"^(?:<a id=|<!-- |#{1,4} \w)", re.MULTILINE)


class Line(NamedTuple):
    file: str
    """Its path from the manuscript's folder; empty for the main file."""
    number: int
    source: str


class Directive(NamedTuple):
    """What follows ``symbolic:`` in a comment."""

    text: str
    line: int


@dataclass
class Project:
    """Elsewhere a line is known by its index here, which counts through all the files."""

    path: Path
    is_latex: bool
    lines: list[Line] = field(default_factory=list)
    visible: list[str] = field(default_factory=list)
    """Each line without its comments."""
    directives: list[Directive] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def place(self, index: int) -> str:
        line = self.lines[index]
        return f"line {line.number} of {line.file}" if line.file else f"line {line.number}"

    def quote(self, first: int, last: int) -> str:
        lines = [self.lines[k].source.strip() for k in range(first, last + 1) if self.visible[k].strip()]
        text = "\n".join(line for line in lines if not line.startswith(("<a id", "<!--")))
        return text if len(text) <= MAX_QUOTE else f"{text[: MAX_QUOTE - 3]}..."

    def error(self, cause: str, index: int) -> InputError:
        line = self.lines[min(index, len(self.lines) - 1)]
        return InputError(cause, file=str(self.path.parent / line.file) if line.file else None, line=line.number)


def read_project(path: PathLike) -> Project:
    """The manuscript at ``path``, with the files that it includes from its own folder."""
    text, path = read_text(path), Path(path)
    is_markdown = path.suffix.lower() != ".tex" or (bool(_MARKDOWN.search(text)) and "\\begin{document}" not in text)
    project = Project(path, is_latex=not is_markdown)
    _Gatherer(project).add(text, "", (path.resolve(),))
    return project


class _Gatherer:
    def __init__(self, project: Project) -> None:
        self.project, self.folder = project, project.path.parent.resolve()
        self.files = self.size = 0

    def add(self, text: str, file: str, open_files: tuple[Path, ...]) -> None:
        self.files, self.size = self.files + 1, self.size + len(text)
        if self.files > MAX_FILES or len(open_files) > limits.DEPTH:
            raise limits.too_large("the manuscript includes too many files", MAX_FILES)
        if self.size > MAX_BYTES:
            raise limits.too_large("with its included files, the manuscript has too many characters", MAX_BYTES)
        is_hidden = False
        for number, source in enumerate(text.split("\n"), 1):
            line = Line(file, number, source)
            if not is_hidden and (directive := _DIRECTIVE.search(source)):
                words = directive[1].partition("-->")[0].strip()
                self.project.directives.append(Directive(words, len(self.project.lines)))
                source = source[: directive.start()]
            if self.project.is_latex:
                source, is_hidden = _shown(_COMMENT.sub(lambda match: match[1] or "", source), is_hidden)
                source = self._include(source, line, open_files)
            self._keep(line, source)

    def _keep(self, line: Line, visible: str) -> None:
        # TeX sees no end of paragraph in a line that holds only a comment.
        is_comment = self.project.is_latex and line.source.strip() and not visible.strip()
        self.project.lines.append(line)
        self.project.visible.append("{}" if is_comment else visible)

    def _include(self, visible: str, line: Line, open_files: tuple[Path, ...]) -> str:
        """Add the files that a line includes, and give what follows the last of them."""
        for name in _PACKAGE.findall(visible):
            if target := self._find(f"{name}.sty", open_files):
                self._add_file(target, open_files)
        start = 0
        for match in _INCLUDE.finditer(visible):
            self._keep(line, visible[start : match.start()])
            start, name = match.end(), (match[1] or match[2] or os.path.join(match[3], match[4])).strip()
            if target := self._find(f"{name}.tex", open_files) or self._find(name, open_files):
                self._add_file(target, open_files)
            elif "#" not in name:
                place = self.project.place(len(self.project.lines) - 1)
                cause = "it is missing, outside the manuscript's folder, or includes itself"
                self.project.doubts.append(f"{place} includes {name!r}, which was not read: {cause}")
        return visible[start:]

    def _find(self, name: str, open_files: tuple[Path, ...]) -> Path | None:
        for folder in (self.folder, open_files[-1].parent):
            target = Path(os.path.realpath(folder / name))
            if target.is_relative_to(self.folder) and os.path.isfile(target) and target not in open_files:
                return target
        return None

    def _add_file(self, target: Path, open_files: tuple[Path, ...]) -> None:
        try:
            text = read_text(target)
        except InputError as error:
            raise InputError(error.cause, file=str(target), line=error.line) from None
        text = re.sub(r"\\end\{document\}", "", text)  # a subfile is a document of its own
        self.add(text, target.relative_to(self.folder).as_posix(), (*open_files, target))


def _shown(line: str, is_hidden: bool) -> tuple[str, bool]:
    """What prints of a line, and whether the next one starts hidden."""
    shown, start = [], 0
    while switch := (_SHOWING if is_hidden else _HIDING).search(line, start):
        shown.append("" if is_hidden else line[start : switch.start()])
        start, is_hidden = switch.end(), not is_hidden
    return "".join([*shown, "" if is_hidden else line[start:]]), is_hidden
