"""An equilibrium's characteristic polynomial and Routh-Hurwitz conditions, in names for their coefficients."""

from collections.abc import Iterator
from itertools import count

import sympy as sp

from symbolic.derivation.results import Criterion, Equilibrium, Factor
from symbolic.kernel.algebra.matrices import hurwitz_matrix
from symbolic.model.formulas import J
from symbolic.render.content.equilibria import STABILITY
from symbolic.render.document import Block, Display, Inline, say
from symbolic.render.maths import names, tree
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import ZERO, Node, of, relation
from symbolic.render.text import listed

_SHORT, _LONG = 22, 70
_SMALL, _MANY_OPERATIONS = 4, 250


class Spectrum:
    """The root of a linear factor is named ``lambda1`` and so on; each other factor has a letter of its own."""

    def __init__(self, equilibrium: Equilibrium, notation: Notation) -> None:
        self.equilibrium, self.name = equilibrium, notation.label(equilibrium.name)
        self.variable = next(names.unused("lambda xi zeta", notation.taken))
        self.notation = notation.but(at_rest=True)
        letters, roots = names.unused("c b g h u w", notation.taken), count(1)
        self.factors: list[tuple[Factor, list[sp.Symbol]]] = []
        for factor in sorted(equilibrium.factors, key=lambda f: len(f.coefficients)):
            letter = "" if _is_linear(factor) else next(letters)
            symbols = [f"{letter}{k + 1}" for k in range(len(factor.coefficients))]
            self.factors.append((factor, sp.symbols(symbols if letter else [f"{self.variable}{next(roots)}"])))

    def polynomial(self, label: str) -> Iterator[Block]:
        show, x = self.notation, sp.Symbol(self.variable)
        parts, definitions = [], []
        for factor, symbols in self.factors:
            coefficients = [-symbols[0]] if _is_linear(factor) else symbols
            body = show.but(falling=self.variable)(sum(c * x**k for k, c in enumerate([*coefficients[::-1], 1])))
            body = tree.bracket(body) if len(self.factors) > 1 or factor.multiplicity > 1 else body
            parts.append(of("power", body, show(sp.Integer(factor.multiplicity))) if factor.multiplicity > 1 else body)
            values = factor.roots if _is_linear(factor) else self._coefficients(factor)
            definitions += [relation(show(s), show(value)) for s, value in zip(symbols, values, strict=True)]
        by_entries = any(self._coefficients(factor) != factor.coefficients for factor, _ in self.factors)
        ending = ", with, in terms of the Jacobian's entries there," if by_entries else ", with"
        yield say("At ", self.name, " the characteristic polynomial is ", tree.product(parts), ending)
        yield Display(definitions, label)
        for factor, symbols in self.factors:
            roots = [] if _is_linear(factor) else [*map(show, factor.roots)]
            if roots and max(map(width, roots)) < _SHORT and not any(_is_nested(root) for root in roots):
                yield say("The factor with ", show(symbols[0]), " has the roots ", *listed(roots), ".")

    def _coefficients(self, factor: Factor) -> tuple[sp.Expr, ...]:
        """Long ones, of a polynomial that does not factor, are written in the Jacobian's entries."""
        matrix, size = self.equilibrium.jacobian, len(factor.coefficients)
        if matrix is None or not matrix.rows == size <= _SMALL or sp.count_ops(factor.coefficients) < _MANY_OPERATIONS:
            return factor.coefficients
        general = sp.Matrix(size, size, lambda i, j: J[i + 1, j + 1] if matrix[i, j] != 0 else 0)
        return tuple(map(sp.expand, general.charpoly().all_coeffs()[1:]))

    def conditions(self, label: str, source: list[Inline]) -> Iterator[Block]:
        """``source`` says where the coefficients are given."""
        tests = [(c.holds, self._test(f, symbols, c)) for f, symbols in self.factors for c in f.criteria]
        if not tests:
            yield say("At ", self.name, " the conditions were not worked out.")
            return
        always, never = ([test for holds, test in tests if holds is truth] for truth in (sp.true, sp.false))
        prose: list[Inline] = ["At ", self.name, *source, ", stability requires ", *listed(t for _, t in tests), ". "]
        if never:
            prose += ["But ", never[0], " never holds. "]
        elif len(always) == len(tests):
            prose += ["This holds wherever ", self.name, " exists. "]
        elif always:
            prose += ["Of these, ", *listed(always), " always hold" + "s" * (len(always) == 1) + ". "]
        if self.equilibrium.stability == "conditional":
            yield say(*prose, "So, where it exists, ", self.name, " is stable exactly when")
            yield Display(self.stable_if(), label)
        else:
            yield say(*prose, "So ", self.name, f" is {STABILITY[self.equilibrium.stability]}.")
        yield from self._minors()

    def stable_if(self) -> list[Node]:
        """A condition that is very long is given by the names of the coefficients."""
        named = {c.holds: self._test(f, symbols, c) for f, symbols in self.factors for c in f.criteria}
        result = []
        for condition in sp.And.make_args(self.equilibrium.stable_if):
            is_long = condition.has(sp.Determinant) or width(self.notation(condition)) > _LONG
            result.append(named[condition] if condition in named and is_long else self.notation(condition))
        return sorted(result, key=width)

    def _test(self, factor: Factor, symbols: list[sp.Symbol], criterion: Criterion) -> Node:
        letter, k = criterion.name[0], int(criterion.name[2:-1])
        if letter == "M":
            return relation(self._minor(symbols, k), ZERO, ">")
        if letter == "C":
            return relation(self.notation(symbols[k - 1]), ZERO, "<" if _is_linear(factor) else ">")
        hurwitz = sp.ImmutableMatrix(hurwitz_matrix(symbols, k))
        return relation(self.notation(sp.expand(hurwitz.det()) if k <= 3 else sp.Determinant(hurwitz)), ZERO, ">")

    def _minor(self, symbols: list[sp.Symbol], k: int) -> Node:
        return names.name(f"{next(names.unused('M D', self.notation.taken))}{k}_{symbols[0].name[:-1]}")

    def _minors(self) -> Iterator[Block]:
        for factor, symbols in self.factors:
            minors = [criterion for criterion in factor.criteria if criterion.name.startswith("M")]
            if minors:
                yield say(
                    "A block of the Jacobian has no negative entry off its diagonal, so it is stable exactly when "
                    "these principal minors of its negative are positive:"
                )
                yield Display(
                    [relation(self._minor(symbols, int(m.name[2:-1])), self.notation(m.value)) for m in minors]
                )


def _is_nested(node: Node) -> bool:
    return any(part.kind == "root" and part.has("fraction") for part in node.walk())


def _is_linear(factor: Factor) -> bool:
    return len(factor.coefficients) == len(factor.roots) == 1
