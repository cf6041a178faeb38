"""A region as a list of walls: functions of the states that are zero, or not negative, or positive."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import sympy as sp
from sympy.core.relational import Relational

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NONNEGATIVE
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Formula, all_of, either, negation
from symbolic.model.formulas import Linearised, names_in


@dataclass(frozen=True)
class Wall:
    function: sp.Expr
    relation: Literal[">=", ">", "=="] = ">="

    def __str__(self) -> str:
        """The condition, with no minus sign on either side."""
        terms = sp.Add.make_args(self.function)
        right = sp.Add(*(-term for term in terms if term.could_extract_minus_sign()))
        left = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
        return f"{left} {self.relation.replace('==', '=')} {right}"

    @property
    def is_strict(self) -> bool:
        return self.relation == ">"

    def is_affine(self, states: Sequence[str]) -> bool:
        slopes = (differentiate(self.function, sp.Symbol(state)) for state in states)
        return names_in(*slopes).isdisjoint(states)

    def holds(self, site: Site) -> Formula:
        return site.compare(site.read(self.function), self.relation).holds

    def nearly_holds(self, site: Site) -> Formula:
        """What is true at every limit of points where it holds."""
        weakly = site.compare(site.read(self.function), "==" if self.relation == "==" else ">=").holds
        return either(negation(site.has(Grade.CONTINUOUS, self.function)), weakly)

    def is_touched(self, site: Site) -> Formula:
        return site.compare(site.read(self.function), "==").holds

    def slope(self, site: Site, direction: dict[str, Ratio]) -> Ratio:
        """The function's derivative in a direction."""
        return sum((site.partial(self.function, state) * speed for state, speed in direction.items()), Ratio.of(0))


def inside(walls: Iterable[Wall], site: Site) -> Formula:
    return all_of(wall.holds(site) for wall in walls)


def faces(frame: Frame) -> list[Wall]:
    """The walls of the state space."""
    return [Wall(sp.Symbol(state)) for state in frame.states if state not in frame.real_states]


def site_within(frame: Frame, walls: Sequence[Wall]) -> Site:
    """A point that can be anywhere in the closure of the region. Its variables know which states are not negative."""
    signed = {wall.function for wall in walls}
    return frame.sample({state: NONNEGATIVE if sp.Symbol(state) in signed else ANY for state in frame.states})


def walls_of(frame: Frame, conditions: Iterable[sp.Basic]) -> list[Wall]:
    """Walls that all hold wherever the conditions do. The converse is true where the conditions have a value."""
    expanded = [frame.definitions.expand(condition) for condition in conditions]
    if any(condition.has(Linearised) for condition in expanded):
        raise UnableError("a region cannot be differentiated where it uses J, C or H")
    return list(dict.fromkeys(wall for condition in expanded for wall in _walls(condition, frame.states)))


def _walls(condition: sp.Basic, states: Sequence[str]) -> Iterator[Wall]:
    if isinstance(condition, sp.And):
        for part in condition.args:
            yield from _walls(part, states)
    elif condition is sp.true:
        return
    elif not isinstance(condition, Relational):
        raise UnableError("the region is not an intersection of equations and inequalities")
    elif condition.rel_op == "==":
        yield Wall(condition.lhs - condition.rhs, "==")
    elif condition.rel_op == "!=":
        yield Wall((condition.lhs - condition.rhs) ** 2, ">")
    else:
        relation: Literal[">=", ">"] = ">=" if "=" in condition.rel_op else ">"
        yield from (Wall(piece, relation) for piece in _pieces(condition.gts - condition.lts, states))


def _pieces(function: sp.Expr, states: Sequence[str]) -> list[sp.Expr]:
    """Functions of which this one is the least: ``1 - Abs(x)`` is the lesser of ``1 - x`` and ``1 + x``."""
    terms = sp.Add.make_args(function)
    for k, term in enumerate(terms):
        weight, part = term.as_coeff_Mul()
        options = (part.args[0], -part.args[0]) if isinstance(part, sp.Abs) else part.args
        is_least = isinstance(part, sp.Min) if weight > 0 else isinstance(part, sp.Max | sp.Abs)
        if is_least and not names_in(part).isdisjoint(states):
            rest = sp.Add(*terms[:k], *terms[k + 1 :])
            return [piece for option in options for piece in _pieces(rest + weight * option, states)]
    return [function]
