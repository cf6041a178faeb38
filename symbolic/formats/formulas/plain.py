"""A precedence parser for formulas and conditions in sympy's syntax, with the liberties of quick typing."""

import re

from symbolic.formats.formulas import juxtaposition
from symbolic.formats.formulas.building import ALIASES, FUNCTIONS
from symbolic.formats.formulas.syntax import Node, Scope, ambiguous, chain, excerpt, joined
from symbolic.formats.formulas.tokens import Token, tokenize
from symbolic.model import limits
from symbolic.model.errors import InputError

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_COMPARISONS = ("<", "<=", ">", ">=", "=", "!=")
_FACTOR_STARTS = ("name", "quoted", "√", *_CLOSING)
_INDICES = re.compile(r"\[\s*-?[0-9]+\s*(,\s*-?[0-9]+\s*)*\]")


class Parser:
    """Each method reads one level of precedence, from the loosest to the tightest."""

    def __init__(self, text: str, scope: Scope) -> None:
        self.text, self.scope = text, scope
        self.tokens = tokenize(text, scope)
        self.position = self.depth = 0

    def parse(self) -> Node:
        tree = self.logic()
        self.expect("end")
        return tree

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *kinds: str) -> Token | None:
        token = self.tokens[self.position]
        if token.kind not in kinds:
            return None
        self.position += 1
        return token

    def expect(self, kind: str) -> None:
        if not self.take(kind):
            raise self.unexpected(f"; expected {kind!r}" if kind != "end" else "")

    def unexpected(self, hint: str = "") -> InputError:
        token = self.next
        if token.kind == "end":
            return InputError(f"the formula {excerpt(self.text)} ends too soon{hint}")
        near = excerpt(self.text[max(token.start - 20, 0) : token.start + 20])
        if token.kind == "," and re.fullmatch(r"[0-9],[0-9]", self.text[token.start - 1 : token.start + 2]):
            return ambiguous(f"the comma in {near}", "write a decimal point for a decimal comma, and 1000 for 1,000")
        return InputError(f"unexpected {excerpt(token.text)} in {near}{hint}")

    def logic(self) -> Node:
        alternatives: list[list[Node]] = [[]]
        while True:
            negations = 0
            while self.take("not"):
                negations += 1
            sides, signs = [self.sum()], []
            while sign := self.take(*_COMPARISONS):
                signs.append(sign.kind)
                sides.append(self.sum())
            part = chain(sides, signs) if signs else sides[0]
            for _ in range(negations and 2 - negations % 2):
                part = Node("not", (part,))
            alternatives[-1].append(part)
            if self.take("or"):
                alternatives.append([])
            elif not self.take("and"):
                return joined("or", [joined("and", parts) for parts in alternatives])

    def sum(self) -> Node:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign.kind == "+" else Node("negative", (self.product(),)))
        return joined("sum", terms)

    def product(self) -> Node:
        factors = [self.factor()]
        while True:
            if sign := self.take("*", "/"):
                factors.append(self.factor() if sign.kind == "*" else Node("inverse", (self.factor(),)))
            elif self.next.kind in _FACTOR_STARTS:
                self.check_unsigned_product(factors[-1])
                factors.append(self.factor())
            else:
                return joined("product", factors)

    def check_unsigned_product(self, left: Node) -> None:
        left = left.parts[0] if left.kind == "negative" else left
        if left.kind == "inverse":
            raise juxtaposition.after_division()
        if left.kind == "power" and self.tokens[self.position - 1].kind != "raised":
            base, exponent = left.parts
            if exponent.kind not in ("number", "group") or base.kind == "number" or base.text == "e":
                raise ambiguous("a product with no sign after a power, as in a^b c,", "write a^(b*c) or a^b*c")

    def factor(self) -> Node:
        """A power, with any signs before it."""
        self.depth += 1
        if self.depth > limits.DEPTH:
            raise limits.too_large("the formula is nested too deeply", limits.DEPTH)
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign.kind == "-"
        node = self.power(self.atom())
        self.depth -= 1
        return Node("negative", (node,)) if negative else node

    def power(self, base: Node) -> Node:
        if raised := self.take("raised"):
            return Node("power", (base, Parser(raised.text, self.scope).parse()))
        return Node("power", (base, self.factor())) if self.take("^") else base

    def atom(self) -> Node:
        if token := self.take(*_CLOSING):
            inside = self.logic()
            self.expect(_CLOSING[token.kind])
            return Node("group", (inside,))
        if token := self.take("number", "imaginary"):
            return Node(token.kind, text=token.text)
        if token := self.take("true", "false"):
            return Node("truth", text=token.kind)
        if token := self.take("quoted"):
            return Node("name", text=token.text)
        if token := self.take("name"):
            return self.named(token.text)
        if self.take("√"):
            return self.call("sqrt")
        raise self.unexpected()

    def named(self, name: str) -> Node:
        bracket = self.next.kind in _CLOSING
        if name in ("J", "C", "H") and _INDICES.match(self.text, self.next.start):
            return Node("index", self.arguments(), name)
        if name in FUNCTIONS and (bracket or name not in self.scope.names):
            return self.call(name)
        if name in ALIASES and bracket and name not in self.scope.names:
            return self.call(ALIASES[name])
        if name == "pi" and name not in self.scope.names:
            return Node("constant", text=name)
        if bracket:
            self.check_bracket(name)
        return Node("name", text=name)

    def check_bracket(self, name: str) -> None:
        """Look at the bracket after a name, and pass over it if it is a state's ``(t)``."""
        start = self.position
        bracket = Node("group", (self.outline(),))
        if juxtaposition.is_time_argument(name, bracket, self.scope):
            self.position = start + 3
        else:
            juxtaposition.check_bracket(name, bracket, self.scope)

    def outline(self) -> Node:
        """The bracket ahead, as far as its first token and whether it is a sum; reading it whole twice is costly."""
        first, depth = self.tokens[self.position + 1], 0
        head = Node(first.kind, text=first.text)
        for index in range(self.position, len(self.tokens)):
            kind = self.tokens[index].kind
            depth += (kind in _CLOSING) - (kind in _CLOSING.values())
            if depth == 1 and kind in ("+", "-") and index > self.position + 1:
                return Node("sum", (head if index == self.position + 2 else Node("product"),))
            if depth == 0:
                return head if index == self.position + 2 else Node("product")
        return Node("sum", (head,))

    def call(self, function: str) -> Node:
        if self.next.kind not in _CLOSING:
            raise InputError(f"{function} needs brackets round its argument, as in {function}(x)")
        return Node("call", self.arguments(), function)

    def arguments(self) -> tuple[Node, ...]:
        closing = _CLOSING[self.next.kind]
        self.position += 1
        arguments = [self.logic()]
        while self.take(","):
            arguments.append(self.logic())
        self.expect(closing)
        return tuple(arguments)
