"""``converges``: the solution from one start tends to a printed point, or to a named equilibrium.

A limit is an equilibrium, which refutes the claim where there is none. Otherwise a verdict is certain only if lemmas
(see :mod:`symbolic.kernel.dynamics.limit_sets`) show where every positive solution goes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import ANY, NONZERO, ZERO
from symbolic.kernel.arguments import Argument, Rule, Scene, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.kinds.equilibrium import agreement, hypotheses
from symbolic.kernel.kinds.longrun import proof_needs
from symbolic.kernel.logic.formulas import both, either, negation
from symbolic.kernel.logic.needs import Need, met
from symbolic.kernel.logic.statements import Statement
from symbolic.model.validation import STAR


def is_stated_limit(case: Case, site: Site) -> Statement:
    """That ``site`` agrees with the printed point, or is where the named equilibria lie."""
    name = case.claim["to"]
    if not isinstance(name, str):
        return agreement(case, site, "to")
    nonzero, space = case.paper.equilibria[name].nonzero, case.frame.state_space
    signs = {state: space[state] & NONZERO if state in nonzero else ZERO for state in space}
    on_face = Statement.all(Statement.sign(case.ring, x, signs[state]) for state, x in site.coordinates.items())
    return Statement.all([on_face, case.belongs(site, name)])


def none_near(case: Case, hints: Hints) -> Argument:
    site = case.frame.site(ANY)
    possible_limit = both(is_stated_limit(case, site).may_hold, either(site.stationary, negation(site.regular)))
    needs = [met(hypotheses(case)), Need("no equilibrium agrees with the stated limit", possible_limit)]
    return Argument(case, Verdict.REFUTED, "A limit is an equilibrium, and none agrees with the stated point.", needs)


def begin(case: Case, nonzero: Sequence[str]) -> LongRun:
    rest = case.frame.face(nonzero, STAR)
    return LongRun(case.frame, both(hypotheses(case), rest.stationary), rest)


@dataclass(frozen=True)
class Attractor(Hints):
    nonzero: Sequence[str]
    lemmas: Sequence[Lemma]
    agrees: bool


def attracted(case: Case, hints: Attractor) -> Argument:
    """Every positive solution tends to the equilibrium on a face, which agrees with the claim or does not."""
    run, duties = begin(case, hints.nonzero).following(hints.lemmas)
    assert run.rest
    if case.uses_states(case.claim["start"].values()):
        raise UnableError("the start depends on the state")
    start = {state: case.nowhere.read(formula) for state, formula in case.claim["start"].items()}
    is_inside = Statement.all(Statement.sign(case.ring, x, case.frame.interior[s]) for s, x in start.items()).holds
    agrees = is_stated_limit(case, Site(case.frame, run.rest.coordinates))
    verdict, side, words = (
        (Verdict.PROVED, agrees.holds, "agrees") if hints.agrees else (Verdict.REFUTED, agrees.fails, "does not agree")
    )
    witness = Need(f"the start is positive, and the equilibrium {words}", both(run.given, is_inside, side), True)
    reason = f"Every positive solution tends to one equilibrium, which {words} with the stated point."
    needs = [witness, *proof_needs(run, [*duties, *run.arrival()])]
    return Argument(case, verdict, reason, needs, Scene.at(run.rest), run.theorems)


RULES: dict[str, Rule] = {
    "none near": Rule(none_near),
    "attracted": Rule(attracted, Attractor),
    "empty": vacuity(hypotheses),
}
