"""The rules that prove a bifurcation: for all parameters, or by one point where all others are fixed."""

from dataclasses import dataclass

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, Scene, sentence
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.bifurcations.branch_point import Method
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Verdict
from symbolic.kernel.kinds import exists
from symbolic.kernel.kinds.bifurcations import placement
from symbolic.kernel.kinds.bifurcations.reading import (
    converse,
    criterion,
    name_of,
    printed_value,
    promises_bifurcation,
    require_promise,
)
from symbolic.kernel.logic.formulas import TRUE, Formula, both, negation
from symbolic.kernel.logic.needs import Need, Role, met, proviso
from symbolic.model.claim import formula_of

_HOLDING = {
    "fold": "a simple zero eigenvalue, and no other, lies on the imaginary axis there, where two equilibria meet",
    "transcritical": "a simple zero eigenvalue crosses the imaginary axis there at non-zero speed, "
    "no other lies on it, and the quadratic coefficient is not zero",
    "hopf": "a simple pair of eigenvalues crosses the imaginary axis there at non-zero speed, and no other lies on it",
}


@dataclass(frozen=True)
class Demonstration(Method):
    block: str | None = None
    """A state of the critical eigenvalue's block. Each hypothesis of the theorem is then a need of its own."""
    construction: exists.Construction | None = None
    """Why the equilibrium exists, if that is promised and the parameter moves it."""
    singled_out: bool = False
    """Whether it is the construction's first point that bifurcates, and not each equilibrium of the name."""
    excused: bool = False
    """Whether the construction is needed only where the equilibrium exists for some value of the parameter."""
    value: sp.Expr | None = None
    """Where the bifurcation is, if the claim does not say."""


def _holding(case: Case) -> str:
    return _HOLDING[case.claim.kind] + (f"; it is {case.claim['direction']}" if "direction" in case.claim else "")


def direct(case: Case, hints: Demonstration) -> Argument:
    """Wherever the bifurcation is promised the equilibrium exists, and each one, or the one singled out, bifurcates."""
    site, setting = case.setting()
    test = criterion(case, site, hints)
    premise = both(setting, placement.placed(case, site))
    necessity = converse(case, site, test)
    needs = [Need(part.holding, both(premise, part.may_fail)) for part in necessity]
    clauses, theorems = [part.holding for part in necessity], test.theorems
    if promises_bifurcation(case):
        located = case
        if not case.claim.keys() & {"value", "when"}:
            located, is_in_range = _located(case, setting, hints.value)
            needs.append(is_in_range)
        existence, by_theorems = _existence(located, site, hints)
        meant = both(setting, placement.placed(located, site), _singled_out(case, site, hints))
        promised = both(meant, site.all(case.claim.get("iff", ())).may_hold)
        needs = [*_bifurcates(case, site, promised, hints), *needs, *existence]
        clauses, theorems = [_holding(case), *clauses], theorems + by_theorems
    judged = site.all([*case.claim.get("iff", ()), *case.claim.get("only_if", ())]).defined
    needs += case.level_set_needs()
    needs.append(met(both(premise, judged, test.point.smooth)))
    return Argument(case, Verdict.PROVED, sentence(*clauses), needs, Scene.at(site), theorems)


def _bifurcates(case: Case, site: Site, promised: Formula, hints: Demonstration) -> list[Need]:
    test = criterion(case, site, hints, state=hints.block)
    if hints.block is None or len(test.provisos) != 1:
        return [Need(_holding(case), both(promised, test.statement.may_fail))]
    (provisos,) = test.provisos.values()
    needs = [Need(part.holding, both(promised, part.statement.may_fail)) for part in provisos]
    return [*needs, proviso("the vector field is smooth there", both(promised, negation(test.point.smooth)))]


def _is_in_the_others(case: Case, value: sp.Expr) -> bool:
    """Whether a formula uses neither the parameter that moves nor the equilibrium."""
    return not case.uses_states([value]) and case.claim["parameter"] not in case.frame.definitions.reached(value)


