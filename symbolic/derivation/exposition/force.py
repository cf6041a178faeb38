"""An endemic equilibrium through the force of infection, in which all its equations but one are linear."""

from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from symbolic.derivation.exposition.coordinates import Locator
from symbolic.derivation.exposition.glossary import Glossary
from symbolic.derivation.exposition.parts import Location, Names
from symbolic.derivation.exposition.scribe import Scribe
from symbolic.derivation.results import Equilibrium
from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE, ZERO
from symbolic.kernel.logic.formulas import both, has_sign
from symbolic.search.short_forms.rewriting import LONGEST, Aim
from symbolic.search.short_forms.sizes import size

_LONG, _MOST_STATES = 150, 10


class Force(NamedTuple):
    name: sp.Symbol
    formula: sp.Expr
    field: Names
    """The model's equations, with ``name`` for the force."""


def force_of(glossary: Glossary) -> Force | None:
    """A rate per capita at which a state is lost, if the model is linear once that rate has a name."""
    moving = [*glossary.states, *glossary.moving]
    name = next((sp.Symbol(x) for x in ("lambda", "phi", "psi", "theta") if x not in glossary.taken), None)
    losses = (-term / state for state, rate in glossary.field.items() for term in sp.Add.make_args(rate))
    for formula in losses if name is not None and len(glossary.states) <= _MOST_STATES else ():
        shape = formula.as_independent(*moving, as_Add=False)[1]
        if shape != 1 and not formula.could_extract_minus_sign():
            field = {
                state: sp.Add(
                    *(
                        term * name / formula
                        if _is_linear(term / shape, moving) and not _is_linear(term, moving)
                        else term
                        for term in sp.Add.make_args(rate)
                    )
                )
                for state, rate in glossary.field.items()
            }
            if all(
                _is_linear(rate, moving) and rate.free_symbols.isdisjoint(glossary.moving) for rate in field.values()
            ):
                return Force(name, formula, field) if field != glossary.field else None
    return None


def _is_linear(formula: sp.Expr, moving: list[sp.Symbol]) -> bool:
    return not any(formula.diff(x).has(*moving) for x in formula.free_symbols & set(moving))


class ByForce(Locator):
    """The scribe's frame has the force as a positive parameter. It is used where the coordinates are long."""

    def __init__(self, scribe: Scribe, equilibrium: Equilibrium, force: Force) -> None:
        super().__init__(scribe, equilibrium, is_alone=True)
        self.force = force

    def _as_derived(self) -> Location:
        e = self.e
        is_long = e.eliminants or sum(map(size, e.state.values())) > _LONG
        return (self._by_force() if is_long and not (e.free or self.region) else None) or super()._as_derived()

    def _by_force(self) -> Location | None:
        (name, formula, field), states = self.force, self.e.nonzero
        force = self.alphabet.letter(name, POSITIVE)
        rates = [self._opened(self.alphabet.read_open(self.scribe.here(field[state])), states) for state in states]
        gap = self._opened(force - self.alphabet.read(self.scribe.here(formula)), states)
        solved = self._by_cramer([rate for rate in rates if rate is not None])
        if gap is None or not solved:
            return None
        for state, value in solved.items():
            gap = gap.substituted(self.alphabet.letter(state).variables()[0], value)
        powers = self._powers(gap, name)
        if not powers:
            return None
        coordinates = self._in_order(solved, dict(zip(states, rates, strict=True)))
        location = Location(coordinates, self._proved_positivity(coordinates), (name,))
        found, given = self._with_polynomial(location, powers), self.given
        self.given = both(given, has_sign(self.checker.ring, self.checker.read(name - formula), ZERO))
        if not self._is_equivalent(replace(found, exists_if=location.exists_if)):
            self.given, self.checker.solved = given, None
            return None
        for symbol, value in (*coordinates.items(), (name, self.scribe.here(formula))):
            self.scribe.relate(symbol, value)
        return found

    def _by_cramer(self, rates: list[Ratio]) -> dict[sp.Symbol, Ratio]:
        indices = [self.alphabet.letter(state).variables()[0] for state in self.e.nonzero]
        matrix = [[rate.derivative(v) for v in indices] for rate in rates]
        if len(rates) != len(indices) or not (whole := Ratio.of(matrices.determinant(matrix))):
            return {}
        inflows = [
            rate - sum(x * self.alphabet.ring.generator(v) for x, v in zip(row, indices, strict=True))
            for rate, row in zip(rates, matrix, strict=True)
        ]
        solved = {
            state: matrices.determinant([[*row[:k], -b, *row[k + 1 :]] for row, b in zip(matrix, inflows, strict=True)])
            / whole
            for k, state in enumerate(self.e.nonzero)
        }
        return solved if all(value and len(value) <= LONGEST for value in solved.values()) else {}

    def _in_order(self, solved: dict[sp.Symbol, Ratio], rates: dict[sp.Symbol, Ratio | None]) -> Names:
        """Each coordinate from one equation and those before it, where that is shorter than its own formula."""
        waiting, found = dict(solved), Names()
        while waiting:
            forms, avoid = [], self.scribe.letters(waiting)
            for state, value in waiting.items():
                x = self.alphabet.letter(state)
                slopes = ((rate, rate.derivative(x.variables()[0])) for rate in rates.values() if rate)
                options = [x - rate / slope for rate, slope in slopes if self.alphabet.has_sign(slope)]
                forms += [(state, form) for form in (value, *options) if form and avoid.isdisjoint(form.variables())]
            state, form = min(forms, key=lambda pair: self.scribe.rewriter.cost(pair[1], Aim.SIGNED))
            found[state] = self.alphabet.write(self.scribe.rewriter.shortest([form], Aim.SIGNED, avoid))
            del waiting[state]
        return found

    def _proved_positivity(self, coordinates: Names) -> sp.Basic:
        """Without the coordinates that are proved positive for every force."""
        return self._positivity({state: x for state, x in coordinates.items() if self.checker.signs(x) != POSITIVE})
