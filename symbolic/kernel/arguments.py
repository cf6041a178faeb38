"""Arguments: a verdict, and the obligations that together establish it.

A *rule* builds an argument from a claim and from *hints*, the free choices of a proof, such as a Lyapunov function.
Rules are trusted and never search; whatever the hints are, the verdict must follow once the obligations are met.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.logic.formulas import TRUE, Formula, Obligation, both
from symbolic.kernel.logic.needs import Need
from symbolic.model.claim import Entry
from symbolic.model.errors import Place


class Printed(NamedTuple):
    """A printed entry, and what it stands for."""

    subject: str
    place: Place
    entry: Entry
    truth: Ratio
    quantity: sp.Expr | None = None
    """The same as a formula, where it is a state or ``J``, ``C`` or ``H``."""


@dataclass(frozen=True)
class Scene:
    """What to show of a witness. It plays no part in a verdict."""

    site: Site | None = None
    state: dict[str, Ratio] = field(default_factory=dict)
    quantities: Sequence[tuple[str, Ratio]] = ()
    matrix: Matrix | None = None
    printed: Sequence[Printed] = ()
    premise: Formula = TRUE
    truth: Formula | None = None
    """Where the printed quantities have their true values, if that is not at the witness."""
    parameters: dict[str, Ratio] = field(default_factory=dict)
    """Parameters beyond the model's, or in place of them."""

    @staticmethod
    def at(site: Site, **keys: Any) -> "Scene":
        return Scene(site, site.coordinates, **keys)


@dataclass(frozen=True)
class Argument:
    case: Case
    verdict: Verdict
    reason: str
    needs: Sequence[Need]
    scene: Scene = field(default_factory=Scene)
    theorems: tuple[str, ...] = ()
    details: Sequence[tuple[Formula, str]] = ()
    """Better reasons, each for when its formula is true at the witness."""
    covers_all_equilibria: bool = False
    """Whether a refutation is of every equilibrium of the claim's name, at its values."""

    def obligation(self, need: Need) -> Obligation:
        return Obligation(self.case.ring, need.formula)


class Rule(NamedTuple):
    argue: Callable[[Case, Any], Argument]
    hints: type[Hints] = Hints


@dataclass(frozen=True)
class Emptiness(Hints):
    absent: bool = False
    """Whether it is the equilibrium itself that never exists, whatever the hypotheses."""


@dataclass(frozen=True)
class AtValues(Hints):
    values: Mapping[str, sp.Rational] = field(default_factory=dict)


@dataclass(frozen=True)
class OnFace(Hints):
    nonzero: Sequence[str]


def sentence(*clauses: str) -> str:
    text = "; ".join(dict.fromkeys(clauses))
    # A clause that opens with a name or a formula keeps its case.
    return (text[0].upper() + text[1:] if text.split()[0] in _OPENERS else text) + "."


_OPENERS = ("a", "all", "an", "at", "each", "every", "no", "the", "there", "these", "this", "solutions", "where")


def vacuity(premise: Callable[[Case], Formula]) -> Rule:
    def empty(case: Case, hints: Emptiness) -> Argument:
        if hints.absent:
            reason = f"the model has no equilibrium {case.claim['at']}"
            formula = both(case.frame.admissible, case.equilibrium()[1])
        else:
            reason = "the hypotheses never hold" + (f" at {case.claim['at']}" if "at" in case.claim else "")
            formula = premise(case)
        needs = [Need(reason, formula)]
        return Argument(case, Verdict.VACUOUS, sentence(f"{reason}, so the claim is about nothing"), needs)

    return Rule(empty, Emptiness)
