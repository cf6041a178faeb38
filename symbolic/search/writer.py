"""From the rational functions of a ring to sympy expressions, written as an author would."""

from collections.abc import Mapping
from functools import cmp_to_key
from itertools import compress, count
from typing import Any

import sympy as sp

from symbolic.kernel.algebra.functions import OPEN, TESTS
from symbolic.kernel.algebra.polynomials import (
    Identity,
    Poly,
    UnableError,
    coefficients,
    degree,
    factors,
    text,
    variables,
)
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, POSITIVE
from symbolic.kernel.algebra.translation import sympy_rational
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Sign, conjuncts
from symbolic.model.formulas import Linearised, names_in
from symbolic.model.joining import joined


class Writer:
    """Writes in plain symbols; ``names`` overrides what a variable is.

    ``negative`` holds, as text, factors that are known to be negative, which are then written the other way round.
    """

    def __init__(self, ring: Ring, names: Mapping[int, sp.Expr] | None = None) -> None:
        self.ring = ring
        self.negative: set[str] = set()
        self._variables = dict(names or {})
        self._abbreviations: list[tuple[set[int], list[tuple[int, Ratio]]]] = []
        self._written: dict[Identity, sp.Expr] = {}

    def abbreviate(self, name: sp.Expr, value: Ratio) -> None:
        """Use ``name`` for ``value`` wherever that makes a polynomial shorter."""
        short = self.ring.add(f"abbreviation#{len(self.ring)}", ANY)
        self._variables[short.variables()[0]] = name
        relation = (value - short).num
        linear = ((v, coefficients(relation, v)) for v in value.variables() if degree(relation, v) == 1)
        solved = sorted(((v, Ratio(-b, a)) for v, (b, a) in linear), key=lambda pair: len(pair[1].den))
        self._abbreviations.append((set(value.variables()), solved[:2]))

    def shortened(self, p: Poly) -> Poly:
        for needed, ways in self._abbreviations if len(p) <= 300 else ():
            if needed.issubset(variables(p)):
                forms = (Ratio(p).substituted(v, value) for v, value in ways)
                p = min([p, *(form.num for form in forms if form.den.is_one())], key=len)
        return p

    def variable(self, v: int) -> sp.Expr:
        if v not in self._variables:
            name, atom = self.ring.variables[v].name, self.ring.variables[v].atom
            self._variables[v] = (
                _atom(atom.function, [*map(self, atom.arguments)], atom.option) if atom else sp.Symbol(name)
            )
        return self._variables[v]

    def expanded(self, p: Poly) -> sp.Expr:
        key = Identity(p)
        if key not in self._written:
            used = {v: self.variable(v) for v in variables(p)}
            products = [
                (sympy_rational(c), [(used[v], int(m[v])) for v in compress(count(), m)])
                for m, c in zip(p.monoms(), p.coeffs(), strict=True)
            ]
            if len(p) > 8 and len({x for x in used.values() if x.is_Symbol}) == len(used):
                self._written[key] = _sorted_sum(products)
            else:
                total = sp.Add(*(sp.Mul(c, *(x**e for x, e in powers)) for c, powers in products))
                self._written[key] = _joined_logarithms(total)
        return self._written[key]

    def collected(self, p: Poly, v: int) -> sp.Expr:
        """``p`` by powers of one variable."""
        return sp.Add(*(self(Ratio(part)) * self.variable(v) ** k for k, part in enumerate(coefficients(p, v))))

    def relation(self, p: Poly, relation: str = ">") -> sp.Basic:
        """That ``p`` stands in this relation to zero, with no negative term on either side."""
        p = self.shortened(p)
        if relation == ">" and (bound := self._as_bound(p)) is not None:
            return bound
        left = p.context().from_dict({p.monomial(k): c for k, c in enumerate(p.coeffs()) if c > 0})
        return sp.Rel(self(Ratio(left)), self(Ratio(left - p)), relation, evaluate=False)

    def _as_bound(self, p: Poly) -> sp.Basic | None:
        """``p > 0`` solved for its one positive variable, if it is a power of that against a long number."""
        used = variables(p)
        if len(used) != 1 or len(p) != 2 or self.ring.domains[used[0]] != POSITIVE:
            return None
        constant, *lower, leading = coefficients(p, used[0])
        limit = -constant.leading_coefficient() / leading.leading_coefficient() if constant else None
        if limit is None or limit < 0 or limit.height_bits() < 16:
            return None
        root = sp.Pow(sympy_rational(limit), sp.Rational(1, len(lower) + 1), evaluate=not lower)
        return sp.Rel(self.variable(used[0]), root, ">" if leading.leading_coefficient() > 0 else "<", evaluate=False)

    def __call__(self, value: Ratio) -> sp.Expr:
        """``value`` factored, with no minus sign in front that a difference could absorb."""
        if not value:
            return sp.S.Zero
        (top, above), (bottom, below) = factors(value.num), factors(value.den)
        number, flexible = top / bottom, []
        found: list[tuple[Poly, int]] = []
        for factor, exponent in (*above, *((factor, -exponent) for factor, exponent in below)):
            is_known, short = bool(self.negative) and text(factor) in self.negative, self.shortened(factor)
            if is_known or 2 * sum(c < 0 for c in short.coeffs()) > len(short):
                number, short = number * (-1) ** abs(exponent), -short
            flexible += [len(found)] if exponent % 2 and not is_known and min(short.coeffs()) < 0 else []
            found.append((short, exponent))
        if number < 0 and flexible:
            number, found[flexible[0]] = -number, (-found[flexible[0]][0], found[flexible[0]][1])
        return sp.Mul(sympy_rational(number), *(self.expanded(factor) ** exponent for factor, exponent in found))


