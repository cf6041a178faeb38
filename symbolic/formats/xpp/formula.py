"""Formulas by XPPAUT's rules. Case does not count, and every operator groups from the left, on one of three levels:
``+ - |``, then ``* / &`` and a leading minus, and tightest ``^`` and the comparisons."""

import re
from collections.abc import Callable
from typing import Protocol

import sympy as sp

from symbolic.formats.formulas.building import exact
from symbolic.formats.formulas.syntax import ambiguous, excerpt
from symbolic.formats.formulas.tokens import NUMBER
from symbolic.formats.switches import as_condition, indicator
from symbolic.model import limits
from symbolic.model.errors import InputError

_TOKEN = re.compile(rf"{NUMBER}|[a-z_]\w*'?|\*\*|[<>=!]=|.")
_COMPARISONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "==": sp.Eq, "!=": sp.Ne}
_PLAIN = "exp log sin cos tan sinh cosh tanh asin acos atan sqrt"
_FUNCTIONS: dict[str, tuple[int, Callable[..., sp.Expr]]] = {
    **{name: (1, getattr(sp, name)) for name in _PLAIN.split()},
    "ln": (1, sp.log),
    "log10": (1, lambda u: sp.log(u) / sp.log(10)),
    "abs": (1, sp.Abs),
    "flr": (1, sp.floor),
    "min": (2, sp.Min),
    "max": (2, sp.Max),
    "mod": (2, lambda u, v: u - v * sp.floor(u / v)),
    "heav": (1, lambda u: indicator(u >= 0)),
    "sign": (1, lambda u: sp.Piecewise((-1, u < 0), (1, u > 0), (0, True))),
    "not": (1, lambda u: indicator(~as_condition(u))),
}
_UNSUPPORTED = {
    "noise": "ran normal poisson",
    "a delay": "delay del_shft",
    "an array operation": "shift ishift sum",
    "a special function": "atan2 erf erfc besselj bessely besseli lgamma",
}


class Names(Protocol):
    """What a file gives meaning to. Names are in lower case."""

    def name(self, key: str) -> sp.Expr: ...
    def call(self, key: str, arguments: list[sp.Expr]) -> sp.Expr: ...
    def obstacle(self, cause: str) -> sp.Expr: ...
    def doubt(self, cause: str) -> None: ...


def parse_xpp(text: str, names: Names, local: dict[str, sp.Expr]) -> sp.Expr:
    """``local`` holds the arguments of the function whose body this is."""
    parser = _Parser("".join(text.lower().split()), names, local)
    if re.search(r"\bint[\[{]", parser.text):
        return names.obstacle("an integral equation (int) is not supported")
    formula = parser.sum()
    parser.expect("")
    return formula


class _Parser:
    def __init__(self, text: str, names: Names, local: dict[str, sp.Expr]) -> None:
        self.text, self.names, self.local = text, names, local
        self.tokens, self.depth = ["", *reversed(_TOKEN.findall(text))], 0
        self.is_comparison = False
        """Whether the operand that was read last is a comparison without brackets."""

    def take(self, *tokens: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in tokens else None

    def expect(self, token: str) -> None:
        if self.take(token) is None:
            raise self.unexpected()

    def unexpected(self) -> InputError:
        token = self.tokens[-1]
        if not token:
            return InputError(f"the formula {excerpt(self.text)} ends too soon")
        hint = "; XPPAUT needs the sign * in a product" if token[0].isalnum() or token == "(" else ""
        return InputError(f"unexpected {excerpt(token)} in {excerpt(self.text)}{hint}")

    def sum(self) -> sp.Expr:
        self.depth += 1
        if self.depth > limits.DEPTH:
            raise limits.too_large("the formula is nested too deeply", limits.DEPTH)
        terms = [self.product()]
        while sign := self.take("+", "-", "|"):
            if sign == "|":
                terms = [indicator(as_condition(sp.Add(*terms)) | as_condition(self.product()))]
            else:
                term = self.operand_of_arithmetic(self.product)
                terms.append(term if sign == "+" else -term)
        self.depth -= 1
        self.is_comparison = False
        return limits.apply(sp.Add, terms)

    def product(self) -> sp.Expr:
        factors = self.signed_power()
        while sign := self.take("*", "/", "&"):
            if sign == "&":
                factors = [indicator(as_condition(sp.Mul(*factors)) & as_condition(sp.Mul(*self.signed_power())))]
            else:
                factor = self.operand_of_arithmetic(lambda: sp.Mul(*self.signed_power()))
                factors.append(factor if sign == "*" else limits.apply(sp.Pow, [factor, sp.S.NegativeOne]))
        return limits.apply(sp.Mul, factors)

    def operand_of_arithmetic(self, read: Callable[[], sp.Expr]) -> sp.Expr:
        follows_comparison = self.is_comparison
        operand = read()
        if follows_comparison or self.is_comparison:
            self.names.doubt(f"as in XPPAUT, a comparison binds tighter than arithmetic in {excerpt(self.text)}")
        return operand

    def signed_power(self) -> list[sp.Expr]:
        signs = []
        while sign := self.take("+", "-"):
            signs += [sp.S.NegativeOne] * (sign == "-")
        result, is_comparison = self.atom(), False
        while operator := self.take("^", "**", *_COMPARISONS):
            is_negative = self.take("-")
            right = -self.atom() if is_negative else self.atom()
            if is_negative and self.tokens[-1] in ("^", "**"):
                raise ambiguous("a^-b^c", "add brackets")
            is_comparison = operator in _COMPARISONS
            result = limits.apply(_COMPARISONS.get(operator, sp.Pow), [result, right])
            result = indicator(result) if is_comparison else result
        self.is_comparison = is_comparison
        return [*signs, result]

    def atom(self) -> sp.Expr:
        token = self.tokens[-1]
        if token == "(":
            return self.arguments(1, "a bracket")[0]
        if re.fullmatch(NUMBER, token):
            return exact(self.tokens.pop())
        if not re.match(r"[a-z_]", token):
            raise self.unexpected()
        self.tokens.pop()
        if self.tokens[-1] == "(":
            return self.call(token)
        return self.local[token] if token in self.local else self.names.name(token)

    def call(self, name: str) -> sp.Expr:
        if name == "if":
            parts = self.arguments(1, name)
            for word in ("then", "else"):
                self.expect(word)
                parts += self.arguments(1, word)
            return sp.Piecewise((parts[1], as_condition(parts[0])), (parts[2], True))
        for what, names in _UNSUPPORTED.items():
            if name in names.split():
                self.skip_brackets()
                if name == "sum" and self.take("of"):
                    self.skip_brackets()
                return self.names.obstacle(f"{what} ({name}) is not supported")
        if name not in _FUNCTIONS:
            return self.names.call(name, self.arguments(None, name))
        count, function = _FUNCTIONS[name]
        return limits.apply(function, self.arguments(count, name))

    def arguments(self, count: int | None, what: str) -> list[sp.Expr]:
        self.expect("(")
        found = [self.sum()]
        while self.take(","):
            found.append(self.sum())
        self.expect(")")
        if count not in (None, len(found)):
            raise InputError(f"{what} takes {count} here, not {len(found)} (a decimal takes a point, not a comma)")
        return found

    def skip_brackets(self) -> None:
        self.expect("(")
        depth = 1
        while depth:
            if not self.tokens[-1]:
                raise self.unexpected()
            depth += {"(": 1, ")": -1}.get(self.tokens.pop(), 0)
