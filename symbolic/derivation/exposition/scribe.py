"""Short forms that the kernel has checked. One that it does not accept is dropped for the long form."""

from collections import ChainMap
from collections.abc import Collection, Iterable
from functools import cached_property

import sympy as sp
from sympy.core.relational import Relational

from symbolic.derivation.exposition.checking import Checker
from symbolic.derivation.exposition.glossary import Glossary
from symbolic.derivation.exposition.parts import Names
from symbolic.kernel.algebra.polynomials import factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, Signs
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import Formula, both
from symbolic.model.joining import conjunction, is_long
from symbolic.search.short_forms.alphabet import Alphabet
from symbolic.search.short_forms.intervals import as_intervals
from symbolic.search.short_forms.rewriting import Aim, Rewriter
from symbolic.search.short_forms.sizes import size

_MOST_NODES = 4000
_WHOLE = 0.75
"""A bracket that the reader has met before is easier to read than its size says."""


class Scribe:
    """Writes formulas at ``site``. ``general`` is the scribe for the parameters alone, and ``fixed`` has coordinates
    that are so short that they are always put in."""

    def __init__(
        self, glossary: Glossary, site: Site, general: "Scribe | None" = None, fixed: Names | None = None
    ) -> None:
        self.glossary, self.general = glossary, general or self
        self.names: dict[sp.Symbol, sp.Expr] = {}
        """Those that have a meaning here alone."""
        self.checker = Checker(site, site.frame.admissible, ChainMap(self.names, glossary.constants, glossary.moving))
        self.fixed = fixed or {}
        self.alphabet = Alphabet(self._signs)
        self.rewriter = Rewriter(self.alphabet)
        self._known_signs: dict[sp.Expr, Signs] = {}
        self._forms: dict[sp.Symbol, list[sp.Expr]] = general._forms if general else {}
        for state in (sp.Symbol(name) for name, x in site.coordinates.items() if x):
            self.disfavour(state)
        self._learn(list(glossary.constants), bool(site.coordinates))

    def _learn(self, constants: list[sp.Symbol], has_states: bool) -> None:
        glossary = self.glossary
        moving = {name: self.here(f) for name, f in glossary.moving.items() if has_states and self.here(name) == name}
        written = [*glossary.field.values(), *glossary.moving.values()]
        for bracket in sorted({b for f in written for b in _brackets(f)}, key=sp.default_sort_key):
            if has_states or not self.states_in(bracket):
                self._keep_whole(self.here(bracket))
        for name in sorted(constants, key=lambda name: size(self.checker.expanded(name))):
            self.learn(name)
        for name, formula in moving.items():
            self.relate(name, formula)

    def learn(self, name: sp.Symbol) -> None:
        """Use one of the glossary's constants, both as it was defined and in the names that were learnt before."""
        if name not in self._forms:
            formula = self.glossary.constants[name]
            shortest = self.alphabet.write(self.rewriter.shortest([self.alphabet.read(formula)]))
            opened = [sp.expand_mul(formula)] if formula.is_Add and formula.is_polynomial() else []
            self._forms[name] = list(dict.fromkeys([formula, shortest, *opened]))
        for form in self._forms[name]:
            self.relate(name, form)

    def relate(self, name: sp.Expr, formula: sp.Expr) -> None:
        """Rewrite by ``name = formula`` from now on. A name of the paper's comes in only where all its parts are."""
        letter, (base, exponent) = self.alphabet.letter(name), formula.as_base_exp()
        novelty = 3 if name in self.glossary.numbers else 1 if name in self.glossary.constants else 2
        self.rewriter.relate(letter - self.alphabet.read_open(formula), letter, novelty)
        if exponent == sp.S.Half:
            self.rewriter.relate(letter**2 - self.alphabet.read(base), novelty=novelty)

    def disfavour(self, symbol: sp.Symbol, degree: int = 1) -> None:
        """Of two forms that are otherwise as short, the one without this symbol wins."""
        self.alphabet.sizes[self.alphabet.letter(symbol).variables()[0]] = 1 + degree / 10

    def _keep_whole(self, bracket: sp.Expr, signs: Signs | None = None) -> None:
        if bracket.is_Add and (signs or bracket not in self.glossary.constants.values()):
            self.alphabet.sizes[self.alphabet.letter(bracket, signs).variables()[0]] = _WHOLE * size(bracket)
            self.relate(bracket, bracket)

    def _signs(self, part: sp.Expr) -> Signs:
        if self.general is not self and not self.states_in(part) and part.free_symbols.isdisjoint(self.names):
            return self.general._signs(part)
        if part not in self._known_signs:
            self._known_signs[part] = self.checker.signs(part)
        return self._known_signs[part]

    def states_in(self, part: sp.Basic) -> set[sp.Symbol]:
        return self.checker.expanded(part).free_symbols & self._states

    @cached_property
    def _states(self) -> set[sp.Symbol]:
        return {*self.glossary.states, *(sp.Symbol(f"{state}_star") for state in self.glossary.states)}

    def here(self, formula: sp.Expr) -> sp.Expr:
        """With the fixed coordinates put in, and with no name left that then stands for very little."""
        inner = {name: self.here(f) for name, f in self.glossary.moving.items() if name in formula.free_symbols}
        return formula.xreplace(self.fixed | {name: f for name, f in inner.items() if f.is_Atom})

    def letters(self, symbols: Collection[sp.Symbol]) -> set[int]:
        """The letters that depend on one of these symbols."""
        found, meanings = set(symbols), self.checker.meanings
        while more := {name for name, f in meanings.items() if name not in found and f.free_symbols & found}:
            found |= more
        return self.alphabet.holding(found)

    def assume(self, condition: sp.Basic) -> None:
        """Take a condition as given. A strict inequality becomes a bracket whose sign can be seen."""
        for part in sp.And.make_args(condition):
            if isinstance(part, sp.Gt | sp.Lt) and not is_long(part):
                self.checker.assume(part)
                self.alphabet.letter(part.gts - part.lts, POSITIVE)
                self._keep_whole(part.gts - part.lts, POSITIVE)
        for name, forms in self._forms.items():
            if not self.shows_sign(name) and (signed := next(filter(self.shows_sign, forms), None)) is not None:
                self.alphabet.letter(name, self.alphabet.ring.signs(self.alphabet.read(signed)))

    def assume_formula(self, formula: Formula) -> None:
        """Take more as given of the states, which may settle the signs of brackets."""
        self.checker.given = both(self.checker.given, formula)
        for part in list(self.alphabet.parts):
            if self.states_in(part) and not self.shows_sign(part):
                self.alphabet.letter(part, self.checker.signs(part))

    def best(self, forms: Iterable[sp.Expr], aim: Aim = Aim.SHORT, avoid: Collection[sp.Symbol] = ()) -> Ratio | None:
        """The best form that is found from any of ``forms``, unchecked. ``None`` if all are too long to try."""
        starts = [self.alphabet.read(form) for form in forms if is_manageable(form)]
        return self.rewriter.shortest(starts, aim, self.letters(avoid) if avoid else ()) if starts else None

    def short(
        self, formula: sp.Expr, *others: sp.Expr, aim: Aim = Aim.SHORT, avoid: Collection[sp.Symbol] = ()
    ) -> sp.Expr:
        """``formula`` in the shortest form found from it or from ``others``, which are thought to equal it."""
        best = self.best([formula, *others], aim, avoid)
        if best is None:
            return formula
        forms = [self.alphabet.write(best)]
        if aim == Aim.SHORT or not self.alphabet.has_sign(best):
            forms = sorted([*filter(is_manageable, [*others, formula]), *forms], key=size)
        return next((form for form in forms if form == formula or self.checker.equal(form, formula)), formula)

    def shows_sign(self, formula: sp.Expr) -> bool:
        """Whether a reader can see that it is positive, or negative, from the signs of its letters and brackets."""
        if formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
            return all(map(self.shows_sign, formula.args))
        return is_manageable(formula) and self.alphabet.has_sign(self.alphabet.read(formula))

    def condition(self, condition: sp.Basic, avoid: Collection[sp.Symbol] = ()) -> sp.Basic:
        """An equivalent condition, without the factors whose sign can be seen."""
        if isinstance(condition, Relational):
            condition = self._relation(condition, avoid)
        elif isinstance(condition, sp.And | sp.Or):
            join = conjunction if isinstance(condition, sp.And) else lambda parts: sp.Or(*parts)
            condition = join([self.condition(part, avoid) for part in condition.args])
        return self._solved(condition)

    def _solved(self, condition: sp.Basic) -> sp.Basic:
        domains = self.checker.site.frame.domains
        if len(condition.free_symbols) != 1 or (name := min(condition.free_symbols).name) not in domains:
            return condition
        solved = as_intervals(condition, domains[name] == "positive")
        return solved if solved not in (None, condition) and self.checker.equivalent(solved, condition) else condition

    def _relation(self, relation: Relational, avoid: Collection[sp.Symbol]) -> sp.Basic:
        margin = relation.lhs - relation.rhs if is_manageable(relation) else None
        best = None if margin is None else self.best([margin], Aim.CONDITION, avoid)
        if margin is None or best is None or not self.checker.equal(self.alphabet.write(best), margin):
            return relation
        forms = [self.compared(best, relation.rel_op), balanced(margin, relation.rel_op), relation]
        return min((form for form in forms if form is not None), key=size)

    def compared(self, value: Ratio, relation: str = ">") -> sp.Basic | None:
        """That ``value`` stands in this relation to zero. ``None`` if a denominator's sign cannot be seen."""
        ring, (content, found) = self.alphabet.ring, factors(value.num)
        if not self.alphabet.has_sign(Ratio(value.den)):
            return None
        kept = Ratio.of(1 if (content > 0) == (ring.signs(Ratio(value.den)) == POSITIVE) else -1) * bool(content)
        for factor, exponent in found:
            sign = {POSITIVE: 1, NEGATIVE: -1}.get(ring.signs(Ratio(factor)))
            kept = kept * (Ratio.of(sign) if sign else Ratio(factor)) ** exponent
        if kept.constant is not None:
            return sp.Rel(self.alphabet.write(kept), 0, relation)
        gains = Ratio(kept.num.context().from_dict({m: c for m, c in kept.num.terms() if c > 0}))
        sides = _related(self.alphabet.write(gains), self.alphabet.write(gains - kept), relation)
        return min(sides, balanced(self.alphabet.write(kept), relation), key=size)


def balanced(margin: sp.Expr, relation: str = ">") -> sp.Basic:
    """That ``margin`` stands in this relation to zero, with no minus sign before a term."""
    losses = sp.Add(*(-term for term in sp.Add.make_args(margin) if term.as_coeff_Mul()[0] < 0))
    return _related(margin + losses, losses, relation)


def _related(left: sp.Expr, right: sp.Expr, relation: str) -> sp.Basic:
    found = sp.Rel(left, right, relation, evaluate=False)
    return found.reversed if left.is_number else found


def is_manageable(part: sp.Basic) -> bool:
    nodes = [part]
    for count, node in enumerate(nodes):
        if count > _MOST_NODES or isinstance(node, sp.Determinant):
            return False
        nodes += node.args
    return not part.has(sp.nan, sp.zoo)


def _brackets(formula: sp.Expr) -> Iterable[sp.Expr]:
    """The sums that are factors or denominators in it."""
    return (x for part in formula.atoms(sp.Mul, sp.Pow) for x in part.args if x.is_Add)
