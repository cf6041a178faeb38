"""A formula in the syntax of a paper file, term for term as it was printed. What has two readings is refused."""

import re
from collections.abc import Sequence
from typing import Protocol

from symbolic.formats.formula import MAX_LENGTH, shallow
from symbolic.formats.formulas import juxtaposition
from symbolic.formats.formulas.syntax import ambiguous
from symbolic.formats.manuscript.maths.brackets import outermost
from symbolic.formats.manuscript.maths.notation import FUNCTIONS, OVERLONG, STACKED
from symbolic.formats.manuscript.maths.symbols import Symbol, Token
from symbolic.model import limits
from symbolic.model.errors import InputError

_CLOSING = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
_STARTS = ("number", "symbol", r"\frac", *_CLOSING, *(f"\\{name}" for name in FUNCTIONS))
_END = Token("end", "", True)


class Meanings(Protocol):
    """What the symbols of a formula stand for."""

    def value(self, symbol: Symbol) -> str:
        """A formula that needs no brackets."""

    def call(self, symbol: Symbol, arguments: list[str]) -> str | None:
        """The value of ``symbol(arguments)``, or ``None`` if that is a product."""

    def spelt(self, symbol: Symbol) -> str:
        """The symbol as an argument that may never be used, as the ``t`` of ``x(t)`` is not."""


def translate(tokens: Sequence[Token], meanings: Meanings) -> str:
    reader = _Reader(tokens, meanings)
    with shallow():
        text = reader.sum()
    reader.expect("end")
    return text


def bracketed(text: str, signs: str = "[-+]") -> str:
    """``text`` in brackets, if it has one of these signs outside all brackets."""
    if len(text) > MAX_LENGTH:
        raise limits.too_large("written out, the formula has too many characters", MAX_LENGTH)
    return f"({text})" if any(outermost(text, signs)) else text


def atomic(text: str) -> str:
    return bracketed(text, "[-+*/^]")


