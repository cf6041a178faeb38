"""``equilibrium``: the vector field vanishes at a point, given by formulas or by printed figures.

Formulas speak of every point that they describe. Figures say that an equilibrium agrees with them. Where figures stand
beside a state that is left free, as in ``y = "y"``, that is claimed for each of its values.
"""

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY
from symbolic.kernel.arguments import Argument, AtValues, Rule, Scene, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.logic.formulas import FALSE, Formula, all_of, both
from symbolic.kernel.logic.needs import Need, met
from symbolic.kernel.logic.statements import Statement, defined
from symbolic.kernel.readings import Part, Reading, universal
from symbolic.model.claim import Entry, formula_of


def is_printed(case: Case) -> bool:
    """Whether the point has figures, which only say that an equilibrium is near."""
    return any((figure := case.figure(entry)) and case.radius(figure)[0] for entry in case.claim["point"].values())


def place(case: Case, point: dict[str, Entry]) -> tuple[Site, Formula]:
    """The site that the formulas describe. A state given in a circle stays a variable, with its equation."""
    formulas = {state: formula_of(point[state]) for state in case.frame.states}
    uses = {state: case.frame.definitions.reached(formula) & formulas.keys() for state, formula in formulas.items()}
    known: dict[str, Ratio] = {}
    circular = []
    while len(known) < len(formulas):
        waiting = [state for state in formulas if state not in known]
        state = next((state for state in waiting if uses[state] <= known.keys()), None)
        if state is None:
            state = next((state for state in waiting if state in uses[state]), waiting[0])
            circular.append(state)
            known[state] = case.frame.coordinate(state, case.frame.state_space[state])
        else:
            known[state] = Site(case.frame, known).read(formulas[state])
    site = Site(case.frame, {state: known[state] for state in formulas})
    closed = all_of(site.compare(known[state], "==", site.read(formulas[state])).holds for state in circular)
    return site, both(defined(case.ring, *known.values()), closed)


def read(case: Case, hints: Hints) -> Reading:
    site, on_point = place(case, case.claim["point"])
    if site.is_singular or on_point is FALSE:
        raise UnableError("the vector field, or the point itself, has no value there")
    parts = [
        Part(
            site.compare(f, "=="),
            "the vector field vanishes there",
            f"the point is no equilibrium: d{state}/dt is not zero there",
        )
        for state, f in site.field.items()
    ]
    rates = [(f"d{state}/dt", f) for state, f in site.field.items() if f]
    premise = both(on_point, case.given(site))
    return Reading(premise, parts, Scene.at(site, quantities=rates, premise=premise))


def _counterexample(case: Case, hints: Hints) -> Argument:
    if is_printed(case):
        raise UnableError("a point that is given by printed figures need not be exact")
    return _EXACT["counterexample"].argue(case, hints)


def free_states(case: Case) -> list[str]:
    """The states that the point gives in a circle, and so does not fix."""
    formulas = {state: formula_of(entry) for state, entry in case.claim["point"].items()}
    free = set(formulas)
    for _ in formulas:
        free = {state for state in free if case.frame.definitions.reached(formulas[state]) & free}
    return [state for state in formulas if state in free]


def agreement(case: Case, site: Site, key: str = "point") -> Statement:
    entries = case.claim[key].items()
    agrees = Statement.all(case.agrees(site, site.coordinates[state], entry) for state, entry in entries)
    if not case.may_be_rounded:
        return agrees
    exact = ((state, entry) for state, entry in entries if entry.units[0] == 0)
    as_exact = Statement.all([agrees, *(site.compare(site.coordinates[s], "==", site.read(x.value)) for s, x in exact)])
    return Statement(as_exact.holds, agrees.fails, agrees.may_hold, as_exact.may_fail)


def nearby(case: Case) -> tuple[Site, Formula]:
    """An equilibrium that agrees with the printed point."""
    site = case.frame.site(ANY)
    return site, both(site.stationary, agreement(case, site).assumed(case.ring))


def hypotheses(case: Case) -> Formula:
    if case.free_symbols or case.uses_states(case.claim.get("if", ())):
        raise UnableError("the claim needs values for every symbol, and hypotheses on the parameters alone")
    return case.given(case.nowhere)


def _require_printed(case: Case) -> None:
    if not is_printed(case):
        raise UnableError("formulas speak of every point that they describe, not of one nearby")


def near(case: Case, hints: Hints) -> Argument:
    _require_printed(case)
    if free_states(case):
        raise UnableError("one equilibrium cannot speak for every value of a free state")
    given = hypotheses(case)
    site, agreeing = nearby(case)
    need = Need("an equilibrium agrees with the figures", both(given, agreeing), is_witness=True)
    return Argument(case, Verdict.PROVED, "An equilibrium agrees with every printed figure.", [need], Scene.at(site))


def none_near(case: Case, hints: AtValues) -> Argument:
    """The hints may give values to states that the point leaves wholly free."""
    _require_printed(case)
    if place(case.fresh(), case.claim["point"])[0].is_singular:
        raise UnableError("the vector field has no value at the printed point")
    site, agreeing = nearby(case)
    for state, value in hints.values.items():
        if case.claim["point"][state] != sp.Symbol(state) or value <= 0:
            raise UnableError(f"the point does not leave {state} free to be {value}")
        agreeing = both(agreeing, site.compare(site.coordinates[state], "==", site.read(value)).holds)
    needs = [met(hypotheses(case)), Need("no equilibrium agrees with the figures", agreeing)]
    where = "".join(f" at {state} = {value}" for state, value in hints.values.items())
    return Argument(case, Verdict.REFUTED, f"No equilibrium agrees with the printed figures{where}.", needs)


def _premise(case: Case) -> Formula:
    return hypotheses(case) if is_printed(case) else case.given(place(case, case.claim["point"])[0])


_EXACT = universal(read)
RULES = {
    **_EXACT,
    "counterexample": Rule(_counterexample),
    "near": Rule(near),
    "none near": Rule(none_near, AtValues),
    "empty": vacuity(_premise),
}
