"""``hopf``: a Hopf bifurcation at a value of one parameter, given as a formula or as a printed figure."""

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, Part, Printed, Reading, Rule, Scene, universal, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.hopf import is_hopf
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.logic.formulas import Formula, Statement, both
from symbolic.kernel.logic.needs import Need, met

_THEOREMS = ("Orlando's formula", "the implicit function theorem")


def is_printed(case: Case) -> bool:
    figure = case.figure(case.claim["value"])
    return bool(figure and case.radius(figure)[0])


def _setting(case: Case) -> tuple[Site, Formula, Formula, Statement]:
    """The equilibrium, what is assumed of it, that the parameter has the value, and that this is a Hopf point."""
    site, premise = case.setting()
    name = case.claim["parameter"]
    return site, premise, case.agrees(site, case.frame.parameters[name], case.claim["value"]).holds, is_hopf(site, name)


def read(case: Case, hints: Hints) -> Reading:
    if is_printed(case):
        raise UnableError("the value is a printed figure")
    site, premise, at_value, crossing = _setting(case)
    holding = "a simple pair of eigenvalues crosses the imaginary axis there at non-zero speed, and no other lies on it"
    part = Part(crossing, holding, f"at the witness {case.claim['parameter']} has that value, yet it is no Hopf point")
    return Reading(both(premise, at_value), [part], Scene.at(site, matrix=site.jacobian), _THEOREMS)


def _printed(case: Case, found: bool) -> Argument:
    if case.free_symbols != [case.claim["parameter"]] or not is_printed(case):
        raise UnableError("a printed figure needs every other symbol fixed")
    site, premise, at_value, crossing = _setting(case)
    name = case.claim["parameter"]
    printed = [Printed(name, ("value",), case.claim["value"], case.frame.parameters[name])]
    if found:
        need = Need("a Hopf point agrees with the figure", both(premise, at_value, crossing.holds), is_witness=True)
        scene = Scene.at(site, printed=printed)
        return Argument(case, Verdict.PROVED, "A Hopf point agrees with the printed figure.", [need], scene, _THEOREMS)
    exactly = site.compare(case.frame.parameters[name], "==", site.read(case.claim["value"].value)).holds
    needs = [
        met(both(premise, exactly)),
        Need("no Hopf point agrees with the figure", both(premise, at_value, crossing.may_hold)),
    ]
    scene = Scene.at(site, matrix=site.jacobian, printed=printed, truth=both(premise, crossing.holds))
    return Argument(case, Verdict.REFUTED, "No Hopf point agrees with the printed figure.", needs, scene, _THEOREMS)


def _premise(case: Case) -> Formula:
    site, premise = case.setting()
    return both(premise, case.agrees(site, case.frame.parameters[case.claim["parameter"]], case.claim["value"]).holds)


RULES = {
    **universal(read),
    "near": Rule(lambda case, hints: _printed(case, True)),
    "none near": Rule(lambda case, hints: _printed(case, False)),
    "empty": vacuity(_premise),
}
