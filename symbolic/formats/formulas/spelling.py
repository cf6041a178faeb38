"""Formulas and conditions as text that the parser reads back to an equal object."""

import re
from decimal import Context, Decimal
from functools import lru_cache

import sympy as sp
from sympy.printing.str import StrPrinter

from symbolic.formats.formulas.building import FUNCTIONS
from symbolic.formats.formulas.tokens import KEYWORDS
from symbolic.model.joining import is_long

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_LONG = 10


def spell(part: sp.Basic) -> str:
    """``part`` in the syntax of a paper file.

    >>> x, y = sp.symbols("x y")
    >>> spell(sp.Ne(x, sp.E) | (x**2 > y))
    'x != exp(1) or x**2 > y'
    """
    return _Speller({"order": "none"} if is_long(part) else {}).doprint(part)


def spell_name(name: str) -> str:
    """A name as a key, between backquotes unless it is made of ASCII letters, digits and underscores."""
    return name if _IDENTIFIER.fullmatch(name) else f"`{name}`"


def spell_number(number: sp.Rational) -> str:
    """A rational as a decimal, where it has a short one, and as a fraction otherwise."""
    decimal = Context(prec=30).divide(Decimal(number.p), Decimal(number.q))
    if decimal.as_integer_ratio() != (number.p, number.q):
        return str(number)
    return f"{decimal:f}" if abs(decimal.adjusted()) < 7 else f"{decimal.normalize(Context(prec=30)):e}"


def _is_monomial(term: sp.Expr) -> bool:
    first, *rest = factors = sp.Mul.make_args(term)
    powers = rest if first.is_Integer else factors
    return all(x.is_Symbol or (x.is_Pow and x.base.is_Symbol and x.exp.is_Integer and x.exp.p > 0) for x in powers)


class _Spelt(sp.Symbol):
    """A part that has been spelt already."""


class _Speller(StrPrinter):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        name = symbol.name
        return f"`{name}`" if name in KEYWORDS or name in FUNCTIONS or name == "pi" else spell_name(name)

    def _print_Add(self, total: sp.Add, order: str | None = None) -> str:
        return _sum(total)

    def _print_Mul(self, product: sp.Mul) -> str:
        """``x**(-n)`` stays above the line: at x = 0 it can have a value where ``1/x**n`` has none."""
        powers = [part for part in product.args if part.is_Pow and not part.exp.is_Rational]
        if not any(power.exp.as_coeff_Mul()[0] < 0 for power in powers):
            return StrPrinter._print_Mul(self, product)
        return StrPrinter._print_Mul(self, product.xreplace({power: _Spelt(spell(power)) for power in powers}))

    def _print__Spelt(self, text: "_Spelt") -> str:
        return text.name

    def _print_Determinant(self, determinant: sp.Determinant) -> str:
        """Only results hold one; the parser does not read it."""
        rows = (f"[{', '.join(map(self._print, row))}]" for row in determinant.arg.tolist())
        return f"det([{', '.join(rows)}])"

    def _print_Exp1(self, _: sp.Basic) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, _: sp.Basic) -> str:
        return "1j"

    def _print_BooleanTrue(self, _: sp.Basic) -> str:
        return "true"

    def _print_BooleanFalse(self, _: sp.Basic) -> str:
        return "false"

    def _print_Relational(self, relation: sp.Basic) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_And(self, part: sp.And) -> str:
        return " and ".join(map(self._operand, part.args))

    def _print_Or(self, part: sp.Or) -> str:
        return " or ".join(map(self._operand, part.args))

    def _print_Not(self, part: sp.Not) -> str:
        return f"not ({self._print(part.args[0])})"

    def _operand(self, part: sp.Basic) -> str:
        return f"({self._print(part)})" if isinstance(part, sp.And | sp.Or) else self._print(part)


@lru_cache(maxsize=500)
def _sum(total: sp.Add) -> str:
    """A long polynomial keeps the order that it has, since sympy would take seconds to sort it."""
    if len(total.args) <= _LONG or not all(map(_is_monomial, total.args)):
        return StrPrinter._print_Add(_Speller(), total)
    spelt = {factor: spell(factor) for factor in {f for term in total.args for f in sp.Mul.make_args(term)}}
    terms = ("*".join(map(spelt.__getitem__, sp.Mul.make_args(term))) for term in total.args)
    signed = (f"- {t[1:].removeprefix('1*')}" if t.startswith("-") else f"+ {t}" for t in terms)
    return re.sub(r"^(?:\+|(-)) ", r"\1", " ".join(signed))