class _Reader:
    def __init__(self, tokens: Sequence[Token], meanings: Meanings) -> None:
        self.tokens, self.meanings = tokens, meanings
        self.position = self.bars = 0

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[self.position + ahead] if self.position + ahead < len(self.tokens) else _END

    def take(self, *kinds: str) -> Token | None:
        token = self.peek()
        self.position += token.kind in kinds
        return token if token.kind in kinds else None

    def expect(self, kind: str) -> None:
        if not self.take(kind):
            raise self.unexpected()

    def unexpected(self) -> InputError:
        token = self.peek()
        if token.kind == "end":
            return InputError("the formula ends too soon")
        if token.kind == OVERLONG:
            return limits.too_large("the formula has too many characters", MAX_LENGTH // 10)
        causes = {
            r"\begin": "a definition by cases, or a matrix,",
            r"\int": "an integral",
            STACKED: "a fraction that is drawn over several lines",
            r"\sum": "a sum over an index",
        }
        return InputError(f"{causes.get(token.kind, repr(token.text))} cannot be read in a formula")

    def sum(self) -> str:
        sign = self.take("+", "-")
        text = "-" * bool(sign and sign.kind == "-") + self.term()
        while sign := self.take("+", "-"):
            text += f" {sign.kind} {self.term()}"
        if self.take(r"\over"):
            return f"{bracketed(text)}/{bracketed(self.sum(), '[-+*/]')}"
        return text

    def term(self) -> str:
        text = "*".join(self.run([]))
        while sign := self.take("·", "/", "."):
            if sign.kind != "/" and self.peek().kind in ("+", "-") and not text[-1].isdecimal():
                raise ambiguous("a star or a dot before a sign", "put the factor in brackets")
            negative, spaces = self.take("-"), list[bool]()
            factors = self.run(spaces)
            is_one_word = sign.is_spaced and not any(spaces)
            if sign.kind == "/" and len(factors) > 1 and not is_one_word:
                raise juxtaposition.after_division()
            operand = "-" * bool(negative) + "*".join(factors)
            text += f"/{bracketed(operand, '[-+*/]')}" if sign.kind == "/" else f"*{bracketed(operand)}"
        return text

    def run(self, spaces: list[bool]) -> list[str]:
        """Factors side by side. ``spaces`` is told whether a space parts each from the one before."""
        factors = [self.factor()]
        while self.peek().kind in _STARTS or (self.peek().kind == "|" and not self.bars):
            if self.peek().kind == "number" and (not self.peek().is_spaced or self.peek(1).kind not in _STARTS):
                raise ambiguous(f"the number {self.peek().text} after a factor", "write \\cdot before it")
            spaces.append(self.peek().is_spaced)
            factors.append(self.factor())
        return factors

    def factor(self) -> str:
        if self.peek().symbol == Symbol("e") and self.peek(1).kind == "^" and not self.is_whole_power():
            self.position += 2
            return f"exp({self.exponent()})"
        base = self.primary()
        if self.take("^"):
            power = f"{atomic(base)}^{atomic(self.exponent())}"
            is_time = [token.text for token in self.tokens[self.position : self.position + 3]] == ["(", "t", ")"]
            self.position += 3 * is_time  # as in x^2(t)
            return power
        return base

    def is_whole_power(self) -> bool:
        """Whether the ``e`` ahead is raised to a small whole number, and so is the author's own."""
        exponent = "".join(token.text for token in self.tokens[self.position + 2 : self.position + 5])
        return bool(re.match(r"[2-9]|\{[2-9]\}", exponent))

    def exponent(self) -> str:
        if self.peek().kind in _CLOSING:
            return self.only(self.group())
        sign = "-" if self.take("-") else ""
        token = self.take("number", "symbol")
        if token is None:
            return sign + self.primary()
        if sign and self.peek().kind in _STARTS and not self.peek().is_spaced:
            raise ambiguous("how far an exponent with no braces reaches", "put it in braces")
        return sign + (token.text if token.kind == "number" else self.meanings.value(token.symbol))

    def primary(self) -> str:
        if token := self.take("number"):
            return token.text + self.power_of_ten()
        if token := self.take("symbol"):
            return self.symbol(token.symbol)
        if self.take(r"\frac"):
            top, bottom = self.fraction()
            return f"{bracketed(top)}/{bracketed(bottom, '[-+*/]')}"
        if self.peek().kind in _CLOSING:
            return self.bracket()
        if self.take("|"):
            self.bars += 1
            inside = self.sum()
            self.bars -= 1
            self.expect("|")
            return f"Abs({inside})"
        if self.peek().kind[1:] in FUNCTIONS and self.peek().kind[0] == "\\":
            return self.function()
        raise self.unexpected()

    def power_of_ten(self) -> str:
        """The rest of a number such as ``2.5e-3``."""
        ahead = self.tokens[self.position : self.position + 3]
        found = re.fullmatch("[eE]([-+][0-9]+)", "".join(" " * token.is_spaced + token.text for token in ahead))
        self.position += 3 * bool(found)
        return f"*10^({int(found[1])})" if found else ""

    def bracket(self) -> str:
        is_invisible = self.peek().kind == "{"
        before = self.tokens[self.position - 1].kind if self.position else "+"
        inside = self.only(self.group())
        is_term = before in ("+", "=", *_CLOSING) and self.peek().kind in ("+", "-", "end", *_CLOSING.values())
        if is_invisible and bracketed(inside) != inside and not is_term:
            raise ambiguous("a sum between bare braces, which do not print,", "put it in brackets")
        return bracketed(inside) if is_invisible else atomic(inside)

    def only(self, items: list[str]) -> str:
        if len(items) > 1:
            raise InputError("a list stands where a formula should")
        return items[0]

    def group(self) -> list[str]:
        closing, bars = _CLOSING[self.peek().kind], self.bars
        self.position, self.bars = self.position + 1, 0
        items = [self.sum()]
        while self.take(","):
            items.append(self.sum())
        self.expect(closing)
        self.bars = bars
        return items

    def argument(self) -> str:
        """That of a LaTeX command."""
        if self.take("{"):
            inside = self.sum()
            self.expect("}")
            return inside
        if token := self.take("symbol"):
            return self.meanings.value(token.symbol)
        return self.primary()

    def fraction(self) -> tuple[str, str]:
        if self.peek().kind == "number" and len(digits := self.peek().text) == 2:  # as in \frac12
            self.position += 1
            return digits[0], digits[1]
        ahead = "".join(token.text for token in self.tokens[self.position : self.position + 14])
        if re.match(r"\{[d∂][^{}]*(?:\{[^{}]*\}[^{}]*)*\}\{(?:d[tτ]\}|∂)", ahead):
            raise InputError("a derivative stands in the formula")
        return self.argument(), self.argument()

    def symbol(self, symbol: Symbol) -> str:
        if self.peek().kind not in ("(", "[") or symbol == Symbol("e"):
            return self.meanings.value(symbol)
        start = self.position
        if self.peek(1).kind == "symbol" and self.peek(2).kind in (")", "]"):
            arguments, self.position = [self.meanings.spelt(self.peek(1).symbol)], start + 3
        elif self.peek(1).text == "t" and self.peek(2).kind == "-":
            raise InputError(f"{symbol.name}(t - ...) is a delay, which is not supported")
        else:
            arguments = self.group()
        if (value := self.meanings.call(symbol, arguments)) is not None:
            return value
        if len(arguments) > 1 or re.fullmatch(r"[0-9.]+", arguments[0]):
            raise InputError(f"the function {symbol.name}({', '.join(arguments)}) is not defined in the text")
        is_one_symbol = self.position == start + 3
        inside = self.meanings.value(self.tokens[start + 1].symbol) if is_one_symbol else atomic(arguments[0])
        return f"{self.meanings.value(symbol)}*{self.raised(inside)}"

    def raised(self, base: str) -> str:
        """A power after ``a(b + c)`` is the bracket's alone."""
        return f"{base}^{atomic(self.exponent())}" if self.take("^") else base

    def function(self) -> str:
        name = FUNCTIONS[self.peek().kind[1:]]
        self.position += 1
        if name == "sqrt" and self.peek().kind == "[":
            index = self.group()[0]
            return f"{atomic(self.argument())}^(1/{atomic(index)})"
        power = self.exponent() if self.take("^") else ""
        opening = self.peek().kind
        if opening in _CLOSING:
            arguments = self.group()
            if self.peek().kind == "^" and (opening != "{" or name != "sqrt"):
                raise ambiguous(f"{name}(x)^n", "add brackets")
        else:
            arguments = [self.factor()]
            if self.peek().kind in (*_STARTS, "/"):
                raise ambiguous(f"how far the argument of {name} reaches", "put it in brackets")
        if power and not power.isdecimal():
            raise ambiguous(f"this power on {name}", "add brackets")
        return f"{name}({', '.join(arguments)})" + f"^{power}" * bool(power)
