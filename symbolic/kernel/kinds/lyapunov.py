"""``lyapunov``: V is positive away from an equilibrium, and falls along solutions there.

Where the claim leaves weights to choose, the hint ``"weights"`` gives them as formulas.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError, coefficients, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONNEGATIVE, POSITIVE
from symbolic.kernel.arguments import Argument, Part, Reading, Rule, Scene, universal, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.kinds.derivative import both_states, moving_state
from symbolic.kernel.logic.formulas import Formula, Statement, all_of, both, defined, either, has_sign, some_of
from symbolic.kernel.logic.needs import Need


@dataclass(frozen=True)
class Weights(Hints):
    weights: Mapping[str, sp.Expr] = field(default_factory=dict)


@dataclass(frozen=True)
class Obstruction(Hints):
    pair: bool = False


def _weighted(case: Case, site: Site, rest: Site, weights: dict[str, Ratio]) -> tuple[Ratio, Ratio]:
    weighted = Site(case.frame, site.coordinates, anchor=rest, names=weights)
    return weighted.read(case.claim["V"]), weighted.lyapunov_rate(case.claim["V"])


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
    parts = [
        Part(site.compare(value, ">"), f"V is positive away from {claim['at']}", "V is not positive at the witness"),
        Part(site.compare(rate, "<" if strict else "<="), falling, rising),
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
    guarded = (v for g in value.guards for v in case.ring.guards[g].value.variables())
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
        conditions += [case.given(other), other.same_as(rest).fails]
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
