"""What a LaTeX formula means, given the names in use. A reading that the names do not settle is refused."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from lark import Token

from symbolic.formats.formulas import juxtaposition
from symbolic.formats.formulas.building import ALIASES
from symbolic.formats.formulas.latex_grammar import structure
from symbolic.formats.formulas.latex_names import Resolver, Written
from symbolic.formats.formulas.latex_source import ACCENTS
from symbolic.formats.formulas.syntax import Node, Scope, ambiguous, chain, joined
from symbolic.model.errors import InputError

_RELATIONS = {"≤": "<=", "≥": ">=", "≠": "!="}
_LOGIC = {"listing": "and", "both": "and", "either": "or"}


def parse_latex(text: str, scope: Scope) -> Node:
    return _Reader(scope).read(structure(text))


@dataclass(frozen=True)
class _Factor:
    """One of the things that stand side by side. Its kind is a function, a bracket, or the kind of its node."""

    kind: str
    node: Node
    exponent: Node | None = None
    subscript: str = ""

    @property
    def whole(self) -> Node:
        return Node("power", (self.node, self.exponent)) if self.exponent else self.node


def _kind(part: Any) -> str:
    return part.type if isinstance(part, Token) else str(part.data)


class _Reader:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.resolver = Resolver(scope)

    def read(self, tree: Any) -> Node:
        kind, parts = _kind(tree), tree.children
        if kind == "sum":
            return self._sum(parts)
        if kind == "comparison":
            return chain([self.read(side) for side in parts[::2]], [_RELATIONS.get(s, str(s)) for s in parts[1::2]])
        nodes = tuple(self.read(part) for part in parts)
        if kind == "fraction":
            return Node("product", (Node("group", nodes[:1]), Node("inverse", nodes[1:])))
        if kind in ("partial", "operator"):
            return Node("call", nodes if kind == "partial" else nodes[::-1], "diff")
        if kind == "bracket":
            return Node("group", nodes)
        if kind == "root" and len(nodes) == 2:
            return Node("power", (nodes[1], Node("inverse", nodes[:1])))
        if kind in ("bars", "root"):
            return Node("call", nodes, "Abs" if kind == "bars" else "sqrt")
        return Node("not" if kind == "negated" else _LOGIC[kind], nodes)

    def _sum(self, parts: list[Any]) -> Node:
        terms, sign = [], "+"
        for part in parts:
            if isinstance(part, str):
                sign = part
            else:
                term = self._term(part.children)
                terms.append(Node("negative", (term,)) if sign == "-" else term)
        return joined("sum", terms)

    def _term(self, parts: list[Any]) -> Node:
        factors: list[Node] = []
        signs = ""
        for index, part in enumerate(parts):
            if isinstance(part, str):
                signs += part
                continue
            if signs in ("*+", "*-") and _kind(parts[index - 3].children[-1].children[-1]) != "NUMBER":
                raise ambiguous("a star or a dot before a sign", "write x^* for a star, or put the factor in brackets")
            run = self._run(part.children, operator_follows=index + 1 < len(parts))
            if "/" in signs and len(run) > 1:
                raise juxtaposition.after_division()
            run[0] = Node("negative", (run[0],)) if "-" in signs else run[0]
            factors += [Node("inverse", (run[0],))] if "/" in signs else run
            signs = ""
        return joined("product", factors)

    def _run(self, parts: list[Any], operator_follows: bool) -> list[Node]:
        pending = deque(factor for part in parts for factor in self._factors(part))
        nodes: list[Node] = []
        while pending:
            factor = pending.popleft()
            if factor.kind == "number" and nodes:
                raise ambiguous(
                    f"the number {factor.node.text} after a factor", "write \\cdot before it, or x_{12} and x^{12}"
                )
            if factor.kind == "number" and pending and _is_numeric_fraction(pending[0].node):
                raise ambiguous("a number before a fraction, a product or a mixed number,", "write \\cdot or +")
            if factor.kind == "function":
                nodes.append(self._call(factor, pending, operator_follows))
            else:
                nodes.append(self._before_bracket(factor, pending) if factor.kind == "name" else factor.whole)
        return nodes

    def _before_bracket(self, name: _Factor, pending: deque[_Factor]) -> Node:
        if not pending or pending[0].kind != "bracket":
            return name.whole
        bracket, text = pending[0], name.node.text
        inside = bracket.node.parts[0]
        indices = inside.parts if inside.kind == "and" else (inside,)
        if text in ("J", "C", "H") and not name.exponent and all(index.kind == "number" for index in indices):
            return replace(pending.popleft(), node=Node("index", indices, text)).whole
        if inside.kind == "and":
            raise InputError(f"{text}(..., ...) is not a known function; write it out")
        if juxtaposition.is_time_argument(text, bracket.node, self.scope):
            return replace(pending.popleft(), node=name.whole).whole
        juxtaposition.check_bracket(text, bracket.node, self.scope)
        return name.whole

    def _call(self, function: _Factor, pending: deque[_Factor], operator_follows: bool) -> Node:
        name = function.node.text
        if not pending or pending[0].kind == "function":
            raise InputError(f"\\{name} needs an argument in brackets")
        argument = pending.popleft()
        if argument.kind == "bracket" and argument.exponent:
            raise ambiguous(f"\\{name}(x)^n", f"write (\\{name}(x))^n or \\{name}(x^n)")
        node = self._before_bracket(argument, pending) if argument.kind == "name" else argument.whole
        if argument.kind != "bracket" and (pending[0].kind != "function" if pending else operator_follows):
            raise ambiguous(f"how far the argument of \\{name} reaches", "put it in brackets")
        inside = node.parts[0] if argument.kind == "bracket" else node
        call = Node("call", inside.parts if inside.kind == "and" else (inside,), ALIASES.get(name, name))
        if function.subscript:
            if name != "log" or not function.subscript.isdecimal():
                raise InputError(f"\\{name} takes no such subscript; only \\log has one, a whole number")
            base = Node("call", (Node("number", text=function.subscript),), "log")
            call = Node("product", (call, Node("inverse", (base,))))
        if function.exponent and function.exponent.kind != "number":
            raise ambiguous(f"this power on \\{name}", f"write (\\{name}(x))^n")
        return replace(function, node=call).whole

    def _factors(self, tree: Any) -> Iterator[_Factor]:
        primary, scripts, exponent = self._scripts(tree)
        kind = _kind(primary)
        if kind in ("LETTERS", "GREEK", "UPRIGHT"):
            word = primary.removeprefix("\\mathrm").strip("\\{} ")
            *before, last = self.resolver.stems(word, scripts) if kind == "LETTERS" else [word]
            if before and any(_kind(part) == "accent" for part in tree.children):
                raise ambiguous(f"one accent over {word}", "put it on each letter")
            yield from (self._symbol(Written(stem), None) for stem in before)
            yield self._symbol(scripts._replace(stem=last), exponent, upright=kind == "UPRIGHT")
        elif scripts.mark or (scripts.subscript and kind != "FUNCTION"):
            raise InputError("only a name can have a subscript, a star, a prime or an accent")
        elif kind == "FUNCTION":
            yield _Factor("function", Node("name", text=primary.strip("\\ ")), exponent, scripts.subscript)
        elif kind == "NUMBER":
            yield _Factor("number", Node("number", text=str(primary)), exponent)
        elif kind in ("fraction", "partial", "operator") and exponent:
            raise ambiguous("a power on a fraction", "put the fraction, or its numerator, in brackets")
        else:
            yield _Factor(kind, self.read(primary), exponent)

    def _scripts(self, factor: Any) -> tuple[Any, Written, Node | None]:
        """A factor's core, its subscript and mark, and its exponent; any of them may be under an accent."""
        primary, *scripts = factor.children
        marks = []
        while _kind(primary) == "accent":
            marks.append(ACCENTS[primary.children[0].strip("\\ ")])
            primary, *inner = primary.children[1].children
            scripts = inner + scripts
        marks += ["star" * s.count("*") or "prime" for s in scripts if _kind(s) in ("STARS", "PRIME")]
        subscripts = [script[2:-1] for script in scripts if _kind(script) == "SUBSCRIPT"]
        exponents = [self.read(script.children[0]) for script in scripts if _kind(script) == "power"]
        if len(subscripts) > 1 or len(exponents) > 1:
            raise ambiguous("a double subscript or power", "add braces or brackets")
        for exponent in exponents:
            if exponent.text == "0" or (exponent.kind == "group" and exponent.parts[0].kind == "number"):
                raise ambiguous("a superscript such as 0 or (1), a label or a power,", "use a subscript for a label")
        return primary, Written("", "".join(subscripts), "".join(marks)), exponents[0] if exponents else None

    def _symbol(self, symbol: Written, exponent: Node | None, upright: bool = False) -> _Factor:
        if symbol == Written("e") and (upright or (exponent and self._is_exponential(exponent))):
            return _Factor("call", Node("call", (exponent or Node("number", text="1"),), "exp"))
        if symbol == Written("pi") and "pi" not in self.scope.names:
            return _Factor("constant", Node("constant", text="pi"), exponent)
        return _Factor("name", Node("name", text=self.resolver.name(symbol)), exponent)

    def _is_exponential(self, exponent: Node) -> bool:
        """Whether ``e^{exponent}`` is the exponential function rather than a power of the user's ``e``."""
        declared, whole = "e" in self.scope.names, exponent.kind == "number" and exponent.text.isdecimal()
        if declared != whole:
            raise ambiguous(
                "e^{...}, the exponential or a power of a parameter e,", "write \\exp(...) or (e)^{...} to say which"
            )
        return not declared


def _is_numeric_fraction(node: Node) -> bool:
    return node.kind == "product" and all(part.parts and part.parts[0].kind == "number" for part in node.parts)
