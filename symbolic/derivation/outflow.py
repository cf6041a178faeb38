"""Whether the flow is seen to carry a state below zero. Points are sampled, so finding none proves nothing."""

from collections.abc import Collection, Iterable, Mapping
from random import Random

import sympy as sp

from symbolic.model import limits
from symbolic.model.errors import InputError
from symbolic.model.formulas import names_in

_SCALES = (1, 0.01, 0.1, 1, 1, 10, 100)


def turns_negative(
    state: str,
    rate: sp.Expr,
    values: Mapping[str, sp.Rational],
    real: Collection[str] = (),
    conditions: Iterable[sp.Basic] = (),
) -> bool:
    """Whether ``rate`` is negative at some point where ``state`` is zero and the ``conditions`` hold.

    Names have their ``values``; the others are drawn, positive unless they are ``real``.
    """
    at_zero, conditions = rate.xreplace({sp.Symbol(state): sp.S.Zero}), list(conditions)
    names = sorted(names_in(at_zero, *conditions) - {state})
    has_minus = any(number < 0 for number in at_zero.atoms(sp.Rational) if not at_zero.is_zero)
    is_signed = any(name in real or values.get(name, 1) < 0 for name in names)
    if not (has_minus or is_signed or at_zero.has(sp.log, sp.sin, sp.cos, sp.tan)):
        return False
    random = Random(0)
    for scale in _SCALES if set(names) - values.keys() else _SCALES[:1]:
        signs = {name: random.choice((-1, 1)) if name in real else 1 for name in names}
        drawn = {name: sign * scale * random.uniform(0.1, 3) for name, sign in signs.items()}
        point = {name: sp.Float(values.get(name, x)) for name, x in drawn.items()} | {state: sp.S.Zero}
        try:
            if limits.substitute(at_zero, point).is_negative and all(
                limits.substitute(condition, point).simplify() is sp.true for condition in conditions
            ):
                return True
        except InputError:  # the rate is too large, or not real, at this point
            continue
    return False
