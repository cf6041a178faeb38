"""The audit and the appendix as files."""

import copy
import zlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from symbolic.audit import auditing
from symbolic.audit.results import Audit
from symbolic.derivation import deriving
from symbolic.derivation.exposition.running import with_exposition
from symbolic.derivation.results import Derivation
from symbolic.formats.files import PathLike, write_atomic
from symbolic.model.errors import InputError, unknown
from symbolic.model.formulas import in_plain_symbols, items, numbers
from symbolic.model.odes import Model
from symbolic.model.paper import Paper
from symbolic.render.backends import Writer
from symbolic.render.content.appendix import SECTIONS, Appendix
from symbolic.render.content.audit import Report
from symbolic.render.content.findings import by_weight
from symbolic.render.content.long_run import told_proofs
from symbolic.render.content.vocabulary import notation_of
from symbolic.render.document import Block, Document, Heading, Picture
from symbolic.render.maths.notation import Notation
from symbolic.render.text import slug


def report(
    source: Audit | Paper,
    *paths: PathLike,
    brief: bool = False,
    figures: bool = True,
    symbols: Mapping[Any, str] | None = None,
    templates: PathLike | None = None,
    timeout: float | None = None,
) -> None:
    """Write an audit to each of ``paths``, as LaTeX (``.tex``) or as a PDF (``.pdf``). A paper is checked first.

    With ``brief`` it is a referee's note of one or two pages. ``symbols`` gives the LaTeX for some names, and
    ``templates`` is a folder of templates to use in place of the package's. ``timeout`` is the limit in seconds for
    each claim and for each derivation.
    """
    if not isinstance(source, Audit | Paper):
        raise InputError(f"expected a symbolic.Audit or a symbolic.Paper, not {source!r}")
    if not paths:
        raise InputError("expected at least one path to write to, such as 'audit.pdf'")
    targets, writer = [*map(_target, paths)], Writer(templates, "audit")
    notation = notation_of(source if isinstance(source, Paper) else source.paper, symbols)
    limit = {} if timeout is None else {"timeout": timeout}
    audit = auditing.check(source, None, **limit) if isinstance(source, Paper) else source
    document = _brief(audit, notation) if brief else audit_document(audit, notation, figures, timeout)
    _write(writer, document, targets, whole=True)


def appendix(
    source: Model | Paper | Derivation,
    path: PathLike | None = None,
    *,
    sections: str | Iterable[str] | None = None,
    standalone: bool = False,
    prefix: str = "symbolic",
    symbols: Mapping[Any, str] | None = None,
    templates: PathLike | None = None,
    timeout: float | None = None,
) -> str:
    """The derivation as LaTeX: a fragment to ``\\input`` or, with ``standalone``, a whole document.

    ``source`` may be what :func:`derive` gave. One with all values fixed appears as the example.
    It is also written to ``path``, if one is given, and as a PDF if that ends in ``.pdf``. ``sections`` names those to
    include; by default, all but ``figures``. Every label starts with ``prefix`` and a colon. ``symbols``,
    ``templates`` and ``timeout`` are as for :func:`report`.
    """
    paper, general = _paper_of(source)
    targets, writer = [] if path is None else [_target(path)], Writer(templates, prefix)
    chosen = SECTIONS.keys() - {"figures"} if sections is None else _sections(sections)
    if "figures" in chosen and not targets:
        raise InputError("figures are files, so they need a path to be written beside", ("sections",))
    document = appendix_document(paper, notation_of(paper, symbols), chosen, timeout, general)
    text = _write(writer, document, targets, standalone)
    return text or writer.latex(document, standalone, _folder(targets[0]) if targets else "")[0]


def _paper_of(source: Model | Paper | Derivation) -> tuple[Paper, Derivation | None]:
    """With the derivation for all parameter values, if that is at hand."""
    if not isinstance(source, Derivation) or source.paper is None:
        return (source if isinstance(source, Paper) else Paper(source)), None  # type: ignore[arg-type]
    paper, values = copy.copy(source.paper), numbers(source.values)
    if not values:
        return paper, in_plain_symbols(source, source.paper.originals)
    if not paper.model.domains.keys() <= values.keys():
        raise InputError("an appendix takes a derivation with all parameters fixed, or with none")
    paper.values = {name: given for name, given in paper.values.items() if given == values} or {"given": values}
    return paper, None


