"""Functions that the engine lacks, written in those that it has. Each rewriting keeps both value and domain."""

from collections.abc import Callable
from itertools import pairwise

import sympy as sp

from symbolic.model import limits
from symbolic.model.errors import InputError

_Piece = tuple[sp.Expr, sp.Expr]
"""A formula, and what is negative where it applies, unless an earlier piece does."""

EQUIVALENTS: dict[type, Callable[[sp.Expr], sp.Expr]] = {
    sp.sinh: lambda u: (sp.exp(u) - sp.exp(-u)) / 2,
    sp.cosh: lambda u: (sp.exp(u) + sp.exp(-u)) / 2,
    sp.sech: lambda u: 2 / (sp.exp(u) + sp.exp(-u)),
    sp.csch: lambda u: 2 / (sp.exp(u) - sp.exp(-u)),
    sp.coth: lambda u: 1 / sp.tanh(u),
    sp.asinh: lambda u: sp.log(u + sp.sqrt(u**2 + 1)),
    sp.acosh: lambda u: sp.log(u + sp.sqrt(u**2 - 1)),
    sp.atanh: lambda u: (sp.log(1 + u) - sp.log(1 - u)) / 2,
    sp.asin: lambda u: 2 * sp.atan(u / (1 + sp.sqrt(1 - u**2))),
    sp.acos: lambda u: sp.pi / 2 - 2 * sp.atan(u / (1 + sp.sqrt(1 - u**2))),
    sp.sec: lambda u: 1 / sp.cos(u),
    sp.csc: lambda u: 1 / sp.sin(u),
    sp.cot: lambda u: sp.cos(u) / sp.sin(u),
}
_MOST_PARTS = 400


def in_primitives(formula: sp.Expr) -> sp.Expr:
    """``formula`` without the ``EQUIVALENTS``, and with ``Min`` and ``Max`` for a ``Piecewise`` that has no jump."""
    if not formula.has(sp.Piecewise, sp.Heaviside, *EQUIVALENTS):
        return formula
    result = _rewritten(formula)
    for switch in result.atoms(sp.Piecewise):
        raise InputError(
            f"the switch at {switch.args[0].cond} is not supported, since the formula is not seen to be continuous "
            "there; analyse each regime as a model of its own, or use a steep function such as tanh"
        )
    return result


def _rewritten(node: sp.Basic) -> sp.Basic:
    if not node.has(sp.Piecewise, sp.Heaviside, *EQUIVALENTS):
        return node
    if isinstance(node, sp.Heaviside):
        return sp.Piecewise((1, _rewritten(node.args[0]) > 0), (0, True))
    if isinstance(node, sp.Piecewise):
        switch = sp.Piecewise(*((_rewritten(formula), _rewritten(condition)) for formula, condition in node.args))
        return _joined(switch, switch)
    parts = [*map(_rewritten, node.args)]
    if type(node) in EQUIVALENTS:
        limits.apply(sp.exp, parts)
        return EQUIVALENTS[type(node)](*parts)
    if node.is_Mul:
        return _rectified(parts)
    result = limits.apply(node.func, parts)
    switches = result.atoms(sp.Piecewise)
    return _joined(result, *switches) if node.is_Add and len(switches) == 1 else result


def _rectified(factors: list[sp.Expr]) -> sp.Expr:
    """A jump does no harm beside a factor that vanishes there, as in ``u*Heaviside(u)``."""
    for k, factor in enumerate(factors):
        switches = factor.atoms(sp.Piecewise)
        for j, other in enumerate(factors if len(switches) == 1 else ()):
            if not other.has(sp.Piecewise) and not (pair := _joined(factor * other, *switches)).has(sp.Piecewise):
                return _rectified([pair, *(rest for i, rest in enumerate(factors) if i not in (j, k))])
    return limits.apply(sp.Mul, factors)


def _joined(formula: sp.Expr, switch: sp.Expr) -> sp.Expr:
    """``formula`` without the ``switch`` in it, if its pieces meet; else as it is."""
    if not isinstance(switch, sp.Piecewise) or sp.count_ops(formula) > _MOST_PARTS:
        return formula
    *cases, (otherwise, always) = [(formula.xreplace({switch: value}), condition) for value, condition in switch.args]
    if len(cases) == 1 and always.is_Relational and always.canonical == cases[0][1].negated.canonical:
        always = sp.true
    is_plain = all(condition.is_Relational and condition.rel_op not in ("==", "!=") for _, condition in cases)
    if always is not sp.true or not is_plain or any(value.has(sp.Piecewise) for value, _ in [*cases, (otherwise, 0)]):
        return formula
    pieces = [(value, condition.lts - condition.gts) for value, condition in cases]
    if not all((earlier - later).is_positive for (_, earlier), (_, later) in pairwise(pieces)):
        return formula
    for method in (_by_ramps, _by_clamps):
        if (result := method(pieces, otherwise)) is not None:
            return result
    return formula


def _by_ramps(pieces: list[_Piece], otherwise: sp.Expr) -> sp.Expr | None:
    """Where each piece differs from the next by a polynomial multiple of what switches between them."""
    values = [*(value for value, _ in pieces), otherwise]
    if not all(value.is_polynomial() for value in values) and not _is_choice(pieces, otherwise):
        return None
    result = otherwise
    for (value, u), following in zip(pieces, values[1:], strict=True):
        slope = sp.cancel((value - following) / u)
        if not slope.is_polynomial():
            return None
        result += -slope * sp.Max(-u, 0) if slope.could_extract_minus_sign() else slope * sp.Min(u, 0)
    return result


def _is_choice(pieces: list[_Piece], otherwise: sp.Expr) -> bool:
    """Whether the switch compares the two pieces themselves, so that it needs both to have values."""
    (value, u), *more = pieces
    return not more and sp.expand(value - otherwise) in (sp.expand(u), sp.expand(-u))


def _by_clamps(pieces: list[_Piece], otherwise: sp.Expr) -> sp.Expr | None:
    """Where one symbol passes thresholds, each piece is read at the nearest point of its own interval."""
    values, u = [*(value for value, _ in pieces), otherwise], pieces[0][1]
    for symbol in sorted(u.free_symbols, key=str):
        speed = u.diff(symbol)
        if not speed.is_Rational or not speed:
            continue
        ends = [sp.expand(symbol - gap / speed) for _, gap in pieces]
        before, after = (sp.Min, sp.Max) if speed > 0 else (sp.Max, sp.Min)
        meeting = [
            [value.subs(symbol, end) for value in pair] for end, pair in zip(ends, pairwise(values), strict=True)
        ]
        if all(not left.has(sp.nan, sp.zoo) and sp.cancel(left - right) == 0 for left, right in meeting):
            clamped = [symbol, *(after(symbol, end) for end in ends)]
            clamped = [*map(before, clamped, ends), clamped[-1]]
            parts = (value.subs(symbol, inside) for value, inside in zip(values, clamped, strict=True))
            return sp.Add(*parts) - sp.Add(*(left for left, _ in meeting))
    return None
