"""``positive``: solutions that start non-negative stay so.

Theorem (Nagumo 1942). Let the field be Lipschitz near the boundary of the orthant, and let x' >= 0 wherever the state x
is zero. Then no solution leaves the orthant.

Provisos, and the needs that discharge them:

- *Lipschitz*: "the vector field is Lipschitz on the boundary". A fractional power of a state is let off. It has no
  value beyond the face, so no solution goes there, or else its exponent is whole, and it is Lipschitz after all.
- *x' has a value on its face*: "no state decreases where it is zero" excuses no point. For a state whose rate lacks a
  value somewhere there, the hints give a *floor* g, continuous on the whole orthant, with ``x' >= g*x``. By Gronwall's
  inequality x then does not reach zero in finite time. If the field has no value at all where x is zero, x also starts
  positive, and a later floor needs to be continuous only where it is.

It is refuted by a point on a face at which the field is continuous and points outwards, or by a solution that runs
into a face at a speed that is bounded away from zero. In a model with states of both sorts, the real ones are free.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, POSITIVE, ZERO
from symbolic.kernel.arguments import Argument, Rule, Scene, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.logic.formulas import TRUE, Formula, all_of, both, negation, some_of
from symbolic.kernel.logic.needs import Need, met, proviso


@dataclass(frozen=True)
class Floors(Hints):
    floors: Mapping[str, sp.Expr] = field(default_factory=dict)


@dataclass(frozen=True)
class Drain(Hints):
    """From ``start``, ``state`` falls at ``speed`` or faster, and no other state moves faster than ``drift``."""

    values: Mapping[str, sp.Rational]
    state: str
    start: Mapping[str, sp.Rational]
    speed: sp.Rational
    drift: sp.Rational


def signed_states(case: Case) -> list[str]:
    return [state for state in case.frame.states if case.paper.model.is_real or state not in case.frame.real_states]


def orthant(case: Case, zero: str | None = None) -> Site:
    """A point of the closed orthant, or of the face on which one state is zero."""
    domains = {state: NONNEGATIVE if state in signed_states(case) else ANY for state in case.frame.states}
    return case.frame.sample(domains if zero is None else domains | {zero: ZERO})


def hypotheses(case: Case) -> Formula:
    if case.uses_states(case.claim.get("if", ())):
        raise UnableError("hypotheses on the states have no clear meaning for a claim about all solutions")
    return case.given(case.nowhere)


def _powers_of_states(case: Case, site: Site) -> list[sp.Expr]:
    states = set(map(sp.Symbol, signed_states(case)))
    powers = (power for formula in case.frame.field.values() for power in formula.atoms(sp.Pow))
    return [
        power
        for power in powers
        if power.base.as_independent(*map(sp.Symbol, case.frame.states), as_Add=False)[1] in states
        and power.exp.free_symbols.isdisjoint(map(sp.Symbol, case.frame.states))
        and not case.ring.signs(site.read(power.base)) & NEGATIVE
    ]


def _stays(case: Case, given: Formula, state: str, floors: Mapping[str, sp.Expr]) -> Iterator[Need]:
    site, face, floor = orthant(case), orthant(case, state), floors.get(state)
    inward = face.compare(face.field[state], ">=")
    if floor is None:
        yield Need("no state decreases where it is zero", both(given, negation(inward.holds)))
    else:
        yield Need("no state decreases where it is zero", both(given, inward.may_fail))
        above = site.compare(site.field[state], ">=", site.coordinates[state] * site.read(floor))
        earlier = [other for other in list(floors)[: list(floors).index(state)] if other in signed_states(case)]
        kept = all_of(site.compare(site.coordinates[s], ">").holds for s in earlier if orthant(case, s).is_singular)
        yield proviso("the floor is continuous", both(given, kept, negation(site.has(Grade.CONTINUOUS, floor))))
        yield Need(f"{state}'/{state} has a floor", both(given, site.regular, above.may_fail))
    is_lipschitz = face.has(Grade.LIPSCHITZ, *case.frame.field.values(), but=_powers_of_states(case, site))
    if is_lipschitz is not TRUE:
        yield proviso(
            "the vector field is Lipschitz on the boundary", both(given, face.regular, negation(is_lipschitz))
        )


def direct(case: Case, hints: Floors) -> Argument:
    given = hypotheses(case)
    needs = [need for state in signed_states(case) for need in _stays(case, given, state, hints.floors)]
    needs.append(met(both(given, orthant(case).regular)))
    return Argument(case, Verdict.PROVED, "No state decreases where it is zero.", needs, theorems=("Nagumo's theorem",))


def counterexample(case: Case, hints: Hints) -> Argument:
    site = orthant(case)
    details = [
        (
            both(site.compare(site.coordinates[state], "==").holds, site.compare(site.field[state], "<").holds),
            f"{state} decreases where it is zero.",
        )
        for state in signed_states(case)
    ]
    leaves = both(site.field_is(Grade.CONTINUOUS), case.inside(site), some_of(formula for formula, _ in details))
    need = Need("a state decreases where it is zero", both(hypotheses(case), leaves), is_witness=True)
    return Argument(case, Verdict.REFUTED, details[0][1], [need], Scene.at(site), details=details)


def drains(case: Case, hints: Drain) -> Argument:
    """The state is gone within the time ``start/speed``, in which the others cannot leave a box around their start."""
    case, state = case.fresh(hints.values), hints.state
    if state not in signed_states(case) or min(hints.start[state], hints.speed, hints.drift) <= 0:
        raise UnableError("the state, its speed and the drift have to be positive")
    reach = 2 * hints.drift * hints.start[state] / hints.speed
    others = [other for other in case.frame.states if other != state]
    if any(hints.start[other] <= reach for other in others if other in signed_states(case)):
        raise UnableError("the box does not lie inside the orthant")
    site = case.frame.site(case.frame.interior | dict.fromkeys(signed_states(case), POSITIVE))
    start = Site(case.frame, {name: site.read(hints.start[name]) for name in case.frame.states})

    def is_within(value: Ratio, radius: sp.Rational) -> Formula:
        return both(
            site.compare(value, "<=", site.read(radius)).holds, site.compare(value, ">=", -site.read(radius)).holds
        )

    in_box = all_of(is_within(site.coordinates[other] - start.coordinates[other], reach) for other in others)
    in_box = both(in_box, site.compare(site.coordinates[state], "<=", start.coordinates[state]).holds)
    falls = site.compare(site.field[state], "<=", -site.read(hints.speed)).holds
    given = hypotheses(case)
    needs = [
        met(both(given, case.inside(start))),
        proviso(
            "the vector field is continuous in the box", both(given, in_box, negation(site.field_is(Grade.CONTINUOUS)))
        ),
        Need(f"{state} falls at a speed of {hints.speed} or more", both(given, in_box, negation(falls))),
        *(
            proviso(f"{other} drifts slowly", both(given, in_box, negation(is_within(site.field[other], hints.drift))))
            for other in others
        ),
    ]
    reason = f"From the witness's state, {state} runs into zero in finite time, without slowing down."
    return Argument(case, Verdict.REFUTED, reason, needs, Scene.at(start))


RULES = {
    "direct": Rule(direct, Floors),
    "counterexample": Rule(counterexample),
    "drains": Rule(drains, Drain),
    "empty": vacuity(hypotheses),
}
