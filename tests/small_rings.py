"""Rings, polynomials and obligations written as text."""

import sympy as sp
from sympy.core.relational import Relational

from symbolic.formats.formula import parse_condition, parse_formula
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ANY, NONNEGATIVE, POSITIVE, RELATIONS
from symbolic.kernel.algebra.translation import Reader
from symbolic.kernel.logic.formulas import Obligation, all_of
from symbolic.kernel.logic.statements import Statement


class Space:
    """A ring with the named variables, in this order: the real, the positive, the non-negative."""

    def __init__(self, real="", positive="", nonnegative=""):
        self.ring = Ring()
        for names, domain in ((real, ANY), (positive, POSITIVE), (nonnegative, NONNEGATIVE)):
            for name in names.split():
                self.ring.add(name, domain)
        self.symbols = [sp.Symbol(name) for name in self.ring.indices]
        self._reader = Reader(self.ring, lambda symbol: self.ring.generator(self.ring.indices[symbol.name]))

    def read(self, formula):
        value = self._reader(parse_formula(formula) if isinstance(formula, str) else sp.sympify(formula))
        return value.widened(len(self.ring))

    def poly(self, formula):
        return self.read(formula).num

    def sympy(self, p):
        """A polynomial in the named variables, by way of its terms alone."""
        return sp.Add(*(sp.Rational(str(c)) * sp.Mul(*map(pow, self.symbols, map(int, m))) for m, c in p.terms()))

    def statement(self, condition):
        condition = parse_condition(condition) if isinstance(condition, str) else condition
        if isinstance(condition, Relational):
            gap = self.read(condition.lhs) - self.read(condition.rhs)
            return Statement.sign(self.ring, gap, RELATIONS[condition.rel_op])
        return (Statement.all if isinstance(condition, sp.And) else Statement.some)(map(self.statement, condition.args))

    def obligation(self, *conditions):
        return Obligation(self.ring, all_of([self.statement(condition).holds for condition in conditions]))


def random_polynomial(random, symbols, terms=4, degree=2):
    """A sympy polynomial that is not constant."""
    while True:
        monomials = (sp.Mul(*random.choices([1, *symbols], k=degree)) for _ in range(terms))
        total = sp.Add(*(random.choice([-3, -2, -1, 1, 2, 3]) * monomial for monomial in monomials))
        if total.free_symbols:
            return total