def audit_document(audit: Audit, notation: Notation, figures: bool, timeout: float | None) -> Document:
    paper, pictures = audit.paper, {}
    if figures:
        pictures = _gallery(paper, notation).of_findings(by_weight(audit))
    sections = SECTIONS.keys() - ({"model"} if figures else {"model", "figures"})
    blocks: list[Block] = [
        *Report(audit, notation, pictures, told_proofs(audit, notation, timeout)).blocks(),
        Heading(1, ["Derivation"]),
        *_derived(paper, notation, sections, timeout, is_in_audit=True).blocks(),
    ]
    return _titled(paper, blocks, notation, "Audit of the stability analysis")


def _brief(audit: Audit, notation: Notation) -> Document:
    blocks = list(Report(audit, notation, {}, {}).brief())
    return _titled(audit.paper, blocks, notation, "A referee's note on the stability analysis")


def appendix_document(
    paper: Paper, notation: Notation, sections: set[str], timeout: float | None, general: Derivation | None = None
) -> Document:
    blocks = [
        Heading(1, ["Stability analysis"]),
        *_derived(paper, notation, sections, timeout, general=general).blocks(),
    ]
    return _titled(paper, blocks, notation, "Appendix")


def _titled(paper: Paper, blocks: Sequence[Block], notation: Notation, kind: str) -> Document:
    byline = [line for line in (", ".join(paper.authors), paper.source) if line.strip()]
    is_titled = bool(paper.title.strip())
    return Document(blocks, notation.taken, kind if is_titled else "", paper.title if is_titled else kind, byline)


def _derived(
    paper: Paper,
    notation: Notation,
    sections: set[str],
    timeout: float | None,
    is_in_audit: bool = False,
    general: Derivation | None = None,
) -> Appendix:
    seconds = deriving.SECONDS if timeout is None else timeout
    paper = copy.copy(paper)
    paper.originals = {}  # the exposition is made, and shown, in plain symbols
    general = general or deriving.derive(paper, short=False, timeout=seconds)
    if general.exposition is None:
        general = with_exposition(paper, general, seconds)
    examples: dict[str, Derivation] = {}
    if sections & {"examples", "figures"}:
        complete = [name for name, values in paper.values.items() if paper.model.domains.keys() <= values.keys()]
        examples = {name: deriving.derive(paper, name, timeout=seconds) for name in complete}
    pictures: list[Picture] = []
    if "figures" in sections:
        pictures += _gallery(paper, notation).of_examples(
            dict(islice(examples.items(), 1 if is_in_audit else None)), general
        )
    return Appendix(paper, general, notation, sections, examples, pictures, is_in_audit)


def _gallery(paper: Paper, notation: Notation) -> Any:
    from symbolic.render.figures.gallery import Gallery  # matplotlib is slow to import

    return Gallery(paper, notation)


def _sections(sections: str | Iterable[str]) -> set[str]:
    chosen = set(items(sections) if isinstance(sections, str) else sections)
    for name in sorted(chosen - SECTIONS.keys()):
        raise unknown("section", name, SECTIONS)
    return chosen


def _target(path: PathLike) -> Path:
    if Path(path).suffix.lower() not in (".tex", ".pdf"):
        raise InputError("expected a name that ends in .tex or .pdf", file=str(path))
    return Path(path)


def _folder(target: Path) -> str:
    """For the figures of a ``.tex`` file: a name that TeX can read, and that no other file's figures have."""
    safe = slug(target.stem)
    return f"{safe}-figures" if safe == target.stem else f"{safe}-{zlib.crc32(ascii(target.stem).encode()):x}-figures"


def _write(writer: Writer, document: Document, targets: Sequence[Path], whole: bool) -> str:
    """Gives the LaTeX, if any was made. All is made before any is written, so a failure leaves earlier files alone."""
    files: dict[Path, str | bytes] = {}
    source = ""
    for target in targets:
        if target.suffix.lower() == ".pdf":
            files[target] = writer.pdf(document)
        else:
            source, pictures = writer.latex(document, whole, _folder(target))
            files |= {target.parent / _folder(target) / name: content for name, content in pictures.items()}
            files[target] = source
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomic(path, content)
    return source
