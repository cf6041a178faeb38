"""An equilibrium's coordinates, each in terms of those before it, and the condition for it to exist."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from symbolic.derivation.exposition.checking import Checker
from symbolic.derivation.exposition.parts import Location, Names
from symbolic.derivation.exposition.plain import free_letters, location_of
from symbolic.derivation.exposition.scribe import Scribe, balanced
from symbolic.derivation.results import Equilibrium
from symbolic.kernel.algebra.polynomials import coefficients
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import all_of, both, has_sign, negation
from symbolic.model.joining import conjunction
from symbolic.search.short_forms.rewriting import LONGEST, Aim
from symbolic.search.short_forms.sizes import size

_SHORT, _SHORT_POLYNOMIAL, _SHORT_CONDITION = 8, 70, 45
_MOST_TRIES = 200


class _Solution(NamedTuple):
    """One state from one equation."""

    state: sp.Symbol
    equation: sp.Symbol
    formula: sp.Expr
    uses: frozenset[sp.Symbol]
    is_signed: bool


class Locator:
    """``is_alone`` says that no other equilibrium was found with the same states not zero."""

    def __init__(self, scribe: Scribe, equilibrium: Equilibrium, is_alone: bool) -> None:
        self.scribe, self.e, self.is_alone = scribe, equilibrium, is_alone
        site = scribe.checker.site
        own = (
            []
            if is_alone
            else [*(state - x for state, x in equilibrium.state.items()), *equilibrium.eliminants.values()]
        )
        self.region = [*map(scribe.glossary.plain, site.frame.model.region)]
        inside = site.all(map(scribe.checker.expanded, self.region)).holds
        self.given = both(site.stationary, inside, all_of(has_sign(site.ring, site.read(gap), ZERO) for gap in own))
        """That the site is this equilibrium. The scribe must not use it until the equilibrium is known to exist."""
        self.alphabet, self.checker = scribe.alphabet, scribe.checker
        rates = {state: scribe.alphabet.read_open(scribe.here(f)) for state, f in scribe.glossary.field.items()}
        self.equations = {state: rate for state, rate in rates.items() if rate}

    def locate(self) -> Location:
        """The scribe then knows the equilibrium's equations."""
        e = self.e
        has_root = any(power.exp == sp.S.Half for x in e.state.values() for power in x.atoms(sp.Pow))
        may_tear = not (e.free or self.region) and (self.is_alone if e.eliminants else has_root)
        location = (self._torn() if may_tear else None) or self._as_derived()
        self.scribe.assume(location.exists_if)
        self.scribe.assume_formula(self.given)
        for rate in self.equations.values():
            self.scribe.rewriter.relate(rate)
        for total in (part for part in self.region if isinstance(part, sp.Eq)):
            self.scribe.rewriter.relate(self.alphabet.read(self.scribe.here(total.lhs - total.rhs)))
        for name in self.scribe.glossary.constants.keys() & {*location.coordinates.values(), location.root}:
            self.scribe.disfavour(name, 2)  # so that one coordinate is not written in two ways
        return location

    # One equation at a time

    @cached_property
    def _solutions(self) -> list[_Solution]:
        found = (self._solve(equation, state) for equation in self.equations for state in self.e.nonzero)
        return sorted(filter(None, found), key=lambda solution: (not solution.is_signed, size(solution.formula)))

    def _solve(self, equation: sp.Symbol, state: sp.Symbol) -> _Solution | None:
        """Only where the formula says just what the equation does."""
        value = self._opened(self.equations[equation], [state])
        found = [] if value is None else self.scribe.rewriter.vanishing(value)
        if len(found) != 1:
            return None
        parts = [Ratio(part) for part in coefficients(found[0], self.alphabet.letter(state).variables()[0])]
        if len(parts) != 2 or all(self.alphabet.ring.signs(part) & ZERO for part in parts):
            return None
        others = set(self.e.nonzero) - {state}
        best = self.scribe.rewriter.shortest([-parts[0] / parts[1]], Aim.SIGNED, self.scribe.letters([state]))
        formula = self.alphabet.write(best)
        uses = frozenset(self.scribe.states_in(formula) & others)
        return _Solution(state, equation, formula, uses, self.alphabet.has_sign(best))

    def _opened(self, value: Ratio, states: Collection[sp.Symbol]) -> Ratio | None:
        """With each name or bracket that holds one of these states written out. ``None`` if a function holds one."""
        while inner := [
            v for v in self.scribe.letters(states) & {*value.variables()} if self.alphabet.parts[v] not in states
        ]:
            part = self.alphabet.parts[inner[0]]
            content = self.scribe.here(self.scribe.glossary.moving.get(part, part))
            if (content == part and not part.is_Add) or len(value) > LONGEST:
                return None
            value = value.substituted(inner[0], self.alphabet.read_open(content))
        return value

    # Coordinates that the derivation gives

    def _as_derived(self) -> Location:
        e, scribe, location = self.e, self.scribe, location_of(self.e)
        exists_if = self._existence(location)
        self._solve_for_checks(location.coordinates, location.equations)
        waiting, known, found = dict(location.coordinates), {*e.free, *location.roots}, Names()
        forms = {state: scribe.short(x, *self._named(x), avoid=waiting) for state, x in waiting.items()}
        direct = [(state, scribe.short(x, avoid=[*waiting, *scribe.glossary.numbers])) for state, x in waiting.items()]
        while waiting:
            for solution in self._solutions:
                if solution.state in waiting and solution.uses <= known:
                    forms[solution.state] = min(forms[solution.state], solution.formula, key=size)
            if min(size(forms[state]) for state in waiting) > _SHORT:
                forms |= {state: scribe.short(forms[state], avoid=waiting) for state in waiting}
            state = min(waiting, key=lambda state: size(forms[state]))
            found[state] = forms[state] if self.checker.equal(forms[state], state) else waiting[state]
            scribe.relate(state, found[state])
            known.add(state)
            del waiting[state]
        for state, formula in direct:
            if size(formula) <= _SHORT:
                scribe.relate(state, formula)
        equations = tuple(map(self._equation_as_derived, location.equations))
        sources = {s.state: s.equation for s in self._solutions if found.get(s.state) == s.formula}
        return replace(location, coordinates=found, equations=equations, exists_if=exists_if, sources=sources)

    def _equation_as_derived(self, p: sp.Expr) -> sp.Expr:
        """Shortened as a condition is, since here too a positive factor does not matter."""
        avoid, (solved, self.checker.solved) = self.e.eliminants.keys() ^ self.e.nonzero, (self.checker.solved, None)
        found = self.scribe.condition(sp.Eq(p, 0, evaluate=False), avoid)
        self.checker.solved = solved
        return found.lhs - found.rhs if isinstance(found, sp.Eq) else p

    def _named(self, formula: sp.Expr) -> list[sp.Symbol]:
        """The paper's name for a coordinate."""
        constants = self.scribe.glossary.constants if size(formula) > 1 else ()
        return [name for name in constants if self.checker.seem_equal(name, formula)][:1]

    def _existence(self, location: Location) -> sp.Basic:
        """Each condition is shortened by those before it. Long ones give way to the signs of the coordinates."""
        found = []
        for condition in sorted(sp.And.make_args(self.e.exists_if), key=size):
            found.append(self.scribe.condition(condition, avoid=location.coordinates))
            self.scribe.assume(found[-1])
        is_plain = self.is_alone and not self.region and all(x.is_rational_function() for x in self.e.state.values())
        if sum(map(size, found)) > _SHORT_CONDITION and is_plain and not self.checker.site.frame.real_states:
            return conjunction(sp.Gt(state, 0, evaluate=False) for state in location.coordinates)
        return conjunction(found)

    def _positivity(self, coordinates: Names) -> sp.Basic:
        """That each coordinate is positive, given that those before it are."""
        conditions, real = [], self.checker.site.frame.real_states
        for formula in (x for state, x in coordinates.items() if state.name not in real):
            value = self.alphabet.read(formula)
            forms = (self.scribe.compared(Ratio(value.num) * Ratio(value.den)), balanced(formula))
            conditions.append(min((form for form in forms if form is not None), key=size))
        return conjunction(conditions)

    def _solve_for_checks(self, coordinates: Names, equations: Collection[sp.Expr]) -> None:
        """Give the checker the point with these coordinates, at which ``equations`` hold."""
        checker, site = self.checker, self.checker.site
        values = dict(site.coordinates)
        for state, formula in coordinates.items():
            values[state.name] = Site(site.frame, values).read(checker.expanded(formula))
        checker.solved = solved = Checker(Site(site.frame, values), site.frame.admissible, checker.meanings)
        solved.given = both(solved.given, all_of(has_sign(site.ring, solved.read(p), ZERO) for p in equations))

    # Coordinates that follow from a few roots

    def _chains(self) -> Iterator[list[_Solution]]:
        """The ways to get all other states from as few as possible, with one equation for each."""
        states = self.e.nonzero
        for number in range(1, max(len(self.e.eliminants), 1) + 1):
            tries = zip(range(_MOST_TRIES), combinations(states, number), strict=False)
            if chains := [chain for _, roots in tries if len(chain := self._chain(roots)) == len(states) - number]:
                yield from chains
                return

    def _chain(self, roots: Collection[sp.Symbol]) -> list[_Solution]:
        chain: list[_Solution] = []
        while True:
            known, spent = {*roots, *(step.state for step in chain)}, {step.equation for step in chain}
            ready = (s for s in self._solutions if s.state not in known and s.equation not in spent and s.uses <= known)
            if (step := next(ready, None)) is None:
                return chain
            chain.append(step)

    def _torn(self) -> Location | None:
        def length(chain: list[_Solution]) -> tuple[int, float]:
            return sum(not step.is_signed for step in chain), sum(size(step.formula) for step in chain)

        chain = min(self._chains(), key=length, default=None)
        if chain is None:
            return None
        coordinates = {step.state: step.formula for step in chain}
        roots = tuple(state for state in self.e.nonzero if state not in coordinates)
        left = [rate for state, rate in self.equations.items() if all(state != step.equation for step in chain)]
        if len(left) != len(roots):
            return None
        equations, sources = tuple(map(self._essential, left)), {step.state: step.equation for step in chain}
        location = Location(coordinates, self._positivity(coordinates), roots, equations, sources=sources)
        positive = location.exists_if
        if len(roots) == 1 and (powers := self._polynomial(left[0], chain, roots[0])):
            location = self._with_polynomial(location, powers)
        if not (self.e.eliminants or location.root) or not self._is_equivalent(replace(location, exists_if=positive)):
            return None
        if location.root is not None and location.root.is_Symbol:
            self.scribe.relate(roots[0], location.root)
            self._solve_for_checks({roots[0]: location.root, **coordinates}, ())
        for state, formula in coordinates.items():
            self.scribe.relate(state, formula)
        return location

    def _essential(self, rate: Ratio) -> sp.Expr:
        """The equation per capita, if that is how it reads best."""
        product = Ratio.of(1)
        for factor in self.scribe.rewriter.vanishing(rate):
            product = product * Ratio(factor)
        return min((self.alphabet.write(form) for form in (rate, product, product / Ratio(rate.den))), key=size)

    def _polynomial(self, rate: Ratio, chain: list[_Solution], root: sp.Symbol) -> list[sp.Expr]:
        """The coefficients, from the constant one up, of the last equation in ``root`` alone, if they are short."""
        value: Ratio | None = rate
        for step in reversed(chain):
            if value is None or (value := self._opened(value, self.e.nonzero)) is None:
                return []
            value = value.substituted(self.alphabet.letter(step.state).variables()[0], self.alphabet.read(step.formula))
        if value is None or (value := self._opened(value, self.e.nonzero)) is None:
            return []
        powers = self._powers(value, root)
        return powers if len(powers) > 2 and sum(map(size, powers)) <= _SHORT_POLYNOMIAL else []

    def _powers(self, value: Ratio, root: sp.Symbol) -> list[sp.Expr]:
        """The coefficients of the one factor of ``value`` that can vanish, if it has one that holds ``root``."""
        found = self.scribe.rewriter.vanishing(value)
        if len(found) != 1 or len(found[0]) > LONGEST:
            return []
        general, parts = self.scribe.general, coefficients(found[0], self.alphabet.letter(root).variables()[0])
        powers = [self.alphabet.write(Ratio(part)) for part in parts]
        side = -1 if general.checker.signs(powers[-1]) == NEGATIVE else 1
        return [general.short(side * c, aim=Aim.SIGNED) for c in powers] if len(powers) > 1 else []

    def _with_polynomial(self, location: Location, powers: list[sp.Expr]) -> Location:
        (root,), general = location.roots, self.scribe.general
        names, shown = Names(), powers
        if max(map(size, powers)) > _SHORT:
            letter = next(free_letters("p q f", self.scribe.glossary.taken))
            names = {sp.Symbol(f"{letter}{k}"): c for k, c in reversed(list(enumerate(powers))) if c != 0}
            shown = [sp.Symbol(f"{letter}{k}") if c != 0 else c for k, c in enumerate(powers)]
            self.scribe.names.update(names)
        equation = sp.Add(*(c * root**k for k, c in enumerate(shown)))
        location = replace(location, equations=(equation,), coefficients=names)
        signs = [general.checker.signs(c) for c in powers if c != 0]
        # Descartes' rule, where the signs change once or not at all.
        is_counted = all(sign == POSITIVE for sign in signs[1:]) or (
            len(powers) == 3 and signs[::2] == [NEGATIVE, POSITIVE]
        )
        if is_counted and location.exists_if is sp.true and root.name not in self.checker.site.frame.real_states:
            exists_if = sp.true if signs[0] == NEGATIVE else general.condition(sp.Lt(powers[0], 0, evaluate=False))
            location = replace(location, exists_if=exists_if, is_unique=True)
        if len(powers) == 2 and location.is_unique:
            return replace(location, root=-shown[0] / shown[1])
        if len(powers) != 3:
            return location
        c, b, a = shown
        sides = [(side * sp.sqrt(b**2 - 4 * a * c) - b) / (2 * a) for side in (1, -1)]
        if self.e.eliminants or root not in self.e.state:
            return replace(location, root=sides[0] if location.is_unique else None)
        formula = next((side for side in sides if self.checker.seem_equal(side, self.e.state[root])), None)
        formula = next(iter(self._named(self.e.state[root])), formula)
        if formula is None or not self.checker.equal(formula, self.e.state[root]):
            return location
        exists_if = location.exists_if if location.is_unique else general.condition(self.e.exists_if)
        return replace(location, root=formula, exists_if=exists_if)

    def _is_equivalent(self, location: Location) -> bool:
        """Whether the kernel agrees that the equilibria are exactly the solutions that meet its condition."""
        checker, site = self.checker, self.checker.site
        claims = [*(state - formula for state, formula in location.coordinates.items()), *location.equations]
        failures = [has_sign(site.ring, checker.read(claim), NONZERO) for claim in claims]
        failures.append(site.statement(checker.expanded(location.exists_if)).fails)
        if not all(checker.excludes(both(self.given, failure), 1) for failure in failures):
            return False
        self._solve_for_checks(location.coordinates, location.equations)
        assert checker.solved
        solved = checker.solved.site
        admitted = both(solved.regular, solved.statement(checker.expanded(location.exists_if)).holds)
        goals = (solved.lies_like(site).fails, negation(solved.stationary))
        return all(checker.solved.excludes(both(admitted, goal), 1) for goal in goals)
