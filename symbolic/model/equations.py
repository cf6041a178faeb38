"""The forms in which sympy users write a system, each brought to one right side for each state."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symbolic.model import formulas
from symbolic.model.errors import InputError
from symbolic.model.tracing import traced

_FORMS = "a dict from states to formulas, Eq(x(t).diff(t), ...), or right sides with a list of their states"


class System(NamedTuple):
    rates: dict[Any, Any]
    signed: tuple[str, ...] = ()
    """The states of equations of higher order, which swing to either side."""


def lists_right_sides(equations: Any) -> bool:
    """Whether ``equations`` leaves the states to be named apart."""
    if isinstance(equations, sp.MatrixBase | list | tuple):
        return not any(isinstance(item, sp.Eq) or sp.sympify(item).has(sp.Derivative) for item in _formulas(equations))
    return callable(equations) and not isinstance(equations, sp.Basic)


def system_of(equations: Any, variables: Any, arguments: Sequence[Any] | None) -> System:
    if variables is not None:
        return System(_beside(equations, variables, arguments))
    if isinstance(equations, Mapping):
        parts = [part for pair in equations.items() for part in pair if isinstance(part, sp.Basic)]
        if not any(part.has(sp.Derivative) for part in parts):
            return System(_distinct(list(equations.items())))
        times = {time for part in parts for d in part.atoms(sp.Derivative) for time in d.variables}
        pairs = [(x.diff(*times) if isinstance(x, AppliedUndef) else x, f) for x, f in equations.items()]
        return _first_order([(left, sp.sympify(right, strict=True)) for left, right in pairs])
    return _first_order([pair for equation in formulas.items(equations) for pair in _sides(equation)])


def _formulas(items: Any) -> list[Any]:
    return [item for item in formulas.items(items) if isinstance(item, sp.Basic | int | float)]


def _beside(equations: Any, variables: Any, arguments: Sequence[Any] | None) -> dict[Any, Any]:
    if not lists_right_sides(equations):
        raise InputError("a list of states goes with right sides alone, as a Matrix, a list or a function")
    listed = variables.replace(",", " ").split() if isinstance(variables, str) else formulas.items(variables)
    states = [sp.Symbol(state) if isinstance(state, str) else state for state in listed]
    rates = formulas.items(traced(equations, states, arguments) if callable(equations) else equations)
    if len(rates) != len(states):
        raise InputError(f"there are {len(states)} states, but {len(rates)} right sides")
    return _distinct(list(zip(states, rates, strict=True)))


def _distinct(pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    names: set[str] = set()
    for state, _ in pairs:
        if formulas.name_of(state) in names:
            raise InputError(f"{state} has two equations")
        names.add(formulas.name_of(state))
    return dict(pairs)


def _sides(equation: Any) -> list[tuple[sp.Expr, sp.Expr]]:
    """As in sympy's ``dsolve``, a formula that holds a derivative stands for its being zero."""
    if not isinstance(equation, sp.Eq | sp.Expr) or not (isinstance(equation, sp.Eq) or equation.has(sp.Derivative)):
        raise InputError(f"expected {_FORMS}, not {equation!r}")
    if not isinstance(equation, sp.Eq):
        return [(equation, sp.S.Zero)]
    left, right = (formulas.items(side.doit() if side.is_Matrix else side) for side in equation.args)
    if len(left) != len(right):
        raise InputError(f"the two sides of {equation} differ in size")
    return list(zip(left, right, strict=True))


def _first_order(sides: list[tuple[sp.Expr, sp.Expr]]) -> System:
    """Solved for the highest derivatives, with a state such as ``x_dot`` for each lower one."""
    orders: dict[sp.Expr, int] = {}
    for left, right in sides:
        found = [d for side in (left, right) for d in sorted(side.atoms(sp.Derivative), key=str)]
        if not found:
            raise InputError(f"{left} = {right} has no derivative of a state; give it to Model as a definition")
        for derivative in found:
            if not isinstance(derivative.expr, AppliedUndef) or {*derivative.variables} != {*derivative.expr.args}:
                raise InputError(f"{derivative} is not the derivative of a state, such as x(t), by time")
            orders[derivative.expr] = max(orders.get(derivative.expr, 0), derivative.derivative_count)
    if len(sides) > len(orders):
        _distinct([(left.expr, right) for left, right in sides if isinstance(left, sp.Derivative)])
    if len(sides) != len(orders):
        raise InputError(f"there are {len(sides)} equations for the derivatives of {len(orders)} states")
    taken = {formulas.name_of(x) for pair in sides for side in pair for x in side.atoms(sp.Symbol, AppliedUndef)}
    chains = {x: [x, *(_lower(x, k, taken) for k in range(1, order)), sp.Dummy()] for x, order in orders.items()}
    names = {x.diff((x.args[0], k)): chain[k] for x, chain in chains.items() for k in range(1, len(chain))}
    explicit = [(left.xreplace(names), right.xreplace(names)) for left, right in sides]
    highest = _solved(explicit, [c[-1] for c in chains.values()])
    rates = {x: highest.get(rate, rate) for chain in chains.values() for x, rate in pairwise(chain)}
    return System(rates, tuple(x.name for chain in chains.values() if len(chain) > 2 for x in chain[:-1]))


def _lower(state: sp.Expr, order: int, taken: set[str]) -> sp.Expr:
    name = f"{state.name}_{'d' * order}ot"
    if name in taken:
        raise InputError(f"the name {name!r} is needed for a derivative of {state}")
    return sp.Function(name)(*state.args)


def _solved(sides: list[tuple[sp.Expr, sp.Expr]], unknowns: list[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    if all(left in unknowns and not right.has(*unknowns) for left, right in sides):
        return dict(sides)
    gaps = sp.Matrix([right - left for left, right in sides])
    masses, forces = -gaps.jacobian(unknowns), gaps.xreplace(dict.fromkeys(unknowns, sp.S.Zero))
    if masses.has(*unknowns):
        raise InputError("the equations are not linear in their highest derivatives, so they may have several flows")
    result: dict[sp.Symbol, sp.Expr] = {}
    for block in masses.connected_components():
        matrix = masses[block, block]
        determinant = matrix.det(method="berkowitz")
        if sp.expand(determinant) == 0:
            raise InputError("the equations cannot be solved for their highest derivatives")
        numerators = matrix.adjugate() * forces[block, :] if len(block) > 1 else forces[block, :]
        result |= {unknowns[k]: numerator / determinant for k, numerator in zip(block, numerators, strict=True)}
    return result
