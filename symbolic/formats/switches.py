"""The switches in a model file's formulas, settled where its parameter values or the passing of time settle them.

A switch on parameters takes the branch of the file's own values, and its condition becomes a standing assumption.
A switch on time takes its last branch. One on states is kept only if the formula is continuous there.
"""

from collections.abc import Mapping
from graphlib import TopologicalSorter

import sympy as sp
from sympy.core.relational import Relational

from symbolic.formats.obstacles import TIME, Obstacles
from symbolic.model import limits
from symbolic.model.definitions import Definitions
from symbolic.model.errors import InputError
from symbolic.model.formulas import names_in
from symbolic.model.rewriting import in_primitives

_SWITCHES = (sp.Piecewise, sp.floor, sp.ceiling, sp.Min, sp.Max, sp.Abs)


def indicator(condition: sp.Basic) -> sp.Expr:
    """A truth value as both formats take it in arithmetic."""
    return sp.Piecewise((1, condition), (0, True))


def as_condition(value: sp.Expr) -> sp.Basic:
    """That a number is true, which is to say not zero."""
    is_indicator = isinstance(value, sp.Piecewise) and [piece.expr for piece in value.args] == [1, 0]
    return value.args[0].cond if is_indicator else sp.Ne(value, 0)


class Switches:
    """``values`` are those of the parameters. ``lines`` tells where each name has its formula."""

    def __init__(
        self,
        definitions: Mapping[str, sp.Expr],
        values: Mapping[str, sp.Expr],
        obstacles: Obstacles,
        lines: Mapping[str, int],
    ) -> None:
        self.values, self.obstacles, self.lines = values, obstacles, lines
        self.assumptions: list[sp.Basic] = []
        self.has_waited = False
        """Whether a switch on time was settled."""
        self.definitions: dict[str, sp.Expr] = {}
        self._inlined: dict[str, sp.Expr] = {}
        self._stateless: dict[str, sp.Expr] = {}
        """The definitions that hold only parameters and time, written out."""
        Definitions(definitions)  # it refuses a circle
        uses = {name: names_in(formula) & definitions.keys() for name, formula in definitions.items()}
        for name in TopologicalSorter(uses).static_order():
            formula = self.settled(definitions[name], name)
            (self._inlined if formula.has(sp.Piecewise) else self.definitions)[name] = formula
            if (written_out := self.without_states(formula)) is not None:
                self._stateless[name] = written_out
        self.definitions = {name: self.definitions[name] for name in definitions if name in self.definitions}

    def without_states(self, part: sp.Basic) -> sp.Basic | None:
        """``part`` in parameters and ``TIME`` alone, if it depends on nothing else."""
        names = names_in(part.xreplace(self.obstacles.times)) - {TIME.name}
        if not all(name in self.values or name in self._stateless for name in names):
            return None
        return limits.substitute(part.xreplace(self.obstacles.times), self._stateless)

    def settled(self, formula: sp.Expr, name: str) -> sp.Expr:
        """The formula of ``name``, with no switch left but those on states that have a jump."""
        with self.obstacles.at(self.lines.get(name), f"the formula for {name!r}"):
            formula = self._visit(limits.substitute(formula, self._inlined) if self._inlined else formula)
            try:
                return in_primitives(formula)
            except InputError:
                return formula  # a factor elsewhere may yet close the jump

    def finished(self, formula: sp.Expr, name: str) -> sp.Expr:
        """The formula of ``name``, if the engine can take it."""
        self.obstacles.refuse_any_in(formula)
        with self.obstacles.at(self.lines.get(name), f"the formula for {name!r}"):
            for step in formula.atoms(sp.floor, sp.ceiling):
                raise InputError(f"a switch ({step.func}) on a state is not supported")
            return in_primitives(formula)

    def _visit(self, node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Piecewise):
            pieces = []
            for formula, condition in node.args:
                if (decided := self._visit(condition)) is not sp.false:
                    pieces.append((self._visit(formula), decided))
                if decided is sp.true:
                    break
            return sp.Piecewise(*pieces) if pieces else self.obstacles.stand_in("no piece applies at the file's values")
        if not node.has(Relational, *_SWITCHES):
            return node
        node = limits.apply(node.func, [*map(self._visit, node.args)])
        fixed = self.without_states(node) if isinstance(node, (Relational, *_SWITCHES)) else None
        if fixed is None or isinstance(node, sp.Piecewise):
            return node
        return self._in_the_end(node) if fixed.has(TIME) else self._at_values(node, fixed)

    def _at_values(self, node: sp.Basic, fixed: sp.Basic) -> sp.Basic:
        value = limits.substitute(fixed, self.values)
        if isinstance(node, Relational) and value in (sp.true, sp.false):
            self.assumptions.append(fixed if value else fixed.negated)
            return value
        if isinstance(node, sp.floor | sp.ceiling) and value.is_Integer:
            inside = self.without_states(node.args[0])
            is_floor = isinstance(node, sp.floor)
            self.assumptions += (
                [inside >= value, inside < value + 1] if is_floor else [inside > value - 1, inside <= value]
            )
            return value
        return node

    def _in_the_end(self, node: sp.Basic) -> sp.Basic:
        """What a comparison, a ``Min`` or the like comes to once time has passed its last threshold."""
        if isinstance(node, sp.floor | sp.ceiling):
            return node
        choices = [node.args[0], -node.args[0]] if isinstance(node, sp.Abs) else list(node.args)
        best = choices[0]
        for other in choices[1:]:
            sign = self._final_sign(best - other)
            if sign is None:
                return node
            best = other if (sign > 0) == isinstance(node, sp.Min) else best
        self.has_waited = True
        return node.func(sign, 0) if isinstance(node, Relational) else best

    def _final_sign(self, gap: sp.Expr) -> sp.Expr | None:
        gap = limits.substitute(self.without_states(gap), self.values)
        if not gap.is_polynomial(TIME):
            return None
        return sp.sign(sp.Poly(gap, TIME).LC())
