"""``globally_stable``, ``bounded`` and ``persistent``: claims about every solution that starts positive.

A proof is a chain of lemmas (see :mod:`symbolic.kernel.dynamics.limit_sets`).
A refutation shows one solution that does otherwise.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, ZERO
from symbolic.kernel.arguments import Argument, Rule, Scene, sentence, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.lemmas import Stays
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.logic.formulas import TRUE, Formula, both, has_sign, negation, some_of
from symbolic.kernel.logic.needs import Need, met
from symbolic.kernel.logic.statements import defined
from symbolic.model.validation import STAR


@dataclass(frozen=True)
class Chain(Hints):
    lemmas: Sequence[Lemma]
    values: Mapping[str, sp.Rational] = field(default_factory=dict)


@dataclass(frozen=True)
class Rival(Hints):
    nonzero: Sequence[str] | None = None
    """The face of a stable equilibrium. With none, the equilibrium has all states positive."""


@dataclass(frozen=True)
class Growth(Hints):
    values: Mapping[str, sp.Rational]
    weights: Mapping[str, sp.Rational]
    level: sp.Rational


def setting(case: Case) -> tuple[Site | None, Formula]:
    """The claim's equilibrium, if it has one, and all that is assumed."""
    if "at" in case.claim:
        rest, is_equilibrium = case.equilibrium(STAR)
        return rest, both(is_equilibrium, case.given(rest))
    limits = [case.claim[key] for key in ("at_most", "at_least") if key in case.claim]
    if case.uses_states([*case.claim.get("if", ()), *limits]):
        raise UnableError("a hypothesis or a bound on all solutions cannot depend on the state")
    if case.claim.kind == "persistent" and case.frame.real_states and not limits:
        raise UnableError("dying out has no meaning for real states")
    return None, case.given(case.nowhere)


def begin(case: Case) -> LongRun:
    rest, given = setting(case)
    return LongRun(case.frame, given, rest)


def stated_bound(case: Case) -> tuple[sp.Expr, sp.Expr] | None:
    """A function and a level that, by the claim, it is at most in the long run."""
    claim = case.claim
    if "limsup" in claim:
        return claim["limsup"], claim["at_most"]
    return (-claim["liminf"], -claim["at_least"]) if "liminf" in claim else None


def violation(case: Case, site: Site, rest: Site | None) -> Formula:
    """That a solution whose limit set holds ``site`` is against the claim."""
    if bound := stated_bound(case):
        return site.compare(site.read(bound[0]), ">", site.read(bound[1])).holds
    if rest is not None:
        return site.same_as(rest).fails
    dead = (has_sign(case.ring, x, ZERO) for x in site.coordinates.values())
    return some_of(dead if case.claim.kind == "persistent" else ())


def conclusion(case: Case, run: LongRun) -> Iterator[Need]:
    run.require_compact()
    if bound := stated_bound(case):
        smooth = defined(case.ring, run.limit.read(bound[0]), run.limit.read(bound[1]))
        yield run.on_limit("the bound has a value on the limit set", negation(smooth), True)
    yield run.on_limit("the claim holds on the limit set", violation(case, run.limit, run.rest), True)


def _words(case: Case) -> str:
    if case.claim.kind == "globally_stable":
        return f"every solution that starts positive tends to {case.claim['at']}"
    if stated_bound(case):
        return "every solution that starts positive obeys the bound in the long run"
    return "every solution that starts positive is bounded" + (
        ", and no state dies out" if case.claim.kind == "persistent" else ""
    )


def proof_needs(run: LongRun, duties: list[Need]) -> list[Need]:
    return [*run.opening(), *duties]


def direct(case: Case, hints: Chain) -> Argument:
    run, duties = begin(case).following(hints.lemmas)
    needs = [*proof_needs(run, [*duties, *conclusion(case, run)]), met(run.given)]
    return Argument(case, Verdict.PROVED, sentence(_words(case)), needs, theorems=run.theorems)


