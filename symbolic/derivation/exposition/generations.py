"""Reproduction numbers, each with a name of its own, and with the paper's split into new infections if it has one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from symbolic.derivation.exposition.parts import Invasion, Location
from symbolic.derivation.exposition.plain import number_names, states_of
from symbolic.derivation.exposition.scribe import Scribe
from symbolic.derivation.results import Equilibrium, Reproduction
from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.kernel.logic.formulas import all_of, has_sign, negation
from symbolic.model.paper import Paper
from symbolic.search.short_forms.sizes import size

_SHORT = 20


class Generations:
    """``jacobian`` is the short one at the equilibrium."""

    def __init__(self, scribe: Scribe, e: Equilibrium, location: Location, jacobian: sp.ImmutableMatrix) -> None:
        self.scribe, self.glossary, self.checker = scribe, scribe.glossary, scribe.checker
        self.e, self.location, self.jacobian = e, location, jacobian

    def invasions(self, paper: Paper, derived: Sequence[Reproduction]) -> Iterator[Invasion]:
        splits = list(self._papers_splits(paper))
        splits += [(r.infected, self._in_coordinates(r)) for r in derived if r.equilibrium == self.e.name]
        covered: set[sp.Symbol] = set()
        for infected, F in splits:
            if covered.isdisjoint(infected):
                with suppress(UnableError, ZeroDivisionError):
                    yield self._invasion(infected, F)
                    covered.update(infected)

    def _papers_splits(self, paper: Paper) -> Iterator[tuple[tuple[sp.Symbol, ...], sp.ImmutableMatrix]]:
        for claim in paper.claims:
            if claim.kind == "r0" and set(paper.equilibria[claim["at"]].nonzero) <= set(states_of(self.e)):
                terms = claim["new_infections"]
                if claim.keys().isdisjoint(("definitions", "symbols", "real_symbols")):
                    infected = tuple(state for state in self.glossary.states if state.name in terms)
                    rows = [self.glossary.plain(terms[state.name]) for state in infected]
                    slopes = [[self.glossary.partial(row, state) for state in infected] for row in rows]
                    yield infected, sp.ImmutableMatrix(slopes).applyfunc(self.scribe.here)

    def _in_coordinates(self, derived: Reproduction) -> sp.ImmutableMatrix:
        """Its matrix F, taking each entry from the Jacobian where that has it whole or as its positive terms."""
        indices = [self.glossary.states.index(state) for state in derived.infected]

        def entry(i: int, j: int) -> sp.Expr:
            whole, value = self.jacobian[indices[i], indices[j]], derived.F[i, j].xreplace(self.e.state)
            gains = sp.Add(*(term for term in sp.Add.make_args(whole) if term.as_coeff_Mul()[0] > 0))
            forms = ((x, self.checker.expanded(x).xreplace(self.e.state)) for x in (whole, gains))
            return next((x for x, explicit in forms if self.checker.seem_equal(explicit, value)), derived.F[i, j])

        return sp.ImmutableMatrix(len(indices), len(indices), entry)

    def _invasion(self, infected: tuple[sp.Symbol, ...], F: sp.ImmutableMatrix) -> Invasion:
        indices = [self.glossary.states.index(state) for state in infected]
        F = F.applyfunc(self.scribe.short)
        V = (F - self.jacobian.extract(indices, indices)).applyfunc(self.scribe.short)
        self._require_method(infected, F, V)
        if (value := self._radius(F, V)) == 1:
            raise UnableError("the states only trade places, as under a conservation law")
        explicit = self._in_parameters(value)
        is_constant = not self.scribe.states_in(explicit) and explicit.free_symbols.isdisjoint(self.location.roots)
        name = next((x for x in self._named(value, 1) if self._is(x, value)), None)
        if name is not None:
            F, V, value, explicit = (self._without(name, part) for part in (F, V, value, explicit))
        if is_constant:
            explicit = self._shortened(explicit, self.scribe.general, name)
            value = explicit if size(explicit) <= max(_SHORT, size(value)) else value
        if name is None:
            name = next(number_names(self.glossary.taken))
            self.glossary.taken.add(name.name)
        if is_constant:
            self.glossary.constants.setdefault(name, explicit)
            self.glossary.numbers.add(name)
            self.scribe.general.learn(name)
            self.scribe.general.relate(name, explicit)
        else:
            self.scribe.names[name] = value
        self.scribe.relate(name, value)
        return Invasion(name, infected, F, V, value)

    def _without(self, name: sp.Symbol, part: sp.Basic) -> sp.Basic:
        """The paper's name for the number may have come into the very formulas that are to define it."""
        if isinstance(part, sp.ImmutableMatrix):
            return part.applyfunc(lambda entry: self._without(name, entry))
        written_out = part.xreplace({name: self.glossary.constants[name]})
        return part if written_out == part else self.scribe.short(written_out, avoid=[name])

    def _require_method(self, infected: Sequence[sp.Symbol], F: sp.ImmutableMatrix, V: sp.ImmutableMatrix) -> None:
        """The infected states are zero and form a block of the Jacobian, F >= 0, and V is a non-singular M-matrix."""
        ring, states = self.checker.ring, self.glossary.states
        feeding = [
            self.jacobian[states.index(x), k] for x in infected for k, y in enumerate(states) if y not in infected
        ]
        new, moves = ([[*map(self.checker.read, row)] for row in matrix.tolist()] for matrix in (F, V))
        signs = [
            *(has_sign(ring, x, NONNEGATIVE) for row in new for x in row),
            *(has_sign(ring, x, NONPOSITIVE) for x in matrices.off_diagonal(moves)),
            *(has_sign(ring, minor, POSITIVE) for minor in matrices.leading_minors(moves)),
        ]
        if any(feeding) or set(infected) & set(self.e.nonzero) or not self.checker.excludes(negation(all_of(signs))):
            raise UnableError("the next-generation method does not apply")

    def _radius(self, F: sp.ImmutableMatrix, V: sp.ImmutableMatrix) -> sp.Expr:
        """From the characteristic polynomial of F/V, where that is linear or quadratic but for roots at zero."""
        new, moves = ([[*map(self.scribe.alphabet.read, row)] for row in matrix.tolist()] for matrix in (F, V))
        kept, whole = [k for k, row in enumerate(new) if any(row)], matrices.determinant(moves)
        product = [[matrices.determinant([*moves[:j], new[i], *moves[j + 1 :]]) / whole for j in kept] for i in kept]
        monic = [Ratio.of(c) for c in matrices.charpoly(product)]
        while monic and not monic[-1]:
            monic.pop()
        if len(monic) not in (1, 2):
            raise UnableError("the spectral radius has no short formula")
        forms = [self.scribe.alphabet.write(-c) for c in monic]
        trace, *rest = (self.scribe.short(form, avoid=self._named(form, len(monic))) for form in forms)
        if not rest:
            return trace
        return _root(rest[0]) if trace == 0 else (trace + _root(trace**2 + 4 * rest[0])) / 2

    def _named(self, power: sp.Expr, degree: int) -> list[sp.Symbol]:
        """The names that the number has already, which would be no formula for it."""
        explicit = self._in_parameters(power)
        return [name for name in self.glossary.constants if self.checker.seem_equal(name**degree, explicit)]

    def _is(self, name: sp.Symbol, value: sp.Expr) -> bool:
        """Two square roots are compared by their squares."""
        are_roots = all(x.as_base_exp()[1] == sp.S.Half for x in (self.glossary.constants[name], value))
        return self.checker.equal(name**2, value.base) if are_roots else self.checker.equal(name, value)

    def _in_parameters(self, value: sp.Expr) -> sp.Expr:
        location = self.location
        value = value.xreplace({name: self.scribe.here(self.checker.expanded(name)) for name in self.glossary.moving})
        for state, formula in reversed(location.coordinates.items()):
            value = value.xreplace({state: formula})
        if location.root is not None:
            value = value.xreplace({location.roots[0]: location.root.xreplace(location.coefficients)})
        return self.scribe.alphabet.write(self.scribe.alphabet.read(value)) if self.e.free else value

    def _shortened(self, value: sp.Expr, scribe: Scribe, name: sp.Symbol | None) -> sp.Expr:
        avoid = {name} if name else set()
        if value.is_Pow and value.exp == sp.S.Half:
            return _root(scribe.short(value.base, avoid=avoid))
        return scribe.short(value, avoid=avoid)


def _root(radicand: sp.Expr) -> sp.Expr:
    return sp.Pow(radicand, sp.S.Half, evaluate=False)
