"""``lyapunov``: a function shows an equilibrium to be stable.

The claim has four parts, at every positive state that meets the hypotheses and is not the equilibrium:

1. V is continuous, there and at the equilibrium. A pole of V is not excused.
2. V is above its value at the equilibrium.
3. V is positive.
4. The derivative of V along solutions, from the right, is negative; with ``strict = false``, it is not positive.

Where the claim leaves weights to choose, the hints give them as formulas, and they have to be positive.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError, coefficients, variables
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, POSITIVE
from symbolic.kernel.arguments import Argument, Rule, Scene, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.dini import right_derivative
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.kinds.derivative import both_states, moving_state
from symbolic.kernel.logic.formulas import TRUE, Formula, all_of, both, either, has_sign, negation, some_of
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.statements import Statement, defined
from symbolic.kernel.readings import Part, Reading, universal


@dataclass(frozen=True)
class Weights(Hints):
    weights: Mapping[str, sp.Expr] = field(default_factory=dict)


@dataclass(frozen=True)
class Obstruction(Hints):
    pair: bool = False


def _weighted(case: Case, site: Site, rest: Site, weights: dict[str, Ratio]) -> tuple[Ratio, Ratio]:
    weighted = Site(case.frame, site.coordinates, anchor=rest, names=weights)
    return weighted.read(case.claim["V"]), right_derivative(weighted, case.claim["V"], site.lyapunov_field)


def _continuity(case: Case, site: Site, centre: Site) -> Iterator[Part]:
    """It fails if V has a value at one of the two points and none at the other, which lies inside the state space."""
    function, ring = case.claim["V"], case.ring
    is_continuous = both(site.has(Grade.CONTINUOUS, function), centre.has(Grade.CONTINUOUS, function))
    here, there = (Statement.sign(ring, point.read(function), ANY) for point in (site, centre))
    is_inside = all_of(has_sign(ring, x, case.frame.interior[state]) for state, x in centre.coordinates.items())
    has_pole = either(both(there.holds, negation(here.may_hold)), both(here.holds, negation(there.may_hold), is_inside))
    if is_continuous is not TRUE:
        statement = Statement(is_continuous, has_pole, negation(has_pole), negation(is_continuous))
        yield Part(statement, "V is continuous", "V has no value at the witness's state, or none at its equilibrium")


def _minimum(case: Case, site: Site, value: Ratio, lowest: Ratio) -> Iterator[Part]:
    """Of the second part and the third, one follows from the other where the sign of the lowest value is evident."""
    name, signs = case.claim["at"], case.ring.signs(lowest)
    if signs & POSITIVE:
        failing = f"at the witness V is not above its value at {name}"
        yield Part(site.compare(value, ">", lowest), f"V has its strict minimum at {name}", failing)
    if signs & NEGATIVE or not signs & POSITIVE:
        yield Part(site.compare(value, ">"), f"V is positive away from {name}", "V is not positive at the witness")


def read(case: Case, hints: Weights) -> Reading:
    claim = case.claim
    site, rest, premise = moving_state(case)
    assert rest is not None
    if claim.get("choose") and not hints.weights:
        raise UnableError("the weights have to be chosen")
    constants = Site(case.frame, {}, anchor=rest)
    weights = {name: constants.read(hints.weights[name]) for name in claim.get("choose", ())}
    value, rate = _weighted(case, site, rest, weights)
    premise, strict = both(premise, site.same_as(rest).fails), claim.get("strict", True)
    falling = f"its derivative is {'negative' if strict else 'not positive'} there"
    rising = f"the derivative of V is {'not negative' if strict else 'positive'} at the witness"
    centre = Site(case.frame, rest.coordinates, anchor=rest, names=weights)
    lowest = centre.read(claim["V"])
    parts = [
        *_continuity(case, site.naming(weights), centre),
        *_minimum(case, site, value, lowest),
        Part(site.compare(rate, "<" if strict else "<=").unexcused(), falling, rising),
    ]
    if weights:
        usable = all_of(site.compare(weight, ">").holds for weight in weights.values())
        chosen = ", ".join(f"{name} = {hints.weights[name]}" for name in weights)
        parts.insert(
            0, Part(Statement.exactly(usable), f"the weights {chosen} are positive", "a weight is not positive")
        )
    return Reading(premise, parts, Scene(site, both_states(site, rest), [("V", value), ("derivative", rate)]))


def _by_weights(case: Case, value: Ratio, weights: list[int]) -> list[Ratio]:
    """The coefficients of a polynomial in the weights."""
    guarded = (v for g in value.guards for v in case.ring.guards[g].variables())
    others = [*variables(value.den), *(v for v in variables(value.num) if v not in weights), *guarded]
    if case.ring.sources(others) & set(weights):
        raise UnableError("V is no polynomial in the weights")
    parts = [case.ring.widen(value.num)]
    for v in weights:
        parts = [part for p in parts for part in coefficients(p, v)]
    return [Ratio(part, case.ring.widen(value.den)) for part in parts]


def no_weights(case: Case, hints: Obstruction) -> Argument:
    """At one or two states, a positive combination of the derivatives is not negative, whatever the weights are."""
    site, rest, premise = moving_state(case)
    assert rest is not None
    ring, strict = case.ring, case.claim.get("strict", True)
    weights = {name: ring.add(f"{name}#", POSITIVE) for name in case.claim["choose"]}
    indices = [weight.variables()[0] for weight in weights.values()]
    value, rate = _weighted(case, site, rest, weights)
    conditions, quantities = [premise, site.same_as(rest).fails], []
    if hints.pair:
        other = Site(case.frame, case.frame.site(case.frame.interior, " (second)").coordinates, anchor=rest)
        rate = rate + ring.add("share#", POSITIVE) * _weighted(case, other, rest, weights)[1]
        conditions += [other.regular, case.inside(other), case.given(other), other.same_as(rest).fails]
        quantities = [(f"{state} at the second state", x) for state, x in other.coordinates.items()]

    def never_negative(total: Ratio, or_zero: bool) -> Formula:
        parts = _by_weights(case, total, indices)
        somewhere = both() if or_zero else some_of(has_sign(ring, part, POSITIVE) for part in parts)
        return both(defined(ring, total), all_of(has_sign(ring, part, NONNEGATIVE) for part in parts), somewhere)

    failure = either(never_negative(rate, strict), never_negative(-value, True))
    where = "one of the witness's two states" if hints.pair else "the witness"
    reason = f"Whatever the weights are, V fails at {where}. This refutes the function; the theorem may still be true."
    need = Need("no positive weights serve", both(*conditions, failure), is_witness=True)
    return Argument(case, Verdict.REFUTED, reason, [need], Scene(site, both_states(site, rest), quantities))


RULES = {
    **universal(read, Weights),
    "no weights": Rule(no_weights, Obstruction),
    "empty": vacuity(lambda case: moving_state(case)[2]),
}