def _sorted_sum(products: list[tuple[sp.Rational, list[tuple[sp.Symbol, int]]]]) -> sp.Expr:
    """What ``sympy.Add`` makes of distinct monomials. Sorting by ranks is some ten times faster than its own sort."""
    powers = {pair: pair[0] ** pair[1] for pair in {pair for _, pairs in products for pair in pairs}}
    ordered = sorted({*powers.values(), *(c for c, _ in products)}, key=cmp_to_key(sp.Basic.compare))
    rank = {part: k for k, part in enumerate(ordered)}
    ranks = {pair: rank[power] for pair, power in powers.items()}
    rows = [[rank[c]] * (c != 1 or not pairs) + sorted(map(ranks.__getitem__, pairs)) for c, pairs in products]
    rows.sort(key=lambda row: (len(row), row))
    return joined(sp.Add, tuple(joined(sp.Mul, tuple(ordered[k] for k in row)) for row in rows))


def _joined_logarithms(total: sp.Expr) -> sp.Expr:
    """With ``c*log(a) - c*log(b)`` as ``c*log(a/b)``."""
    if not total.is_Add or not total.has(sp.log):
        return total
    arguments: dict[sp.Expr, sp.Expr] = {}
    rest = []
    for term in total.args:
        weight, logarithm = term.as_independent(sp.log, as_Add=False)
        if isinstance(logarithm, sp.log):
            side = -1 if weight.could_extract_minus_sign() else 1
            arguments[side * weight] = arguments.get(side * weight, 1) * logarithm.args[0] ** side
        else:
            rest.append(term)
    return sp.Add(*rest, *(weight * sp.log(argument) for weight, argument in arguments.items()))


def _atom(function: str, arguments: list[sp.Expr], option: Any) -> sp.Expr:
    if function == "pi":
        return sp.pi
    if function in ("root", "pow"):
        return arguments[0] ** (sp.Rational(1, option) if option else arguments[1])
    if function == "abs":
        return sp.Abs(*arguments, evaluate=False)
    if function in ("kink", *OPEN, *TESTS):
        raise UnableError("a quantity here has no formula")
    return getattr(sp, function)(*arguments)


def writer_for(frame: Frame, abbreviations: Mapping[str, sp.Expr] | None = None) -> Writer:
    """A writer that knows the signs in the standing assumptions, and uses short abbreviations of parameters."""
    write, site = Writer(frame.ring), Site(frame, {})
    for fact in conjuncts(frame.admissible):
        if isinstance(fact, Sign) and fact.signs in (POSITIVE, NEGATIVE):
            content, found = factors(fact.poly)
            if len(found) == 1 and (content > 0) == (fact.signs == NEGATIVE):
                write.negative.add(str(found[0][0]))
    for name, formula in (abbreviations or {}).items():
        if names_in(formula) <= frame.parameters.keys() and not formula.has(Linearised):
            value = site.read(formula)
            if 1 < len(value.num) <= 8 and value.den.is_one():
                write.abbreviate(sp.Symbol(name), value)
    return write
