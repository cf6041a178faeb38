"""That there is no periodic orbit, case by case.

Each case is settled by the steps of :mod:`symbolic.kernel.dynamics.cycles.supposed`, or by a chain of long-run lemmas.
A periodic orbit with all states positive is its own limit set, so there is none if every limit set is at rest.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.cycles.supposed import Step, Supposed
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun, theorems_of
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import FALSE, Formula, both, negation, some_of
from symbolic.kernel.logic.needs import Need, Role
from symbolic.model.validation import STAR


@dataclass(frozen=True)
class Exclusion:
    TAG: ClassVar[str] = "by"
    NAME: ClassVar[str]
    when: Sequence[Boolean]
    """The conditions on the parameters that make up the case."""

    def needs(self, case: Case, given: Formula) -> list[Need]:
        """For all parameters that meet ``given``, which takes in ``when``."""
        raise NotImplementedError

    def theorems(self) -> tuple[str, ...]:
        raise NotImplementedError


@dataclass(frozen=True)
class BySteps(Exclusion):
    NAME = "steps"
    steps: Sequence[Step]

    def needs(self, case: Case, given: Formula) -> list[Need]:
        orbit, needs = Supposed.of(case.frame, given, case.region).following(self.steps)
        return [*needs, orbit.absurdity()]

    def theorems(self) -> tuple[str, ...]:
        return tuple(theorem for step in self.steps for theorem in step.theorems())


@dataclass(frozen=True)
class ByAttractor(Exclusion):
    """Every positive solution tends to an equilibrium with the states ``nonzero``, of which ``point`` is one.

    With values for all the parameters, a witness can show that there is one in place of ``point``.
    """

    NAME = "attractor"
    nonzero: Sequence[str]
    lemmas: Sequence[Lemma]
    point: Mapping[str, sp.Expr] | None = None

    def needs(self, case: Case, given: Formula) -> list[Need]:
        run, needs = attractor(case, given, self.nonzero).following(self.lemmas)
        assert run.rest
        if self.point is None and not case.free_symbols:
            exists = Need("the equilibrium exists", run.given, is_witness=True, role=Role.PROVISO)
        else:
            point = self.point or {}
            site = Site(case.frame, {state: case.nowhere.read(point[state]) for state in case.frame.states})
            is_one = both(site.lies_like(run.rest).holds, site.stationary)
            exists = Need("the equilibrium exists", both(given, negation(is_one)), role=Role.PROVISO)
        return [exists, *run.opening(), *needs, *run.arrival()]

    def theorems(self) -> tuple[str, ...]:
        return theorems_of(self.lemmas)


def attractor(case: Case, given: Formula, nonzero: Sequence[str]) -> LongRun:
    rest = case.frame.face(nonzero, STAR)
    return LongRun(case.frame, both(given, rest.stationary), rest, case.region)


def excluded(case: Case, given: Formula, cases: Sequence[Exclusion]) -> tuple[list[Need], tuple[str, ...]]:
    """What shows that there is no periodic orbit for any parameters that meet ``given``, and the theorems used."""
    conditions = [case.nowhere.all(each.when).holds for each in cases]
    needs = [Need("the cases cover all the parameters", both(given, negation(some_of(conditions))), role=Role.PROVISO)]
    for each, condition in zip(cases, conditions, strict=True):
        needs += each.needs(case, both(given, condition))
    theorems = tuple(dict.fromkeys(theorem for each in cases for theorem in each.theorems()))
    return [need for need in needs if need.is_witness or need.formula is not FALSE], theorems
