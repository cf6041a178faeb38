"""The formulas of a right-hand side that was written for scipy, found by calling it on symbols.

numpy's and math's functions take only numbers. So a copy of the function is called, in which their names stand for
sympy's; the original, and its module, stay as they are.
"""

import inspect
import math
from collections.abc import Callable, Sequence
from types import CellType, FunctionType, ModuleType
from typing import Any

import sympy as sp

from symbolic.model.errors import InputError

_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(sp, name) for name in ("exp", "log", "sqrt", *_CIRCULAR)},
    **{prefix + name: getattr(sp, f"a{name}") for name in _CIRCULAR for prefix in ("a", "arc")},
    **dict.fromkeys(("abs", "absolute", "fabs"), sp.Abs),
    "pow": sp.Pow,
    "power": sp.Pow,
    "maximum": sp.Max,
    "minimum": sp.Min,
    "log10": lambda u: sp.log(u, 10),
    "log2": lambda u: sp.log(u, 2),
    "log1p": lambda u: sp.log(1 + u),
    "expm1": lambda u: sp.exp(u) - 1,
}
_TIMES = ("t", "_t", "time", "_")


def traced(function: Callable[..., Any], states: Sequence[sp.Expr], arguments: Sequence[Any] | None) -> list[Any]:
    """It is ``f(t, y, ...)`` or, if its second argument is named as time, ``f(y, t, ...)``.

    Without ``arguments``, each further one that has no default is a symbol of its name.
    """
    import numpy as np

    time, point = sp.Dummy("t"), np.array(states, dtype=object)
    try:
        taken = list(inspect.signature(function).parameters.values())
        if arguments is None:
            plain = (p for p in taken[2:] if p.default is p.empty and p.kind == p.POSITIONAL_OR_KEYWORD)
            arguments = [sp.Symbol(parameter.name) for parameter in plain]
        first = (point, time) if len(taken) > 1 and taken[1].name in _TIMES else (time, point)
        with np.errstate(all="ignore"):
            rates = list(np.ravel(np.array(_for_symbols(function, {})(*first, *arguments), dtype=object)))
    except Exception as error:  # it is the user's code, so anything may go wrong
        raise InputError(
            f"the function could not be run on symbols ({type(error).__name__}: {error}); "
            "it may use arithmetic and elementary functions, but cannot branch on a state"
        ) from error
    if any(isinstance(rate, sp.Basic) and rate.has(time) for rate in rates):
        raise InputError("time occurs explicitly; the model must be autonomous")
    return rates


def _for_symbols(value: Any, done: dict[int, Any]) -> Any:
    """What stands for ``value`` in the copy."""
    import numpy as np

    if value is np or value is math:
        return _Library(value)
    if isinstance(value, FunctionType) and not value.__module__.startswith(("numpy", "scipy", "sympy")):
        return done.get(id(value)) or _copied(value, done)
    name = getattr(value, "__name__", "") if callable(value) else ""
    is_library = any(getattr(library, name, None) is value for library in (np, math)) and name
    return getattr(_Library(np if hasattr(np, name) else math), name) if is_library else value


def _copied(function: FunctionType, done: dict[int, Any]) -> FunctionType:
    names = {"max": _extreme(sp.Max), "min": _extreme(sp.Min), "float": sp.sympify, **function.__globals__}
    cells = tuple(CellType() for _ in function.__closure__ or ())
    copy = done[id(function)] = FunctionType(function.__code__, names, None, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    for cell, original in zip(cells, function.__closure__ or (), strict=True):
        cell.cell_contents = _for_symbols(original.cell_contents, done)
    codes = [function.__code__]
    for code in codes:
        codes += filter(inspect.iscode, code.co_consts)
    used = {name for code in codes for name in code.co_names} & function.__globals__.keys()
    names.update({name: _for_symbols(names[name], done) for name in used})
    return copy


def _extreme(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    return lambda *items: function(*(items if len(items) > 1 else items[0]))


class _Library:
    """numpy or math, with functions and new arrays that take symbols."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        import numpy as np

        if name in _FUNCTIONS:
            return lambda *parts: np.frompyfunc(_FUNCTIONS[name], len(parts), 1)(*(np.array(p, object) for p in parts))
        if name in ("zeros", "empty"):
            return lambda shape, *_, **__: np.zeros(shape, object)
        if name in ("array", "asarray"):
            return lambda items, *_, **__: np.array(items, object)
        return {"pi": sp.pi, "e": sp.E}.get(name) or getattr(self._module, name)
