"""Krawczyk's theorem, for an equilibrium at given parameter values.

Theorem (Krawczyk 1969, Moore 1977). Let g be continuously differentiable from a box X in R^n to R^n, let m be a point
of X, and let Y be any matrix. If m - Y g(m) + (I - Y g'(X)) (X - m) lies in the interior of X, then g has exactly one
zero in X.

Here the states outside X are held at exactly 0, and g is what is left of "all rates vanish, and each conserved sum has
its total". The provisos, and what discharges each:

- The field has a value throughout the box: all its gates are finite (``encloses_an_equilibrium``).
- g is continuously differentiable on X: its derivatives' gates are finite (``encloses_an_equilibrium``).
- A zero of g is an equilibrium with those totals: a rate is left out only if it is exactly 0 on the box, or is a
  combination of the others by a law; a total only if it follows from the others (``Equations``).
"""

from collections.abc import Mapping, Sequence

from flint import arb, arb_mat, fmpq

from symbolic.kernel.dynamics.fixed_field import FixedField, Laws, echelon


class Equations:
    """The function g, for the box on which the gates have these ``values``. ``free`` are the states of X."""

    def __init__(
        self, field: FixedField, laws: Laws, totals: Mapping[str, fmpq], free: Sequence[int], values: Sequence[arb]
    ) -> None:
        self.field, self.free = field, free
        weights = [[law.get(state, 0) for state in field.states] for law in laws.values()]
        moving = [k for k, rate in enumerate(field.rates) if not values[rate].is_zero()]
        implied = echelon([[row[k] for k in moving] for row in weights])
        self.rates = [k for column, k in enumerate(moving) if column not in implied]
        sums = echelon([[*(row[k] for k in free), totals[name]] for row, name in zip(weights, laws, strict=True)])
        self.sums = list(sums.values())
        """The weights of the free states, and then the total."""
        is_consistent = len(free) not in sums  # or else a sum of states that are all zero has another total
        self.is_square = is_consistent and len(self.rates) + len(self.sums) == len(free)

    def residuals(self, point: Sequence[arb], values: Sequence[arb]) -> arb_mat:
        rates = [values[self.field.rates[k]] for k in self.rates]
        sums = [sum(point[k] * w for k, w in zip(self.free, row, strict=False) if w) - row[-1] for row in self.sums]
        return arb_mat([[value] for value in (*rates, *sums)])

    def slopes(self, values: Sequence[arb]) -> arb_mat:
        jacobian = self.field.jacobian(values)
        return arb_mat([*([jacobian[i][j] for j in self.free] for i in self.rates), *(row[:-1] for row in self.sums)])


def encloses_an_equilibrium(field: FixedField, laws: Laws, totals: Mapping[str, fmpq], box: Sequence[arb]) -> bool:
    """Whether the box certainly holds exactly one equilibrium with these totals. ``laws`` must be true ones."""
    on_box = field.circuit.values(box)
    free = [k for k, x in enumerate(box) if not x.is_zero()]
    equations = Equations(field, laws, totals, free, on_box)
    if not field.has_value(on_box) or not equations.is_square:
        return False
    if not free:
        return True
    slopes = equations.slopes(on_box)
    if not all(entry.is_finite() for entry in slopes.entries()):
        return False
    identity = arb_mat([[int(i == j) for j in free] for i in free])
    try:
        inverse = slopes.mid().solve(identity, algorithm="approx").mid()
    except ZeroDivisionError:
        return False
    centre = [x.mid() for x in box]
    residuals = equations.residuals(centre, field.circuit.values(centre, field.written))
    offsets = arb_mat([[box[k] - centre[k]] for k in free])
    shifts = (identity - inverse * slopes) * offsets - inverse * residuals
    return all(box[k].contains_interior(centre[k] + shifts[row, 0]) for row, k in enumerate(free))
