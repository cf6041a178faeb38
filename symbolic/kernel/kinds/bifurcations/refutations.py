"""The rules that refute a bifurcation. One equilibrium that fails is not enough, since another may bifurcate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, Scene, sentence
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.bifurcations.branch_point import Method, each_of
from symbolic.kernel.dynamics.bifurcations.criteria import Criterion
from symbolic.kernel.evidence import Verdict
from symbolic.kernel.kinds.bifurcations import placement
from symbolic.kernel.kinds.bifurcations.reading import (
    NAMES,
    converse,
    criterion,
    name_of,
    printed_value,
    require_promise,
)
from symbolic.kernel.logic.formulas import TRUE, Formula, both, negation
from symbolic.kernel.logic.needs import Need, met, proviso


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


def counterexample(case: Case, hints: Failure) -> Argument:
    """At a promised point an equilibrium does not bifurcate, and there is no other of the name."""
    require_promise(case)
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
    require_promise(case)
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
    scene = Scene.at(site, matrix=test.point.jacobian, printed=printed_value(case), truth=both(setting, undirected))
    exactly = site.all(placement.promise(case)).holds
    details = _reasons(case, test) if placement.is_exact(case) else []
    if hints.witness == "equilibrium":
        promised, reason = both(in_range, exactly), _missing(case)
    elif hints.witness == "other direction":
        promised = both(in_range, site.all(case.claim.get("iff", ())).holds, undirected)
        reason = f"The {NAMES[case.claim.kind]} is there, but it is not {case.claim['direction']}."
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


def unnecessary(case: Case, hints: Method) -> Argument:
    """There is a bifurcation where the condition of ``iff`` or ``only_if`` fails."""
    site, setting = case.setting()
    test = criterion(case, site, hints)
    parts = converse(case, site, test)
    if not parts:
        raise UnableError("the claim has no necessary condition")
    failure = both(setting, placement.placed(case, site), parts[0].fails)
    needs = [Need("the hypotheses hold and the conclusion fails", failure, is_witness=True), *case.level_set_needs()]
    scene = Scene.at(site, matrix=test.point.jacobian)
    return Argument(case, Verdict.REFUTED, sentence(parts[0].failing), needs, scene, test.theorems)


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
