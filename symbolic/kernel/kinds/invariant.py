"""``invariant``: solutions that start in a region stay in it, and with ``attracting`` all the others approach it.

The region is cut from the state space. A solution has to stay in it for as long as it lasts, and may not end at a pole.
Only solutions that start in the model's own region count, and they may leave that. The theorems are in
:mod:`symbolic.kernel.dynamics.regions`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, OnFace, Rule, Scene, sentence
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.regions.attraction import Attraction
from symbolic.kernel.dynamics.regions.invariance import Invariance
from symbolic.kernel.dynamics.regions.leaks import leaks
from symbolic.kernel.dynamics.regions.walls import Wall, faces, inside, site_within, walls_of
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.kinds.conditions import asserted, denied, hypotheses
from symbolic.kernel.logic.formulas import FALSE, Formula, both, negation, some_of
from symbolic.kernel.logic.needs import Need, met, proviso
from symbolic.kernel.logic.statements import defined


@dataclass(frozen=True)
class Proof(Hints):
    invariance: Invariance = field(default_factory=Invariance)
    attraction: Attraction | None = None
    exits: Sequence[Mapping[str, sp.Expr]] = ()
    """Points, through one of which a solution leaves wherever the claim's condition fails."""
    values: Mapping[str, sp.Rational] = field(default_factory=dict)
    everywhere: bool = False
    """Whether the proof is for all starts. If not, it shows that solutions keep to the model's region too."""


def outer_walls(case: Case, everywhere: bool = False) -> list[Wall]:
    return list(dict.fromkeys([*faces(case.frame), *walls_of(case.frame, () if everywhere else case.region)]))


def walls(case: Case, everywhere: bool = False) -> list[Wall]:
    return list(dict.fromkeys([*outer_walls(case, everywhere), *walls_of(case.frame, case.claim["region"])]))


def in_region(case: Case, site: Site) -> Formula:
    """That ``site``, which has to be in the state space, meets the conditions as they were written."""
    return site.all([*case.region, *case.claim["region"]]).holds


def _holding(case: Case, given: Formula, hints: Proof) -> tuple[list[Need], tuple[str, ...]]:
    """What shows the property for all parameters that meet ``given``, and the theorems used."""
    frame, inner, outer = case.frame, walls(case, hints.everywhere), outer_walls(case, hints.everywhere)
    site = site_within(frame, inner)
    is_void = both(given, inside(inner, site), negation(site.all(case.claim["region"]).defined))
    needs = [proviso("the region's conditions have a value", is_void), *hints.invariance.needs(frame, given, inner)]
    theorems = hints.invariance.theorems(inner)
    if case.claim.get("attracting"):
        if hints.attraction is None:
            raise UnableError("nothing shows that the region attracts")
        needs += hints.attraction.needs(frame, given, outer, inner)
        theorems += hints.attraction.theorems(outer)
    return [need for need in needs if need.formula is not FALSE], tuple(dict.fromkeys(theorems))


def leaks_at(case: Case, point: Mapping[str, sp.Expr]) -> Formula:
    site = Site(case.frame, {state: case.nowhere.read(point[state]) for state in case.frame.states})
    return both(defined(case.ring, *site.coordinates.values()), some_of(_leaks(case, site).values()))


def _leaks(case: Case, site: Site) -> dict[Wall, Formula]:
    has_value = site.all([*case.region, *case.claim["region"]]).defined
    exits = leaks(site, walls(case))
    return {wall: both(has_value, exits[wall]) for wall in walls(case, everywhere=True)}


def _property(case: Case) -> str:
    return "no solution leaves the region" + ", and every other approaches it" * case.claim.get("attracting", False)


def direct(case: Case, hints: Proof) -> Argument:
    needs: list[Need] = []
    theorems: tuple[str, ...] = ()
    clauses = []
    if asserted(case) is not FALSE:
        needs, theorems = _holding(case, asserted(case), hints)
        clauses.append(_property(case))
    if denied(case) is not FALSE:
        clauses.append("where the condition fails, a solution leaves the region")
        needs.append(Need(clauses[-1], both(denied(case), negation(some_of(leaks_at(case, x) for x in hints.exits)))))
    site = case.frame.sample(case.frame.state_space)
    needs.append(met(both(hypotheses(case), site.regular, in_region(case, site))))
    reason = sentence(*clauses or ["the condition always holds"])
    return Argument(case, Verdict.PROVED, reason, needs, theorems=theorems)


def leaves(case: Case, hints: Hints) -> Argument:
    site = site_within(case.frame, walls(case))
    exits = _leaks(case, site)
    details = [
        (formula, f"At the witness a solution leaves the region through {wall}.") for wall, formula in exits.items()
    ]
    need = Need("a solution leaves the region", both(asserted(case), some_of(exits.values())), is_witness=True)
    rates = [(f"d{state}/dt", rate) for state, rate in site.field.items()]
    scene = Scene.at(site, quantities=rates)
    return Argument(case, Verdict.REFUTED, "A solution leaves the region.", [need], scene, details=details)


def rests_outside(case: Case, hints: OnFace) -> Argument:
    if not case.claim.get("attracting"):
        raise UnableError("the claim does not say that the region attracts")
    site = case.frame.face(hints.nonzero)
    is_away = some_of(negation(wall.nearly_holds(site)) for wall in walls(case))
    need = Need("an equilibrium lies outside", both(asserted(case), site.stationary, case.inside(site), is_away), True)
    reason = "The witness is an equilibrium outside the region, which it does not approach."
    return Argument(case, Verdict.REFUTED, reason, [need], Scene.at(site))


def unnecessary(case: Case, hints: Proof) -> Argument:
    case = case.fresh(hints.values)
    needs, theorems = _holding(case, denied(case), hints)
    site = case.frame.sample(case.frame.state_space)
    witness = Need("the condition fails", both(denied(case), site.regular, in_region(case, site)), is_witness=True)
    reason = f"At the witness's values the condition fails, and yet {_property(case)}."
    return Argument(case, Verdict.REFUTED, reason, [witness, *needs], theorems=theorems)


def empty(case: Case, hints: Hints) -> Argument:
    site = case.frame.sample(case.frame.state_space)
    needs = [Need("the region is empty", both(hypotheses(case), site.regular, in_region(case, site)))]
    reason = "The hypotheses never hold, or the region is empty, so the claim is about nothing."
    return Argument(case, Verdict.VACUOUS, reason, needs)


RULES = {
    "direct": Rule(direct, Proof),
    "leaves": Rule(leaves),
    "rests outside": Rule(rests_outside, OnFace),
    "unnecessary": Rule(unnecessary, Proof),
    "empty": Rule(empty),
}
