"""Proofs that there is no periodic orbit, by supposing one and adding facts until it is shown to be constant.

A periodic orbit is compact, so that nothing has to be bounded first. The steps here are elementary:

- **Monotone.** A function that never rises along a periodic orbit is constant on it.
- **Peak.** Where a function is largest on the orbit, its derivative is zero.
- **Zero.** A function that vanishes on the orbit has the derivative zero there.
- **Scalar.** A state whose rate depends only on itself, and on states that are constant, is monotone. So it is constant
  too. This holds for any continuous rate, whether or not solutions are unique.

The one thing to check of a step: if all that a :class:`Supposed` says is true, and the step's needs are met, then so
are its facts, whatever its fields hold.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import sympy as sp

from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Formula, all_of, both, negation
from symbolic.kernel.logic.needs import Need, proviso
from symbolic.model.formulas import names_in


@dataclass(frozen=True)
class Supposed:
    """A periodic orbit with all states positive, in ``region``, for any parameters that meet ``given``."""

    given: Formula
    region: Sequence[sp.Basic]
    site: Site
    """Any point of the orbit."""
    facts: tuple[Formula, ...]

    @staticmethod
    def of(frame: Frame, given: Formula, region: Sequence[sp.Basic]) -> "Supposed":
        site = frame.sample(frame.interior)
        return Supposed(given, region, site, (site.regular, site.all(region).may_hold))

    def nowhere(self, about: str, failure: Formula) -> Need:
        return Need(about, both(self.given, *self.facts, failure))

    def throughout(self, about: str, formula: Formula) -> Need:
        return proviso(about, both(self.given, *self.facts, negation(formula)))

    def is_smooth(self, function: sp.Expr) -> Need:
        return self.throughout(f"{function} is smooth", self.site.has(Grade.SMOOTH, function))

    def at_rest(self, states: Iterable[str]) -> Formula:
        return all_of(self.site.compare(self.site.field[state], "==").holds for state in states)

    def following(self, steps: Iterable["Step"]) -> tuple["Supposed", list[Need]]:
        orbit, needs = self, list[Need]()
        for step in steps:
            needs += step.needs(orbit)
            orbit = replace(orbit, facts=(*orbit.facts, step.fact(orbit)))
        return orbit, needs

    def absurdity(self) -> Need:
        return self.nowhere("what is left of a periodic orbit is at rest", negation(self.site.stationary))


@dataclass(frozen=True)
class Step:
    TAG: ClassVar[str] = "step"
    NAME: ClassVar[str]

    def needs(self, orbit: Supposed) -> Iterator[Need]:
        raise NotImplementedError

    def fact(self, orbit: Supposed) -> Formula:
        """What holds throughout the orbit, once the needs are met."""
        raise NotImplementedError

    def theorems(self) -> tuple[str, ...]:
        return ()


@dataclass(frozen=True)
class Monotone(Step):
    NAME = "monotone"
    function: sp.Expr

    def needs(self, orbit: Supposed) -> Iterator[Need]:
        yield orbit.is_smooth(self.function)
        falls = orbit.site.compare(orbit.site.rate(self.function), "<=").holds
        yield orbit.nowhere(f"{self.function} never rises", negation(falls))

    def fact(self, orbit: Supposed) -> Formula:
        return orbit.site.compare(orbit.site.rate(self.function), "==").holds


@dataclass(frozen=True)
class Peak(Step):
    """``function`` is nowhere positive on the orbit."""

    NAME = "peak"
    function: sp.Expr

    def needs(self, orbit: Supposed) -> Iterator[Need]:
        site = orbit.site
        yield orbit.is_smooth(self.function)
        turns = site.compare(site.rate(self.function), "==").may_hold
        yield orbit.nowhere(f"{self.function} has no positive peak", both(negation(self.fact(orbit)), turns))

    def fact(self, orbit: Supposed) -> Formula:
        return orbit.site.compare(orbit.site.read(self.function), "<=").holds


@dataclass(frozen=True)
class Zero(Step):
    NAME = "zero"
    function: sp.Expr

    def needs(self, orbit: Supposed) -> Iterator[Need]:
        yield orbit.is_smooth(self.function)
        vanishes = orbit.site.compare(orbit.site.read(self.function), "==").holds
        yield orbit.nowhere(f"{self.function} is zero on a periodic orbit", negation(vanishes))

    def fact(self, orbit: Supposed) -> Formula:
        site = orbit.site
        return both(
            site.compare(site.read(self.function), "==").holds, site.compare(site.rate(self.function), "==").holds
        )


@dataclass(frozen=True)
class Scalar(Step):
    NAME = "scalar"
    state: str

    def needs(self, orbit: Supposed) -> Iterator[Need]:
        frame = orbit.site.frame
        rate = frame.field[self.state]
        inputs = [state for state in frame.states if state != self.state and state in names_in(rate)]
        yield orbit.throughout(f"the rate of {self.state} is continuous", orbit.site.has(Grade.CONTINUOUS, rate))
        yield orbit.nowhere(f"all that acts on {self.state} is constant", negation(orbit.at_rest(inputs)))

    def fact(self, orbit: Supposed) -> Formula:
        return orbit.at_rest([self.state])
