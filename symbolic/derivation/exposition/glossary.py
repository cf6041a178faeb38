"""The names that shorten a model's formulas: the paper's own, and new ones for the sums of rates that recur."""

import re
from collections.abc import Iterator, Mapping
from itertools import count

import sympy as sp

from symbolic.derivation.exposition.plain import free_letters, names_of
from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.model.formulas import Linearised, Sensitivity, names_in
from symbolic.model.paper import Paper
from symbolic.model.written import simplified


class Glossary:
    """Every formula here has ``values`` put in."""

    def __init__(self, paper: Paper, values: Mapping[sp.Symbol, sp.Rational]) -> None:
        self.states = [sp.Symbol(state) for state in paper.model.field]
        self.taken = names_of(paper)
        self.constants: dict[sp.Symbol, sp.Expr] = {}
        """Names for formulas in the parameters."""
        self.moving: dict[sp.Symbol, sp.Expr] = {}
        """Names for functions of the states, which the model's equations use."""
        self.slopes: dict[tuple[sp.Symbol, sp.Symbol], sp.Expr] = {}
        """Short forms of their derivatives by each state."""
        self._values, self._definitions = dict(values), paper.definitions_for()
        in_model = self._definitions.reached(*paper.model.written.values())
        self._kept = {name for name in paper.definitions if self._is_usable(paper, name, name in in_model)}
        for name in filter(self._kept.__contains__, paper.definitions):
            is_moving = self._definitions.reached(sp.Symbol(name)) & paper.model.field.keys()
            (self.moving if is_moving else self.constants)[sp.Symbol(name)] = self.plain(paper.definitions[name])
        self.own = {*self.constants, *self.moving}
        """The paper's names."""
        self.numbers: set[sp.Symbol] = set()
        """The constants that are reproduction numbers."""
        self._rates = self.fresh("k m q")
        self.field = {x: self._with_rates_named(self.plain(paper.model.written[x.name]), x) for x in self.states}

    def _is_usable(self, paper: Paper, name: str, is_in_model: bool) -> bool:
        """A name that looks like a coordinate is not used, nor one that is no more than another name or a number."""
        formula = self._definitions.expand(sp.Symbol(name)).xreplace(self._values)
        is_lookalike = re.sub("_?star$", "", name) in paper.model.field
        known = paper.model.domains.keys() | (paper.model.field.keys() if is_in_model else set())
        return names_in(formula) <= known and not (
            is_lookalike or formula.is_Atom or formula.has(Linearised, Sensitivity)
        )

    def plain(self, part: sp.Basic) -> sp.Basic:
        """A formula of the paper's, with only the definitions that are kept here left in it."""
        part = simplified(part)
        while dropped := names_in(part) & self._definitions.formulas.keys() - self._kept:
            part = simplified(part.xreplace({sp.Symbol(name): self._definitions.formulas[name] for name in dropped}))
        return part.xreplace(self._values)

    def fresh(self, preferred: str) -> Iterator[sp.Symbol]:
        """New names, numbered from 1."""
        letter = next(free_letters(preferred, self.taken))
        for k in count(1):
            self.taken.add(f"{letter}{k}")
            yield sp.Symbol(f"{letter}{k}")

    def _with_rates_named(self, formula: sp.Expr, state: sp.Symbol) -> sp.Expr:
        """With a name for the sum of the constant rates at which the state is lost."""
        variables = [*self.states, *self.moving]
        losses, rest = [], []
        for term in sp.Add.make_args(formula):
            rate, shape = term.as_independent(*variables, as_Add=False)
            parts = sp.Add.make_args(-rate)
            if shape == state and not any(part.could_extract_minus_sign() for part in parts):
                losses += parts
            else:
                rest.append(term)
        total = sp.Add(*losses)
        if not total.is_Add:
            return formula
        name = next((name for name, meaning in self.constants.items() if meaning == total), None) or next(self._rates)
        self.constants[name] = total
        return sp.Add(*rest, -name * state)

    def partial(self, formula: sp.Expr, state: sp.Symbol) -> sp.Expr:
        """The derivative by the chain rule, in which the names of functions of the states stay."""
        inner = (name for name in self.moving if name in formula.free_symbols)
        through = (differentiate(formula, name) * self._slope(name, state) for name in inner)
        return sp.Add(differentiate(formula, state), *through)

    def _slope(self, name: sp.Symbol, state: sp.Symbol) -> sp.Expr:
        return self.slopes[name, state] if (name, state) in self.slopes else self.partial(self.moving[name], state)

    def rate(self, formula: sp.Expr) -> sp.Expr:
        """The derivative along solutions, term by term."""
        return sp.Add(*(self.partial(formula, state) * f for state, f in self.field.items()))
