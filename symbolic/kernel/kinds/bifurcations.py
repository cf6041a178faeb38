"""``fold``, ``transcritical`` and ``hopf``: wherever the claim promises it, some equilibrium of the name bifurcates.

:mod:`placement` says what is promised. With a printed figure, or with neither ``value`` nor ``when``, the promise is
of a bifurcation at some value of the parameter in a range, for each choice of all other symbols.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, Printed, Rule, Scene, sentence, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.bifurcations.branch_point import BranchPoint, Method, each_of
from symbolic.kernel.dynamics.bifurcations.criteria import Criterion, order_for
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Verdict
from symbolic.kernel.kinds import exists, placement
from symbolic.kernel.logic.formulas import TRUE, Formula, both, negation
from symbolic.kernel.logic.needs import Need, Role, met, proviso
from symbolic.kernel.readings import Part

_NAMES = {"fold": "fold", "transcritical": "transcritical bifurcation", "hopf": "Hopf bifurcation"}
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


@dataclass(frozen=True)
class Failure(Method):
    robust: bool = False
    """Whether the witness is to be one at which no coefficient vanishes."""


@dataclass(frozen=True)
class Absence(Method):
    values: Mapping[str, sp.Rational] = field(default_factory=dict)
    """For symbols other than the parameter."""
    where: Sequence[sp.Basic] = ()
    """Conditions that narrow the parameters further."""
    off_axis: bool = False
    """Whether it is enough that no eigenvalue is where the bifurcation needs it."""
    witness: Literal["equilibrium", "no equilibrium", "other direction", "parameters"] = "equilibrium"
    """What the witness shows beside the promise: with ``parameters``, nothing."""


def name_of(case: Case) -> str:
    return f"{case.claim.get('direction', '')} {_NAMES[case.claim.kind]}".strip()


def criterion(case: Case, site: Site, method: Method, directed: bool = True, state: str | None = None) -> Criterion:
    """With a ``state``, for its block alone."""
    claim = case.claim
    direction = claim.get("direction") if directed else None
    point = BranchPoint(site, case.level_set, claim["parameter"], order_for(claim.kind, direction), method)
    blocks = [block for block in point.blocks if any(point.states[k] == state for k in block)]
    return Criterion(point, claim.kind, direction, blocks)


def promises_bifurcation(case: Case) -> bool:
    return "iff" in case.claim or "only_if" not in case.claim


def _require_promise(case: Case) -> None:
    if not promises_bifurcation(case):
        raise UnableError("the claim does not say that there is a bifurcation")


def _holding(case: Case) -> str:
    return _HOLDING[case.claim.kind] + (f"; it is {case.claim['direction']}" if "direction" in case.claim else "")


def _necessity(case: Case, site: Site, test: Criterion) -> list[Part]:
    """That the conditions of ``iff`` and ``only_if`` hold at every bifurcation."""
    conditions = [*case.claim.get("iff", ()), *case.claim.get("only_if", ())]
    holding = f"the condition holds at every such {name_of(case)}"
    failing = f"at the witness there is a {name_of(case)}, yet the condition fails"
    return [Part(site.all(conditions), holding, failing, test.statement)] if conditions else []


def _printed(case: Case) -> list[Printed]:
    if not placement.is_printed(case):
        return []
    name = case.claim["parameter"]
    return [Printed(name, ("value",), case.claim["value"], case.frame.parameters[name])]


def direct(case: Case, hints: Demonstration) -> Argument:
    """Wherever the bifurcation is promised the equilibrium exists, and each one, or the one singled out, bifurcates."""
    site, setting = case.setting()
    test = criterion(case, site, hints)
    premise = both(setting, placement.placed(case, site))
    necessity = _necessity(case, site, test)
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


def _located(case: Case, setting: Formula, value: sp.Expr | None) -> tuple[Case, Need]:
    """The claim placed at ``value``, and that this is in range wherever the claim speaks of anything."""
    name, conditions = case.claim["parameter"], [*case.claim.get("if", ()), *case.claim.get("iff", ())]
    if value is None or case.uses_states([value, *conditions]) or name in case.frame.definitions.reached(value):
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
    _require_promise(case)
    name = case.claim["parameter"]
    if case.free_symbols != [name] or placement.free_totals(case):
        raise UnableError("one point shows nothing of other values of the free symbols and totals")
    site, setting = case.setting()
    test = criterion(case, site, hints)
    premise = both(setting, placement.placed(case, site))
    found = both(premise, site.all(case.claim.get("iff", ())).holds, test.statement.holds)
    necessity = _necessity(case, site, test)
    needs = [Need(f"there is a {name_of(case)} where the claim has it", found, is_witness=True)]
    needs += [*(Need(part.holding, both(premise, part.may_fail)) for part in necessity), *case.level_set_needs()]
    value = placement.equations(case)[0].rhs if "value" in case.claim else None
    is_one_value = (
        value is not None and not case.uses_states([value]) and name not in case.frame.definitions.reached(value)
    )
    if placement.is_exact(case) and not is_one_value:
        needs.append(proviso(f"it is promised at one value of {name} alone", _promised_twice(case, site, premise)))
    words = f"a {name_of(case)} agrees with the printed figure" if placement.is_printed(case) else _holding(case)
    if not case.claim.keys() & {"value", "when"}:
        words = f"there is a {name_of(case)} at some value of {name}"
    return Argument(case, Verdict.PROVED, sentence(words), needs, Scene.at(site, printed=_printed(case)), test.theorems)


def _promised_twice(case: Case, site: Site, premise: Formula) -> Formula:
    """That the claim promises a bifurcation at another value of the parameter than that of ``site``."""
    other, is_equilibrium = placement.elsewhere(case)
    name = sp.Symbol(case.claim["parameter"])
    if placement.promises_existence(case):
        is_equilibrium = placement.with_parameter(case.nowhere, name.name, other.read(name))[1]
    is_promised = both(is_equilibrium, other.all(placement.promise(case)).may_hold)
    return both(premise, is_promised, site.compare(site.read(name), "!=", other.read(name)).holds)


def counterexample(case: Case, hints: Failure) -> Argument:
    """At a promised point an equilibrium does not bifurcate, and there is no other of the name."""
    _require_promise(case)
    if not placement.is_exact(case):
        raise UnableError("one point shows nothing of a range")
    site, setting = case.setting()
    test, solved = criterion(case, site, hints), placement.solved(case, site)
    promised = both(setting, site.all(placement.promise(case)).holds)
    is_alone, others = solved.regular, []
    if solved.unknowns:
        other, is_equilibrium = case.equilibrium(" (second)")
        rival = both(
            is_equilibrium,
            placement.on_one_level(case, site, other),
            other.all([*placement.equations(case), *case.claim.get("if", ())]).may_hold,
        )
        is_alone, others = TRUE, [proviso("there is no other", both(promised, rival, site.same_as(other).fails))]
    failure = both(promised, is_alone, test.no_coefficient_vanishes if hints.robust else TRUE, test.statement.fails)
    needs = [Need("the hypotheses hold and the conclusion fails", failure, is_witness=True)]
    scene, details = Scene.at(site, matrix=test.point.jacobian), _reasons(case, test)
    return Argument(
        case, Verdict.REFUTED, _missing(case), [*needs, *others, *case.level_set_needs()], scene, test.theorems, details
    )


def nowhere(case: Case, hints: Absence) -> Argument:
    """At the hinted values a bifurcation is promised, and no equilibrium of the name has one."""
    _require_promise(case)
    name = case.claim["parameter"]
    narrows_range = any(name in case.frame.definitions.reached(condition) for condition in hints.where)
    if name in hints.values or case.uses_states(hints.where) or (narrows_range and not placement.is_exact(case)):
        raise UnableError(f"the whole range of {name} has to be ruled out")
    case = case.fresh(hints.values)
    site, setting = case.setting()
    test = criterion(case, site, hints)
    narrowed = case.nowhere.all(hints.where).holds
    in_range = both(setting, placement.placed(case, site), narrowed)
    needs = [proviso("the vector field is smooth there", both(in_range, negation(test.point.smooth)))]
    for block, provisos in test.provisos.items():
        states = ", ".join(test.point.states[k] for k in block)
        possible = each_of(provisos[:1] if hints.off_axis else provisos).may_hold
        needs.append(Need(f"no {name_of(case)} comes from the block of {states}", both(in_range, possible)))
    undirected = criterion(case, site, hints, directed=False).statement.holds
    scene = Scene.at(site, matrix=test.point.jacobian, printed=_printed(case), truth=both(setting, undirected))
    exactly = site.all(placement.promise(case)).holds
    details = _reasons(case, test) if placement.is_exact(case) else []
    if hints.witness == "equilibrium":
        promised, reason = both(in_range, exactly), _missing(case)
    elif hints.witness == "other direction":
        promised = both(in_range, site.all(case.claim.get("iff", ())).holds, undirected)
        reason = f"The {_NAMES[case.claim.kind]} is there, but it is not {case.claim['direction']}."
        scene = replace(scene, truth=None)
    elif placement.promises_existence(case):
        promised = both(case.frame.admissible, exactly, narrowed, placement.elsewhere(case)[1])
        reason = _missing(case)
        if hints.witness == "no equilibrium":
            reason = (
                f"At the witness there is no {case.claim['at']} to bifurcate; it exists for other values of {name}."
            )
            needs.append(proviso(f"there is no {case.claim['at']} at the witness", both(in_range, exactly)))
        scene, details = replace(scene, site=None, state={}, matrix=None), []
    else:
        raise UnableError("the claim promises nothing where there is no equilibrium")
    return Argument(
        case, Verdict.REFUTED, reason, [met(promised), *needs, *case.level_set_needs()], scene, test.theorems, details
    )


def _missing(case: Case) -> str:
    what = f"{name_of(case)} of {case.claim['at']}"
    if placement.is_exact(case):
        return f"At the witness there is no {what}, where the claim has one."
    if "value" in case.claim:
        return f"No {what} agrees with the printed figure."
    return f"With the witness's other parameters there is no {what} at any value of {case.claim['parameter']}."


def _reasons(case: Case, test: Criterion) -> list[tuple[Formula, str]]:
    opening = f"At the witness the claim has a {name_of(case)} of {case.claim['at']}, but"
    return [(formula, f"{opening} {words}.") for formula, words in test.failings]


def unnecessary(case: Case, hints: Method) -> Argument:
    """There is a bifurcation where the condition of ``iff`` or ``only_if`` fails."""
    site, setting = case.setting()
    test = criterion(case, site, hints)
    parts = _necessity(case, site, test)
    if not parts:
        raise UnableError("the claim has no necessary condition")
    failure = both(setting, placement.placed(case, site), parts[0].fails)
    needs = [Need("the hypotheses hold and the conclusion fails", failure, is_witness=True), *case.level_set_needs()]
    scene = Scene.at(site, matrix=test.point.jacobian)
    return Argument(case, Verdict.REFUTED, sentence(parts[0].failing), needs, scene, test.theorems)


def _spoken_of(case: Case) -> Formula:
    """Where the claim says anything."""
    conditions = [*placement.equations(case), *case.claim.get("if", ())]
    if case.uses_states(conditions) or not promises_bifurcation(case):
        site, setting = case.setting()
        return both(setting, placement.placed(case, site))
    return both(case.given(case.nowhere), placement.placed(case, case.nowhere), placement.elsewhere(case)[1])


RULES: dict[str, Rule] = {
    "direct": Rule(direct, Demonstration),
    "near": Rule(near, Method),
    "counterexample": Rule(counterexample, Failure),
    "nowhere": Rule(nowhere, Absence),
    "unnecessary": Rule(unnecessary, Method),
    "empty": vacuity(_spoken_of),
}
