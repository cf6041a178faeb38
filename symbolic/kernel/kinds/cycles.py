"""``cycle`` and ``no_cycle``: there is a periodic orbit that is not constant, or there is none.

Only orbits with all states positive count, and only those that lie wholly in the region. The theorems are in
:mod:`symbolic.kernel.dynamics.cycles`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, Rule, Scene, sentence, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.cycles.exclusion import Exclusion, excluded
from symbolic.kernel.dynamics.cycles.existence import Existence
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.kinds.conditions import asserted, denied, hypotheses
from symbolic.kernel.logic.formulas import FALSE, Formula, both
from symbolic.kernel.logic.needs import Need, met


@dataclass(frozen=True)
class Proof(Hints):
    existence: Existence | None = None
    exclusion: Sequence[Exclusion] = ()


@dataclass(frozen=True)
class Present(Hints):
    existence: Existence
    values: Mapping[str, sp.Rational] = field(default_factory=dict)


@dataclass(frozen=True)
class Absent(Hints):
    exclusion: Sequence[Exclusion]
    values: Mapping[str, sp.Rational] = field(default_factory=dict)


def with_cycle(case: Case) -> Formula:
    """The parameters for which the claim says that there is a periodic orbit."""
    return asserted(case) if case.claim.kind == "cycle" else FALSE


def without_cycle(case: Case) -> Formula:
    """The parameters for which it says that there is none."""
    return denied(case) if case.claim.kind == "cycle" else hypotheses(case)


def premise(case: Case) -> Formula:
    """The hypotheses, and for ``no_cycle`` that the region has room for an orbit to be spoken of."""
    if case.claim.kind == "cycle":
        return hypotheses(case)
    return both(hypotheses(case), case.inside(case.frame.sample(case.frame.interior)))


def direct(case: Case, hints: Proof) -> Argument:
    needs: list[Need] = []
    theorems: tuple[str, ...] = ()
    clauses = []
    if with_cycle(case) is not FALSE:
        if hints.existence is None:
            raise UnableError("nothing shows that there is a periodic orbit")
        found = hints.existence.found(case, with_cycle(case))
        needs, theorems = found.needs, found.theorems
        clauses.append(f"there is {found.words}")
    if without_cycle(case) is not FALSE:
        more, used = excluded(case, without_cycle(case), hints.exclusion)
        needs, theorems = needs + more, tuple(dict.fromkeys(theorems + used))
        clauses.append("where the condition fails, " * (case.claim.kind == "cycle") + "there is no periodic orbit")
    reason = sentence(*clauses or ["the condition always holds"])
    return Argument(case, Verdict.PROVED, reason, [*needs, met(premise(case))], theorems=theorems)


def present(case: Case, hints: Present) -> Argument:
    case = case.fresh(hints.values)
    given = without_cycle(case)
    found = hints.existence.found(case, given)
    witness = Need("the claim allows no periodic orbit here", given, is_witness=True)
    scene = Scene.at(found.site) if found.site else Scene()
    reason = f"At the witness there is {found.words}. {found.legend}".strip()
    return Argument(case, Verdict.REFUTED, reason, [witness, *found.needs], scene, found.theorems)


def absent(case: Case, hints: Absent) -> Argument:
    case = case.fresh(hints.values)
    needs, theorems = excluded(case, with_cycle(case), hints.exclusion)
    witness = Need("the claim asks for a periodic orbit here", with_cycle(case), is_witness=True)
    reason = "At the witness's values there is no periodic orbit."
    return Argument(case, Verdict.REFUTED, reason, [witness, *needs], theorems=theorems)


RULES = {
    "direct": Rule(direct, Proof),
    "present": Rule(present, Present),
    "absent": Rule(absent, Absent),
    "empty": vacuity(premise),
}