def _located(case: Case, setting: Formula, value: sp.Expr | None) -> tuple[Case, Need]:
    """The claim placed at ``value``, and that this is in range wherever the claim speaks of anything."""
    name, conditions = case.claim["parameter"], [*case.claim.get("if", ()), *case.claim.get("iff", ())]
    if value is None or not _is_in_the_others(case, value) or case.uses_states(conditions):
        raise UnableError("no formula in the other parameters places the bifurcation")
    there, admissible = placement.with_parameter(case.nowhere, name, case.nowhere.read(value))
    speaks = both(setting, case.nowhere.all(conditions).may_hold)
    need = proviso(
        f"that value of {name} is admissible", both(speaks, negation(both(admissible, there.all(conditions).holds)))
    )
    return placement.restated(case, case.claim.changed(value=value)), need


def _singled_out(case: Case, site: Site, hints: Demonstration) -> Formula:
    if not hints.singled_out:
        return TRUE
    construction = hints.construction
    is_one_point = construction and not construction.root and len(construction.points) == 1
    if not construction or not is_one_point or not placement.promises_existence(case) or placement.free_totals(case):
        raise UnableError("only an equilibrium that is shown to exist can be singled out")
    point = Site(case.frame, {state: case.nowhere.read(construction.points[0][state]) for state in case.frame.states})
    return site.same_as(point).may_hold


def _existence(case: Case, site: Site, hints: Demonstration) -> tuple[list[Need], tuple[str, ...]]:
    if not placement.promises_existence(case):
        if not placement.is_exact(case):
            raise UnableError("the hypotheses need not be met throughout the range")
        return [], ()
    if hints.construction is None or placement.free_totals(case):
        if not placement.stands_still(case, site):
            raise UnableError("the equilibrium is not known to exist there")
        return [], ()
    argument = exists.RULES["direct"].argue(placement.as_existence(case), hints.construction)
    needs = [need for need in argument.needs if need.role != Role.NOT_EMPTY]
    if any(need.is_witness for need in needs):
        raise UnableError("a single witness cannot show existence for all parameters")
    excuse = placement.elsewhere(case)[1] if hints.excused else TRUE
    return [need._replace(formula=both(excuse, need.formula), role=Role.PROVISO) for need in needs], argument.theorems


def near(case: Case, hints: Method) -> Argument:
    """With every other symbol fixed, one bifurcation shows the claim, if it is promised at one place only."""
    require_promise(case)
    name = case.claim["parameter"]
    if case.free_symbols != [name] or placement.free_totals(case):
        raise UnableError("one point shows nothing of other values of the free symbols and totals")
    site, setting = case.setting()
    test = criterion(case, site, hints)
    premise = both(setting, placement.placed(case, site))
    found = both(premise, site.all(case.claim.get("iff", ())).holds, test.statement.holds)
    necessity = converse(case, site, test)
    needs = [Need(f"there is a {name_of(case)} where the claim has it", found, is_witness=True)]
    needs += [*(Need(part.holding, both(premise, part.may_fail)) for part in necessity), *case.level_set_needs()]
    is_one_value = "value" in case.claim and _is_in_the_others(case, formula_of(case.claim["value"]))
    if placement.is_exact(case) and not is_one_value:
        needs.append(proviso(f"it is promised at one value of {name} alone", _promised_twice(case, site, premise)))
    words = f"a {name_of(case)} agrees with the printed figure" if placement.is_printed(case) else _holding(case)
    if not case.claim.keys() & {"value", "when"}:
        words = f"there is a {name_of(case)} at some value of {name}"
    return Argument(
        case, Verdict.PROVED, sentence(words), needs, Scene.at(site, printed=printed_value(case)), test.theorems
    )


def _promised_twice(case: Case, site: Site, premise: Formula) -> Formula:
    """That the claim promises a bifurcation at another value of the parameter than that of ``site``."""
    other, is_equilibrium = placement.elsewhere(case)
    name = sp.Symbol(case.claim["parameter"])
    if placement.promises_existence(case):
        is_equilibrium = placement.with_parameter(case.nowhere, name.name, other.read(name))[1]
    is_promised = both(is_equilibrium, other.all(placement.promise(case)).may_hold)
    return both(premise, is_promised, site.compare(site.read(name), "!=", other.read(name)).holds)
