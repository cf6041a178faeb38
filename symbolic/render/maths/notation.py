"""From sympy's formulas to trees, in the order that a mathematician writes them."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symbolic.model.formulas import Figure, Linearised, Sensitivity, diff
from symbolic.model.written import Written
from symbolic.render.maths import names, numbers, plain, tree
from symbolic.render.maths.tree import NOTHING, Node, atom, bracket, of, script, sign

T = TypeVar("T")
_NAMED = (sp.Symbol, AppliedUndef, sp.Indexed)
_FUNCTIONS = {"log": "ln", "Min": "min", "Max": "max"}


def _remembered(method: Callable[["Notation", sp.Expr], T]) -> Callable[["Notation", sp.Expr], T]:
    """Long formulas use the same few factors over and over, and share whole sums."""

    def remembering(notation: "Notation", part: sp.Expr) -> T:
        if (key := (method.__name__, part)) not in notation._known:
            notation._known[key] = method(notation, part)
        return notation._known[key]

    return remembering


@dataclass(frozen=True)
class Notation:
    """Call it on a formula, a condition or a matrix."""

    states: tuple[str, ...] = ()
    taken: frozenset[str] = frozenset()
    """Every name that the paper uses."""
    symbols: Mapping[str, str] = field(default_factory=dict)
    """The user's LaTeX for some names."""
    at_rest: bool = False
    """Whether a state stands for its coordinate at an equilibrium."""
    as_written: bool = False
    """Whether terms and factors keep the order that they have."""
    falling: str | None = None
    """A name by whose falling powers terms are ordered."""
    lookalikes: frozenset[str] = frozenset()
    """Definitions whose names, such as ``y_star``, would be set just as a coordinate is."""
    _known: dict[tuple[str, sp.Basic], Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def but(self, **changes: Any) -> "Notation":
        return replace(self, **changes)

    def label(self, text: str) -> Node:
        """A name that is never starred, such as an equilibrium's."""
        return names.from_latex(text, self.symbols[text]) if text in self.symbols else names.name(text)

    def name(self, text: str) -> Node:
        if text in self.lookalikes and text not in self.symbols:
            state = self.label(re.sub("_?star$", "", text))
            return atom(text, script(state, Node("upright", "def"), sign("*")))
        if text not in self.symbols and text.endswith("_star") and text.removesuffix("_star") in self.states:
            return names.starred(self.label(text.removesuffix("_star")))._replace(text=text)
        return names.starred(self.label(text)) if self.at_rest and text in self.states else self.label(text)

    def rate(self, node: Node) -> Node:
        """The time derivative."""
        d = Node("upright", "d")
        below = of("row", d, Node("letter", "t"))
        if node.kind == "atom":
            return atom(f"d{node.text}/dt", of("fraction", of("row", d, node), below))
        return of("row", atom("d/dt ", of("fraction", d, below)), bracket(node))

    def linearised(self, letter: str, *indices: object) -> Node:
        """``J[i,j]``, ``C[k]`` or ``H[k]``; in another face if the paper has a name that would look the same."""
        base = Node("letter", letter)
        if len(indices) == 1 and any(re.fullmatch(rf"{letter}_?[0-9]+", name) for name in self.taken):
            base = Node("accent", "mathcal", (base,))
        below = tree.joined((Node("number", str(index)) for index in indices), sign(","))
        return atom(f"{letter}[{','.join(map(str, indices))}]", script(base, below))

    def __call__(self, value: Any) -> Node:
        if isinstance(value, Figure):
            return numbers.figure(value.text)
        if isinstance(value, sp.MatrixBase):
            return tree.matrix(map(self, row) for row in value.tolist())
        if isinstance(value, sp.Determinant):
            return self(value.arg)._replace(text="|")
        if not isinstance(value, sp.Expr):
            return self._condition(value)
        return self._sum(value)

    @_remembered
    def _sum(self, value: sp.Expr) -> Node:
        if value.is_number and value.has(sp.Float):
            return numbers.rounded(value)
        terms = value.args if value.is_Add else [value]
        return tree.total(map(self._term, terms if self.as_written else self._ordered(terms)))

    def _condition(self, value: sp.Basic) -> Node:
        if isinstance(value, Relational):
            return tree.relation(self(value.lhs), self(value.rhs), "=" if value.rel_op == "==" else value.rel_op)
        if isinstance(value, sp.Not):
            return of("row", Node("function", "not"), bracket(self(value.args[0])))
        if not isinstance(value, sp.And | sp.Or):
            return Node("upright", str(value).lower())
        if isinstance(value, sp.And) and (chain := self._chain(value)):
            return chain
        parts = (bracket(self(part)) if isinstance(part, sp.And | sp.Or) else self(part) for part in value.args)
        return tree.joined(parts, Node("words", "and" if isinstance(value, sp.And) else "or"))

    def _chain(self, both: sp.And) -> Node | None:
        """``a < b < c``, if that is what ``both`` says."""
        if len(both.args) != 2 or not all(getattr(part, "rel_op", "=")[0] in "<>" for part in both.args):
            return None
        for low, high in (both.args, both.args[::-1]):
            if low.gts == high.lts and not low.gts.is_number:
                first, second = (sign("<" + part.rel_op[1:]) for part in (low, high))
                return of("row", self(low.lts), first, self(low.gts), second, self(high.gts))
        return None

    def _ordered(self, terms: Any) -> list[sp.Expr]:
        """By rising degree in the states, and opening with a positive term if there is one."""
        if len(terms) == 1:
            return list(terms)
        result = sorted(terms, key=self._term_order)
        first = next((k for k, term in enumerate(result) if not _is_negative(term)), 0)
        if not (self.falling and self._term_order(result[0])[0]):
            result.insert(0, result.pop(first))
        return result

    def _term_order(self, term: sp.Expr) -> tuple[Any, ...]:
        powers = [self._as_power(factor) for factor in sp.Mul.make_args(term) if not factor.is_Number]
        named = {name: k for name, k, _, _ in powers if name}
        degrees = [named.get(state, 0) + named.get(f"{state}_star", 0) for state in self.states]
        rest = sorted(order for _, _, order, _ in powers)
        leading = -named.get(self.falling or "", 0)
        is_complex = any(has_i for *_, has_i in powers)
        return leading, is_complex, sum(degrees), [-k for k in degrees], _is_negative(term), len(powers), rest

    @_remembered
    def _as_power(self, factor: sp.Expr) -> tuple[str, float, tuple[Any, ...], bool]:
        """The name and exponent, if it is a rational power of a name; its base's order; and whether it holds i."""
        base, k = factor.as_base_exp()
        name, exponent = (base.name, float(k)) if isinstance(base, _NAMED) and k.is_Rational else ("", 0.0)
        return name, exponent, self._factor_order(base), factor.has(sp.I)

    @_remembered
    def _factor_order(self, factor: sp.Expr) -> tuple[Any, ...]:
        """Numbers, Greek parameters, Latin parameters, their brackets, states, other brackets, and then functions."""
        base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
        if not isinstance(base, _NAMED):
            if base.is_Add and not base.is_number:
                is_constant = all(
                    symbol.name.removesuffix("_star") not in self.states for symbol in base.atoms(*_NAMED)
                )
                return 3 if is_constant else 5, len(base.args), ()
            return 0 if base.is_number and base is not sp.I else 6, len(base.args), ()
        state = base.name.removesuffix("_star")
        if state in self.states or base.name == self.falling:
            return 4, self.states.index(state) if state in self.states else len(self.states), ((0, base.name),)
        pieces = re.findall(r"[0-9]+|[A-Za-z]+|.", base.name)
        rank = 1 if pieces[0] in names.LETTERS else 2
        return rank, 0, tuple((len(piece), piece) if piece.isdecimal() else (0, piece.lower()) for piece in pieces)

    def _term(self, term: sp.Expr) -> tuple[bool, Node]:
        factors = list(self._factors(term))
        negative = bool(factors[0].is_Number and factors[0].is_negative)
        if negative:
            factors[0] = -factors[0]
        above, below = [], []
        for factor in factors if self.as_written else sorted(factors, key=self._factor_order):
            if factor.is_Rational and not self.as_written:
                above += [sp.Integer(factor.p)]
                below += [sp.Integer(factor.q)] * (factor.q > 1)
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                inverse = factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False)
                below += self._factors(inverse)
            else:
                above.append(factor)
        above = [factor for factor in above if factor is not sp.S.One]
        if below:
            return negative, of("fraction", self._product(above, alone=True), self._product(below, alone=True))
        return negative, self._product(above, alone=False)

    def _factors(self, term: sp.Expr) -> Iterator[sp.Expr]:
        for k, factor in enumerate(sp.Mul.make_args(term)):
            yield from self._factors(factor) if factor.is_Mul and not (k and _is_negative(factor)) else [factor]

    def _product(self, factors: list[sp.Expr], alone: bool) -> Node:
        return self(factors[0]) if alone and len(factors) == 1 else tree.product(map(self._factor, factors))

    @_remembered
    def _factor(self, factor: sp.Expr) -> Node:
        if isinstance(factor, _NAMED):
            return self.name(factor.name)
        if isinstance(factor, Written):
            return self._factor(factor.shown())
        if factor.is_Add or factor.is_Mul or _is_negative(factor):
            return bracket(self(factor))
        if factor.is_Number:
            return numbers.exact(factor) if factor.is_Rational else numbers.rounded(factor)
        if factor.is_Pow:
            return self._power(factor.base, factor.exp)
        if isinstance(factor, Linearised):
            return self.linearised(factor.letter, *factor.args)
        if isinstance(factor, sp.Determinant):
            return self(factor)
        if isinstance(factor, Sensitivity):
            return self._sensitivity(factor)
        if isinstance(factor, sp.Abs):
            return bracket(self(factor.args[0]), "|")
        if factor.args:
            function = type(factor).__name__
            return of("row", Node("function", _FUNCTIONS.get(function, function)), tree.vector(map(self, factor.args)))
        constants = {sp.I: numbers.IMAGINARY, sp.E: atom("exp(1)", Node("upright", "e"))}
        return constants.get(factor) or names.name(str(factor))

    def _sensitivity(self, part: Sensitivity) -> Node:
        """In plain text it is spelt as in a paper file."""
        body, parameter = map(self, part.args)
        if isinstance(part, diff):
            above, below = (of("row", sign("partial"), x) for x in (NOTHING, parameter))
            inline = of("fraction", of("row", sign("partial"), body), below)
            shape = inline if body.kind == "atom" else of("row", of("fraction", above, below), bracket(body))
        else:
            shape = of("row", script(Node("letter", "Upsilon"), parameter), bracket(body))
        return atom(f"{type(part).__name__}({plain.formula(body)}, {plain.formula(parameter)})", shape)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Node:
        body = self(base)
        if exponent == sp.S.Half:
            return of("root", body)
        raised = numbers.exact(exponent) if exponent.is_Rational else self(exponent)
        shape = body.parts[0] if body.kind == "atom" else NOTHING
        if shape.kind == "script" and shape.parts[2] == sign("*") and exponent.is_Integer and exponent > 0:
            return atom(f"{body.text}^{exponent}", script(shape.parts[0], shape.parts[1], of("row", sign("*"), raised)))
        is_raised = shape.kind == "script" and shape.parts[2] != NOTHING
        is_simple = body.kind in ("atom", "number", "bracket") and not is_raised and not base.is_Float
        return of("power", body if is_simple and (base.is_Integer or not base.is_Number) else bracket(body), raised)


def _is_negative(term: sp.Expr) -> bool:
    while term.is_Mul:
        term = term.args[0]
    return bool(term.is_Number and term.is_negative)
