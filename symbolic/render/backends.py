"""Writes a document through Jinja2 templates: as LaTeX, as a PDF by way of Typst, or as HTML."""

import html
import re
import tempfile
import unicodedata
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from symbolic.formats.files import PathLike
from symbolic.model.errors import InputError, InputWarning, unknown
from symbolic.render.document import Document
from symbolic.render.layout import LABELS, Layout
from symbolic.render.maths import latex, typst
from symbolic.render.text import visible

TEMPLATES = Path(__file__).parent.parent / "templates"
PAGE, ARTICLE = 45.5, 32.5
"""In ems, the line of a whole document, and the shortest line of LaTeX's ``article`` at 10, 11 or 12 points."""


def _html_text(text: str) -> str:
    """Dollars and backslashes stand in elements of their own, where MathJax takes none for the start of a formula."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(visible(text)))


_FILTERS: dict[str, dict[str, Callable[..., str]]] = {
    "latex": {"text": latex.escape, "formula": latex.formula},
    "typst": {"text": typst.escape, "formula": typst.formula, "string": typst.string},
    "html": {"text": _html_text, "formula": lambda node: html.escape(latex.formula(node))},
}


@dataclass(frozen=True)
class Writer:
    """``templates`` is a folder of the user's, whose files take the place of those with the same path."""

    templates: PathLike | None = None
    prefix: str = "symbolic"

    def __post_init__(self) -> None:
        if not isinstance(self.prefix, str) or not re.fullmatch(r"[A-Za-z0-9:._-]+", self.prefix):
            raise InputError(f"expected letters, digits and any of : . _ -, not {self.prefix!r}", ("prefix",))
        if self.templates is None:
            return
        known = [path.relative_to(TEMPLATES).as_posix() for path in TEMPLATES.glob("*/*.j2")]
        if not Path(self.templates).is_dir():
            raise InputError("there is no such folder of templates", file=str(self.templates))
        for path in Path(self.templates).rglob("*.j2"):
            if (name := path.relative_to(self.templates).as_posix()) not in known:
                raise unknown("template", name, known)

    def latex(self, document: Document, whole: bool, folder: str) -> tuple[str, dict[str, bytes]]:
        """The source, and the pictures that it expects in ``folder``."""
        name, room = ("document", PAGE) if whole else ("fragment", ARTICLE)
        source, pictures = self._render(f"latex/{name}.tex.j2", document, room, folder=folder)
        if missing := dict.fromkeys(re.findall(r"\{\[\}U\+([0-9A-F]{4,})\{\]\}", source)):
            _warn("LaTeX's default fonts have", [chr(int(code, 16)) for code in missing], "its code point is shown")
        return re.sub(r"\n{3,}", "\n\n", source), pictures

    def pdf(self, document: Document) -> bytes:
        import typst as compiler

        source, pictures = self._render("typst/document.typ.j2", document, PAGE)
        with tempfile.TemporaryDirectory() as folder:
            for name, content in {"main.typ": source.encode(), **pictures}.items():
                Path(folder, name).write_bytes(content)
            if missing := [c for c in dict.fromkeys(source) if not c.isascii() and not _has_glyph(c)]:
                _warn("the fonts at hand have", missing, "the PDF shows a box there")
            try:
                return compiler.compile(str(Path(folder, "main.typ")), root=folder)
            except compiler.TypstError as error:
                raise InputError(f"Typst could not set the document: {error}") from None

    def html(self, document: Document) -> str:
        return self._render("html/document.html.j2", document, PAGE)[0]

    def _render(self, name: str, document: Document, room: float, **more: Any) -> tuple[str, dict[str, bytes]]:
        layout = Layout(document.taken)
        blocks = layout.fit(document.blocks, room)
        environment = _environment([*filter(None, [self.templates]), TEMPLATES], name.split("/")[0])
        environment.globals |= {"prefix": self.prefix, "labels": LABELS, **more}
        try:
            return environment.get_template(name).render(document=document, blocks=blocks), layout.pictures
        except jinja2.TemplateSyntaxError as error:
            raise InputError(error.message or "bad syntax", file=error.filename, line=error.lineno) from None
        except jinja2.TemplateError as error:
            raise InputError(f"a template failed: {error}") from None


@cache
def _has_glyph(character: str) -> bool:
    """Typst is silent about a missing glyph, but refuses one in an archival PDF."""
    import typst as compiler

    if unicodedata.category(character) in ("Cf", "Zs") or latex.has_glyph(character):
        return True
    try:
        compiler.compile(f"#{typst.string(character)}".encode(), pdf_standards=["a-2b"])
    except compiler.TypstError as error:
        return "font" not in str(error)
    return True


def _warn(fonts: str, characters: list[str], consequence: str) -> None:
    listed = ", ".join(f"{character} (U+{ord(character):04X})" for character in characters[:8])
    more = ", ..." * (len(characters) > 8)
    warnings.warn(f"{fonts} no glyph for {listed}{more}, so {consequence}", InputWarning, stacklevel=2)


def _environment(folders: Iterable[PathLike], language: str) -> jinja2.Environment:
    # Jinja's own delimiters are everyday syntax in LaTeX and in Typst.
    environment = jinja2.Environment(
        *("<%", "%>", "<<", ">>", "<#", "#>"),
        loader=jinja2.FileSystemLoader(list(folders)),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {**_FILTERS[language], "kind": lambda value: type(value).__name__.lower()}
    return environment
