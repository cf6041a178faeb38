"""What an audit finds."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import sympy as sp

from symbolic.kernel.evidence import Evidence, Verdict
from symbolic.model.claim import Claim
from symbolic.model.display import Shown
from symbolic.model.errors import unknown
from symbolic.model.paper import Paper

FINDINGS = (Verdict.REFUTED, Verdict.VACUOUS, Verdict.CONTRADICTED)


@dataclass(frozen=True)
class Witness(Shown):
    """A point at which a claim fails. Numbers are sympy rationals, or floats with 20 correct digits."""

    parameters: dict[sp.Symbol, sp.Number]
    state: dict[sp.Symbol, sp.Number] = field(default_factory=dict)
    quantities: tuple[tuple[str, sp.Number], ...] = ()
    """Labelled values there that show the failure, such as the two sides of an inequality."""
    eigenvalues: tuple[sp.Expr, ...] = ()


@dataclass(frozen=True)
class Comparison:
    """A printed formula or figure beside the derived one."""

    subject: str
    """What both stand for, in the paper file's notation where it has one: ``J[2,3]``, ``x``, ``eigenvalue 2``."""
    printed: sp.Expr
    derived: sp.Expr
    agrees: bool
    place: tuple[str | int, ...] = ()
    """Where the claim holds the printed one, such as ``("matrix", 1, 2)``."""
    difference: sp.Expr | None = None
    """For formulas, derived less printed."""
    figure: str | None = None
    """For a printed figure, its digits."""
    rounding: bool = False
    """Whether a figure misses by so little that it may be a rounding slip."""
    is_eliminant: bool = False
    """Whether both are polynomials that are said to vanish, so that they need not be equal to agree."""


@dataclass(frozen=True)
class Repair:
    """A change to a refuted claim, and the changed claim, which was itself proved."""

    description: str
    formula: sp.Basic
    claim: Claim
    is_thin: bool = False
    """Whether the claim fails only on a thin, degenerate set, which ``formula`` leaves out."""


@dataclass(frozen=True)
class Result(Shown):
    """The verdict on one claim."""

    claim: Claim
    verdict: Verdict
    reason: str
    witness: Witness | None = None
    comparisons: tuple[Comparison, ...] = ()
    evidence: Evidence | None = field(default=None, repr=False)
    repair: Repair | None = None
    paper: Paper | None = field(default=None, repr=False, compare=False)
    """Set by the audit that holds it, so that it can be shown alone."""


@dataclass(frozen=True, eq=False)
class Audit(Shown, Mapping[str, Result]):
    """The results for a paper, by claim id and in the paper's order."""

    paper: Paper
    results: tuple[Result, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "results", tuple(replace(result, paper=self.paper) for result in self.results))

    @property
    def findings(self) -> tuple[Result, ...]:
        """The results that are refuted, vacuous or contradicted."""
        return tuple(result for result in self.results if result.verdict in FINDINGS)

    @property
    def counts(self) -> dict[Verdict, int]:
        counted = Counter(result.verdict for result in self.results)
        return {verdict: counted[verdict] for verdict in Verdict}

    def __getitem__(self, claim_id: str) -> Result:
        for result in self.results:
            if result.claim.id == claim_id:
                return result
        raise KeyError(unknown("claim", claim_id, self).cause)

    def __iter__(self) -> Iterator[str]:
        return (result.claim.id for result in self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __repr__(self) -> str:
        return f"<Audit: {', '.join(f'{n} {verdict}' for verdict, n in self.counts.items() if n) or 'no claims'}>"
