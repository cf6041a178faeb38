"""What a derivation holds before any search, and the names of its equilibria."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

import sympy as sp

from symbolic.derivation.results import Derivation, Equilibrium
from symbolic.model.odes import Model
from symbolic.model.paper import Paper


def outline(model: Model, values: Mapping[str, sp.Rational]) -> Derivation:
    from symbolic.kernel.algebra.derivatives import differentiate

    fixed = {sp.Symbol(name): value for name, value in values.items()}
    columns = {sp.Symbol(state): k for k, state in enumerate(model.field)}
    matrix = sp.zeros(len(columns))
    for row, formula in enumerate(model.field.values()):
        for state in formula.free_symbols & columns.keys():
            matrix[row, columns[state]] = differentiate(formula, state).xreplace(fixed)
    return Derivation(fixed, sp.ImmutableMatrix(matrix))


def named(paper: Paper, equilibria: tuple[Equilibrium, ...]) -> tuple[Equilibrium, ...]:
    """With the paper's names where it has them. Several on one face get letters, and conditions that part them."""
    names = {face.nonzero: name for name, face in reversed(paper.equilibria.items()) if not face.where}
    unused = (name for k in count() if (name := f"E{k}") not in paper.equilibria)
    by_face = defaultdict(list)
    for equilibrium in equilibria:
        by_face[equilibrium.nonzero].append(equilibrium)
    result = []
    for equilibrium in equilibria:
        face, sharing = tuple(state.name for state in equilibrium.nonzero), by_face[equilibrium.nonzero]
        names[face] = names.get(face) or next(unused)
        others = [other for other in sharing if other is not equilibrium]
        position = next(k for k, other in enumerate(sharing) if other is equilibrium)
        suffix = chr(ord("a") + position % 26) * (1 + position // 26) if others else ""
        result.append(replace(equilibrium, name=names[face] + suffix, where=tuple(_apart(equilibrium, others))))
    return tuple(result)


def _apart(equilibrium: Equilibrium, others: Sequence[Equilibrium]) -> Iterator[sp.Basic]:
    """Its formulas where they differ from another's or, among numbers, short bounds on the coordinates."""
    state = equilibrium.state
    if all(x.is_Number for e in (equilibrium, *others) for x in e.state.values()):
        widest = [max(state, key=lambda s: _gap(state[s], other.state[s])) for other in others]
        for symbol in dict.fromkeys(widest):
            rivals = [other.state[symbol] for other, s in zip(others, widest, strict=True) if s == symbol]
            if below := [x for x in rivals if x < state[symbol]]:
                yield symbol > _between(max(below), state[symbol])
            if above := [x for x in rivals if x > state[symbol]]:
                yield symbol < _between(state[symbol], min(above))
        return
    for symbol, formula in state.items():
        root = equilibrium.eliminants.get(symbol)
        if any((other.state[symbol], other.eliminants.get(symbol)) != (formula, root) for other in others):
            if root is not None:
                yield sp.Eq(root, 0, evaluate=False)
            elif formula != symbol:
                yield sp.Eq(symbol, formula, evaluate=False)


def _gap(x: sp.Number, y: sp.Number) -> sp.Number:
    return abs(x - y) / (abs(x) + abs(y) or 1)


def _between(low: sp.Number, high: sp.Number) -> sp.Rational:
    middles = (sp.Rational(str(sp.Float((low + high) / 2, digits))) for digits in count(1))
    return next(middle for middle in middles if abs(2 * middle - low - high) < (high - low) / 2)
