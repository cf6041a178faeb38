"""The derivative of a Volterra function, written as means whose product is 1, and losses."""

from collections.abc import Mapping

import sympy as sp

from symbolic.kernel.algebra.polynomials import factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE
from symbolic.kernel.dynamics.lemmas.dissipation import Dissipation, Mean
from symbolic.kernel.logic.formulas import FALSE, TRUE, has_sign
from symbolic.search.lemmas.drafts import Draft, Field, Point

_ONE, _ZERO = Ratio.of(1), Ratio.of(0)


def dissipation(
    draft: Draft, function: sp.Expr, point: Point, field: Field, uptakes: Mapping[str, sp.Expr] | None = None
) -> Dissipation | None:
    """``uptakes`` gives, for a state whose slope is a multiple of 1 - 1/P and not of 1 - x*/x, that ratio P."""
    rate = _Rate(draft, point)
    for state, formula in field.items():
        rate.add(function, state, formula, (uptakes or {}).get(state))
    return rate.certificate()


class _Rate:
    """A derivative, as constants times shapes, less some losses."""

    def __init__(self, draft: Draft, point: Point) -> None:
        self.draft, self.point, self.site, self.terms = draft, point, draft.run.moving, draft.estimates.terms
        self.rest = draft.site(point)
        self.coefficients: dict[str, Ratio] = {}
        self.losses: list[Ratio] = []

    def at_rest(self, value: Ratio) -> Ratio:
        return self.rest.read(self.draft.write(value))

    def include(self, value: Ratio) -> None:
        key, coefficient = self.terms.split(value)
        self.coefficients[key] = coefficient + self.coefficients.get(key, _ZERO)

    def add(self, function: sp.Expr, state: str, formula: sp.Expr, uptake: sp.Expr | None) -> None:
        """Add one state's slope times its rate."""
        flows = [c * self.terms.shapes[key] for key, c in self.terms.of(formula).items()]
        slope = self.site.partial(function, state)
        if uptake is None:
            pieces = [c * self.terms.shapes[key] for key, c in self.terms.of(self.draft.write(slope)).items()]
        else:
            ratio = self.site.read(uptake)
            weight = slope / (1 - 1 / ratio)
            pieces = [weight, -weight / ratio]
        own = sum((flow for flow in flows if self.terms.moves(flow) <= {state}), _ZERO)
        is_plain = all(self.terms.degree(self.terms.shapes[key]) <= 1 for key in self.terms.of(self.draft.write(own)))
        if self.point[state] != 0 and (uptake is not None or not is_plain):
            # The state's own growth falls as it rises, which makes a loss.
            self.losses.append(slope * (self.at_rest(own) - own))
            flows = [self.at_rest(own), *(flow for flow in flows if not self.terms.moves(flow) <= {state})]
        for product in (piece * flow for piece in pieces for flow in flows):
            if product:
                self.include(product)

    def _may_be(self, value: Ratio, signs: int) -> bool:
        formula = has_sign(self.draft.ring, value, signs)
        if formula is TRUE or formula is FALSE:
            return formula is TRUE
        return self.draft.seems_possible(formula, quick=True)

    def _desaturate(self) -> None:
        """A gain F that is concave in one ratio u is at most u + 1 - u/F. The difference is a loss."""
        for key, c in list(self.coefficients.items()):
            shape = self.terms.shapes[key]
            above = self.terms.moves(Ratio(shape.num))
            if self.terms.exponents(shape) is not None or not self.at_rest(shape) or not self._may_be(c, POSITIVE):
                continue
            for state in sorted(above):
                x = self.site.coordinates[state]
                if Ratio(shape.num).substituted(x.variables()[0], _ZERO):
                    continue
                size, u, ratio = c * self.at_rest(shape), x / self.rest.coordinates[state], shape / self.at_rest(shape)
                self.losses.append(size * (ratio - 1) * (u / ratio - 1))
                del self.coefficients[key]
                self.include(size * u)
                self.include(-size * u / ratio)
                break

    def _complete_squares(self) -> None:
        """A gain 2*P, with the terms P*u and P/u beside it, makes the loss P*(u - 1)**2/u."""
        ratios = [x / self.rest.coordinates[s] for s, x in self.site.coordinates.items() if self.point[s] != 0]
        for key, c in list(self.coefficients.items()):
            half = c * self.terms.shapes[key] / 2
            for u in ratios if self.terms.moves(half) else ():
                has_both = all(self.terms.split(half * power)[0] in self.coefficients for power in (u, 1 / u))
                if has_both and self._may_be(c, POSITIVE):
                    self.losses.append(half * (u - 1) ** 2 / u)
                    del self.coefficients[key]
                    self.include(half * u)
                    self.include(half / u)
                    break

    def certificate(self) -> Dissipation | None:
        self._desaturate()
        self._complete_squares()
        write, products = self.draft.write, []
        for key, c in self.coefficients.items():
            shape = self.terms.shapes[key]
            if not self.terms.moves(shape) or not c:
                continue
            if self._may_be(c, POSITIVE):
                return None
            if not self._may_be(c, NEGATIVE):
                continue
            if size := self.at_rest(shape):
                products.append((-c * size, self._powers(shape)))
            else:
                self.losses.append(-c * shape)
        bases = list(dict.fromkeys(base for _, powers in products for base in powers))
        ratios = [base / write(self.rest.read(base)) for base in bases]
        means = [Mean(write(weight), [powers.get(base, 0) for base in bases]) for weight, powers in products]
        return Dissipation(ratios, means, [write(loss) for loss in self.losses if loss])

    def _powers(self, shape: Ratio) -> dict[sp.Expr, int]:
        sides = ((shape.num, 1), (shape.den, -1))
        return {self.draft.write(Ratio(f)): side * power for p, side in sides for f, power in factors(p)[1]}