def settles(case: Case, hints: Rival) -> Argument:
    """An equilibrium against the claim that positive solutions reach: it is positive itself, or it is stable."""
    rest, given = setting(case)
    frame, ring = case.frame, case.ring
    site = frame.face(hints.nonzero) if hints.nonzero is not None else frame.site(frame.interior, at_rest=True)
    attracts = Spectrum(ring, site.jacobian).stable.holds if hints.nonzero is not None else TRUE
    about = (
        "a stable equilibrium"
        if hints.nonzero is not None
        else "an equilibrium" + " with all states positive" * (not frame.model.is_real)
    )
    fault = (
        "lies beyond the bound"
        if stated_bound(case)
        else f"other than {case.claim['at']} exists"
        if rest
        else "lacks a state"
    )
    need = Need(
        f"{about} {fault}", both(given, site.stationary, violation(case, site, rest), attracts), is_witness=True
    )
    state = site.coordinates | {name + STAR: x for name, x in (rest.coordinates if rest else {}).items()}
    bound = stated_bound(case)
    side = -1 if "liminf" in case.claim else 1
    quantities = [(label, side * site.read(part)) for label, part in zip(("value", "bound"), bound or (), strict=False)]
    scene = Scene(site, state, quantities, site.jacobian if hints.nonzero is not None else None)
    return Argument(case, Verdict.REFUTED, sentence(f"at the witness {about} {fault}"), [need], scene)


def repelling(case: Case, hints: Hints) -> Argument:
    """Only a null set of solutions tends to an equilibrium that has an eigenvalue with positive real part."""
    rest, given = setting(case)
    if rest is None:
        raise UnableError("the claim names no equilibrium")
    case.frame.require_lipschitz(case.fresh().frame.site(case.frame.interior))
    need = Need("the equilibrium is unstable", both(given, Spectrum(case.ring, rest.jacobian).unstable.holds), True)
    reason = f"At the witness {case.claim['at']} is unstable, so it cannot attract all solutions."
    scene = Scene.at(rest, matrix=rest.jacobian)
    return Argument(case, Verdict.REFUTED, reason, [need], scene, ("the centre-stable manifold theorem",))


def escapes(case: Case, hints: Growth) -> Argument:
    """At the hinted values, a linear function that is at least ``"level"`` keeps growing, so it grows without bound."""
    case = case.fresh(hints.values)
    if case.free_symbols or (
        case.claim.kind != "globally_stable" and (case.claim.kind == "persistent" or stated_bound(case))
    ):
        raise UnableError("an unbounded solution does not speak against this claim")
    if not hints.weights.keys() <= set(case.frame.states):
        raise UnableError("only states can be weighted")
    run = begin(case)
    function = sp.Add(*(sp.Rational(weight) * sp.Symbol(state) for state, weight in hints.weights.items()))
    staying = [Stays(state) for state in case.frame.states if state not in run.staying]
    run, duties = run.following(staying)
    limit, level = run.limit, run.constants.read(sp.Rational(hints.level))
    stalls = both(
        has_sign(case.ring, limit.read(function) - level, NONNEGATIVE),
        has_sign(case.ring, limit.rate(function), NONPOSITIVE),
    )
    duties += [
        Need("the vector field has a value everywhere", both(run.given, negation(limit.regular))),
        Need(f"{function} grows wherever it is at least {hints.level}", both(run.given, stalls)),
    ]
    start = Need(
        "a solution starts there",
        both(run.given, has_sign(case.ring, level - run.moving.read(function), NEGATIVE)),
        True,
    )
    reason = f"From the witness's state, {function} grows without bound."
    return Argument(case, Verdict.REFUTED, reason, [start, *proof_needs(run, duties)], Scene.at(run.moving))


def doomed(case: Case, hints: Chain) -> Argument:
    """At the hinted values, lemmas show that the limit set of every positive solution is against the claim."""
    case = case.fresh(hints.values)
    run, duties = begin(case).following(hints.lemmas)
    needs = [met(run.given), *proof_needs(run, [*duties, *contradiction(case, run)])]
    reason = "At the witness's values, every solution that starts positive does otherwise in the long run."
    return Argument(case, Verdict.REFUTED, reason, needs, theorems=run.theorems)


def contradiction(case: Case, run: LongRun) -> Iterator[Need]:
    run.require_compact()
    yield run.on_limit("the claim fails throughout the limit set", negation(violation(case, run.limit, run.rest)), True)


RULES: dict[str, Rule] = {
    "direct": Rule(direct, Chain),
    "settles": Rule(settles, Rival),
    "repelling": Rule(repelling),
    "escapes": Rule(escapes, Growth),
    "doomed": Rule(doomed, Chain),
    "empty": vacuity(lambda case: setting(case)[1]),
}
