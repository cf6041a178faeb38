"""Numbered propositions with their proofs, and references for the theorems that those use."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeAlias

from symbolic.render.document import Block, Display, Inline, Paragraph, Styled, flow, say
from symbolic.render.maths.measuring import width
from symbolic.render.maths.tree import Node
from symbolic.render.text import listed

Text: TypeAlias = list[Inline | Block]
"""Words and formulas, with displays among them."""

CERTIFIED = "by a machine-checked certificate"
_IN_A_LINE = 20
_GANTMACHER = "F. R. Gantmacher, The Theory of Matrices, vol. 2, Chelsea, 1959."
_BERMAN = "A. Berman and R. J. Plemmons, Nonnegative Matrices in the Mathematical Sciences, SIAM, 1994."
_KHALIL = "H. K. Khalil, Nonlinear Systems, 3rd ed., Prentice Hall, 2002."
_PERKO = "L. Perko, Differential Equations and Dynamical Systems, 3rd ed., Springer, 2001."
_THIEME = "H. R. Thieme, Mathematics in Population Biology, Princeton University Press, 2003."
_SOURCES = {
    "Hurwitz": _GANTMACHER,
    "M-matri": _BERMAN,
    "Perron": _BERMAN,
    "Watmough": "P. van den Driessche and J. Watmough, Reproduction numbers and sub-threshold endemic equilibria for "
    "compartmental models of disease transmission, Math. Biosci. 180 (2002), 29–48.",
    "comparison": _KHALIL,
    "LaSalle": "J. P. LaSalle, The Stability of Dynamical Systems, SIAM, 1976.",
    "fluctuation": _THIEME,
    "Dulac": _PERKO,
    "Bendixson": _PERKO,
    "Sotomayor": _PERKO,
    "Hopf": _PERKO,
}
"""By a word in the theorem's name."""


class Propositions:
    def __init__(self, cites: bool = True) -> None:
        self._sources = _SOURCES if cites else {}
        self._has_certificates = False
        self._numbers = count(1)
        self._cited: list[str] = []

    def state(self, statement: Text, proof: Text, kind: str = "Proposition") -> Iterator[Block]:
        first, *rest = flow([Styled(f"{kind} {next(self._numbers)}.", "strong"), " ", *statement])
        assert isinstance(first, Paragraph)
        yield from (replace(first, stands_apart=True), *rest)
        yield from proved(proof)
        self._has_certificates |= any(isinstance(part, str) and CERTIFIED in part for part in proof)

    def cite(self, theorem: str) -> str:
        """The theorem's name, with the number of its reference if it has one."""
        source = next((source for word, source in self._sources.items() if word in theorem), None)
        if source is None:
            return theorem
        self._cited += [source] * (source not in self._cited)
        return f"{theorem}\u00a0[R{self._cited.index(source) + 1}]"

    def references(self) -> Iterator[Block]:
        if self._has_certificates:
            yield say(
                "Certificates are too long to print. With the statement as a claim in a paper file, the output of ",
                *(Styled("symbolic check --json", "code"), " holds one in full."),
            )
        yield from (say(f"[R{k}] {source}") for k, source in enumerate(self._cited, 1))


def proved(proof: Text) -> Iterator[Block]:
    return flow([Styled("Proof.", "emphasis"), " ", *proof, Styled("", "end")]) if proof else iter(())


def set_out(formulas: Sequence[Node], end: str, label: str = "") -> Text:
    """Formulas with a punctuation mark after them: in the line if they are short, and else displayed."""
    if not label and sum(map(width, formulas)) < _IN_A_LINE and not any(formula.has("matrix") for formula in formulas):
        return [*listed(formulas), end + " "]
    return [Display(formulas, label, end)]


def are(items: Sequence[object]) -> str:
    return " is" if len(items) == 1 else " are"


def joined(phrases: Iterable[Sequence[Inline]], last: str = " and ") -> list[Inline]:
    """Several phrases as one list."""
    return [part for item in listed(phrases, last) for part in ([item] if isinstance(item, str) else item)]
