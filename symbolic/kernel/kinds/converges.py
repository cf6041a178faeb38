"""``converges``: the solution from one start tends to a printed point, or to a named equilibrium.

A limit is an equilibrium, which refutes the claim where there is none, or only a source. Otherwise a verdict is certain
if lemmas (see :mod:`symbolic.kernel.dynamics.limit_sets`) show where every positive solution goes, if the solution is
enclosed until it is in the basin of an equilibrium, or if it keeps to a region that holds no such limit.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp
from flint import arb, arb_mat

from symbolic.kernel.algebra.functions import UNKNOWN
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NONZERO, ZERO
from symbolic.kernel.algebra.translation import rational
from symbolic.kernel.arguments import Argument, Rule, Scene, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun
from symbolic.kernel.dynamics.regions.invariance import Invariance
from symbolic.kernel.dynamics.regions.walls import Wall, inside
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.dynamics.validated.basin import attracting_box
from symbolic.kernel.dynamics.validated.integration import solution_at
from symbolic.kernel.dynamics.validated.series import AnalyticField, Program, working_precision
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.kinds.equilibrium import agreement, hypotheses
from symbolic.kernel.kinds.longrun import proof_needs
from symbolic.kernel.logic.formulas import Formula, all_of, both, either, negation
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


def _is_possible_limit(case: Case, site: Site) -> Formula:
    return both(is_stated_limit(case, site).may_hold, either(site.stationary, negation(site.regular)))


def none_near(case: Case, hints: Hints) -> Argument:
    possible_limit = _is_possible_limit(case, case.frame.site(ANY))
    needs = [met(hypotheses(case)), Need("no equilibrium agrees with the stated limit", possible_limit)]
    return Argument(case, Verdict.REFUTED, "A limit is an equilibrium, and none agrees with the stated point.", needs)


def repelled(case: Case, hints: Hints) -> Argument:
    """Solutions move away from an equilibrium all of whose eigenvalues have positive real part, so none tends to it."""
    site = case.frame.site(ANY)
    backwards = Spectrum(case.ring, [[-entry for entry in row] for row in site.raw_jacobian])
    is_elsewhere = site.same_as(Site(case.frame, _start(case))).fails
    repels = both(site.field_is(Grade.SMOOTH), negation(backwards.stable.may_fail), is_elsewhere)
    needs = [
        met(hypotheses(case)),
        Need("the stated limit repels", both(_is_possible_limit(case, site), negation(repels))),
    ]
    return Argument(case, Verdict.REFUTED, "The stated limit repels in every direction, and is not the start.", needs)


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
    start = _start(case)
    is_inside = Statement.all(Statement.sign(case.ring, x, case.frame.interior[s]) for s, x in start.items()).holds
    verdict, side, words = _outcome(is_stated_limit(case, Site(case.frame, run.rest.coordinates)), hints.agrees)
    witness = Need(f"the start is positive, and the equilibrium {words}", both(run.given, is_inside, side), True)
    reason = f"Every positive solution tends to one equilibrium, which {words} with the stated point."
    needs = [witness, *proof_needs(run, [*duties, *run.arrival()])]
    return Argument(case, verdict, reason, needs, Scene.at(run.rest), run.theorems)


@dataclass(frozen=True)
class Arrival(Hints):
    """After ``time`` the solution is near ``centre``, as lengths are measured after the linear map ``metric``."""

    time: sp.Rational
    centre: Mapping[str, sp.Rational]
    metric: Sequence[Sequence[sp.Rational]]
    agrees: bool


def arrives(case: Case, hints: Arrival) -> Argument:
    given, frame = hypotheses(case), case.frame
    with working_precision():
        field = AnalyticField(frame)
        start = Program([case.claim["start"][state] for state in frame.states], frame)([UNKNOWN] * field.size)
        centre = [arb(rational(hints.centre[state])).mid() for state in frame.states]
        metric = arb_mat([[rational(entry) for entry in row] for row in hints.metric])
        box = attracting_box(field, centre, metric, solution_at(field, start, arb(rational(hints.time))))
        ends = [(Ratio.of(x.lower().fmpq()), Ratio.of(x.upper().fmpq())) for x in box]
    site = frame.site(ANY)
    sides = zip(site.coordinates.values(), ends, strict=True)
    in_box = all_of(both(site.compare(x, ">", low).holds, site.compare(x, "<", high).holds) for x, (low, high) in sides)
    verdict, side, words = _outcome(is_stated_limit(case, site), hints.agrees)
    witness = Need(f"the equilibrium in the basin {words}", both(given, site.stationary, in_box, side), True)
    reason = f"The solution enters the basin of an equilibrium, which {words} with the stated limit."
    return Argument(case, verdict, reason, [witness], Scene.at(site), ("Taylor's theorem", "the contraction principle"))


@dataclass(frozen=True)
class Apart(Hints):
    walls: Sequence[Wall]
    invariance: Invariance


def stays_apart(case: Case, hints: Apart) -> Argument:
    given, site = hypotheses(case), case.frame.site(ANY)
    start = Site(case.frame, _start(case))
    is_near = all_of(wall.nearly_holds(site) for wall in hints.walls)
    needs = [
        met(both(given, start.regular, inside(hints.walls, start))),
        *hints.invariance.needs(case.frame, given, hints.walls),
        Need("the region holds no such limit", both(is_near, _is_possible_limit(case, site))),
    ]
    reason = f"The solution keeps to {' and '.join(map(str, hints.walls))}, away from the stated limit."
    return Argument(case, Verdict.REFUTED, reason, needs, theorems=hints.invariance.theorems(hints.walls))


def _start(case: Case) -> dict[str, Ratio]:
    if case.uses_states(case.claim["start"].values()):
        raise UnableError("the start depends on the state")
    return {state: case.nowhere.read(case.claim["start"][state]) for state in case.frame.states}


def _outcome(agreement: Statement, agrees: bool) -> tuple[Verdict, Formula, str]:
    if agrees:
        return Verdict.PROVED, agreement.holds, "agrees"
    return Verdict.REFUTED, agreement.fails, "does not agree"


RULES: dict[str, Rule] = {
    "none near": Rule(none_near),
    "repelled": Rule(repelled),
    "attracted": Rule(attracted, Attractor),
    "arrives": Rule(arrives, Arrival),
    "stays apart": Rule(stays_apart, Apart),
    "empty": vacuity(hypotheses),
}
