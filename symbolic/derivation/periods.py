"""States that are angles: the field repeats along them, and so do its equilibria."""

from collections.abc import Mapping

import sympy as sp

from symbolic.model.formulas import names_in
from symbolic.model.odes import Model


def periods(model: Model, values: Mapping[str, sp.Rational]) -> dict[str, sp.Expr]:
    """A period for each state that occurs only in sines, cosines and tangents of its multiples."""
    waves = {wave for formula in model.field.values() for wave in formula.atoms(sp.sin, sp.cos, sp.tan)}
    fixed = {sp.Symbol(name): value for name, value in values.items()}
    bounded = model.definitions.reached(*model.region)
    result = {}
    for state in sorted(names_in(*waves) & model.field.keys() - bounded):
        speeds = {wave: wave.args[0].xreplace(fixed).diff(sp.Symbol(state)) for wave in waves}
        speeds = {wave: speed for wave, speed in speeds.items() if speed.is_number and speed != 0}
        hidden = {wave: sp.Dummy() for wave in speeds}
        if speeds and state not in names_in(*(formula.xreplace(hidden) for formula in model.field.values())):
            unit = abs(next(iter(speeds.values())))
            ratios = [speed / unit for speed in speeds.values()]
            if all(ratio.is_Rational for ratio in ratios):
                result[state] = 2 * sp.pi / (unit * abs(sp.gcd_list(ratios)))
    return result
