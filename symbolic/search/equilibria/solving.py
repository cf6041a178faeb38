"""The equilibria on one face, for generic parameters."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice, product
from math import inf

import sympy as sp

from symbolic.kernel.algebra import elementary
from symbolic.kernel.algebra.elimination import Chain, Elimination
from symbolic.kernel.algebra.polynomials import Poly, UnableError, coefficients, degree, factors, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Atom
from symbolic.kernel.algebra.signs import NONZERO, POSITIVE, ZERO, evident
from symbolic.kernel.algebra.translation import Reader
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import TRUE
from symbolic.search.equilibria.cramer import cramer
from symbolic.search.writer import Writer


@dataclass(frozen=True)
class Branch:
    """Equilibria whose coordinates are rational in the parameters and in the states that stand for themselves.

    Such a state is either a root of its entry in ``eliminants``, or ``free``, which makes the branch a continuum.
    """

    coordinates: dict[str, Ratio]
    eliminants: dict[str, Ratio]
    free: tuple[str, ...] = ()
    conditions: tuple[Ratio, ...] = ()
    """Values that must not be negative, for the branch to lie on its own piece of ``Abs``, ``Min`` and ``Max``."""

    @property
    def is_explicit(self) -> bool:
        return not self.eliminants and not self.free


@dataclass
class FaceSolver:
    """Solves the equations at a face's site. ``assumed`` collects the polynomials in parameters taken as non-zero."""

    site: Site
    limit: int = 20_000
    assumed: dict[str, Poly] = field(default_factory=dict)
    last: str | None = None
    complete: bool = True
    also: Sequence[sp.Expr] = ()
    """Further formulas that vanish, such as a region's equations."""

    def __post_init__(self) -> None:
        self.ring = self.site.ring
        self.unknowns = {x.variables()[0]: state for state, x in self.site.coordinates.items() if x}

    @property
    def has_moving_atoms(self) -> bool:
        """Whether a state stands inside a function, so that the equations are not polynomial in the states."""
        return bool(self._moving_atoms())

    def _equations(self, site: Site) -> dict[str, Ratio]:
        return {f"#{k}": site.read(formula) for k, formula in enumerate(self.also)} | site.field

    def _moving_atoms(self) -> dict[int, Atom]:
        used = self.ring.sources(v for f in self._equations(self.site).values() for v in variables(f.num))
        atoms = {v: atom for v in sorted(used, reverse=True) if (atom := self.ring.variables[v].atom)}
        return {v: atom for v, atom in atoms.items() if self.ring.sources([v]) & self.unknowns.keys()}

    def assume(self, *polynomials: Poly) -> None:
        """Record that polynomials in the parameters are taken as non-zero."""
        for p in polynomials:
            self._vanishing(p)

    def on(self, branch: Branch, value: Ratio, longest: float = inf) -> Ratio:
        """``value`` with the branch's coordinates put in, unless it grows beyond ``longest`` on the way."""
        for v, state in self.unknowns.items():
            if len(value) > longest:
                raise UnableError("the formula is too long")
            if branch.coordinates[state] is not self.site.coordinates[state]:
                value = self._put(value, v, branch.coordinates[state])
        return value

    def branches(self) -> list[Branch]:
        """On a face, ``0**p`` is taken as 0, and that p is positive becomes a condition of each branch."""
        clauses = (self.ring.guards[g].clause for f in self.site.field.values() for g in sorted(f.guards))
        exponents = {repr(c[1][0]): c[1][0] for c in clauses if len(c) == 2 and not c[0][0] and c[0][1] == NONZERO}
        atoms = (self.ring.variables[v].atom for f in self.site.field.values() for v in f.variables())
        exponents |= {
            repr(a.arguments[1]): a.arguments[1] for a in atoms if a and a.function == "pow" and not a.arguments[0]
        }
        self.assume(*(p.num for p in exponents.values() if p))  # 0**0 is 1, which can make an equilibrium of its own
        return [replace(branch, conditions=(*branch.conditions, *exponents.values())) for branch in self._branches()]

    def _without_powers_of_zero(self, value: Ratio) -> Ratio:
        for v in value.variables():
            if (atom := self.ring.variables[v].atom) and atom.function == "pow" and not atom.arguments[0]:
                with suppress(ZeroDivisionError):
                    value = value.substituted(v, Ratio.of(0))
        return value

    def _branches(self) -> list[Branch]:
        atoms = self._moving_atoms()
        if any(atom.function != "abs" for atom in atoms.values()) or len(atoms) > 6:
            return list(self._invert(self.site.coordinates, {}))
        if not atoms and (branches := self._linear()) is not None:
            return branches
        return [branch for sides in product((1, -1), repeat=len(atoms)) for branch in self._piece(atoms, sides)]

    def _linear(self) -> list[Branch] | None:
        """The branches, if the equations are linear once the factors that cannot vanish are gone."""
        ring, field = self.ring, self.site.field.values()
        if len(self.unknowns) < 3 or self.site.regular is not TRUE or self.also:
            return None
        options = [self._vanishing(ring.widen(f.num)) for f in field if f]
        if any(len(found) != 1 for found in options):
            return None
        solution = cramer([found[0] for found in options], list(self.unknowns), self.limit)
        if solution is None:
            return None
        tops, determinant = solution
        self.assume(determinant)
        solved = {v: Ratio(top, determinant) for v, top in zip(self.unknowns, tops, strict=True)}
        coordinates = self.site.coordinates | {self.unknowns[v]: value for v, value in solved.items()}
        return [Branch(coordinates, {})] * all(ring.signs(value) & ring.domains[v] for v, value in solved.items())

    def _piece(self, atoms: dict[int, Atom], sides: tuple[int, ...]) -> Iterator[Branch]:
        """The branches where each absolute value, from the outermost in, has an argument of the given sign."""
        ring, field = self.ring, [*map(self._without_powers_of_zero, self._equations(self.site).values())]
        guards = [ring.guards[g] for g in sorted({g for f in field for g in f.guards})]
        parts = [[Ratio(f.num) for f in field], [guard.value for guard in guards if guard.is_pole], []]
        for (v, atom), side in zip(atoms.items(), sides, strict=True):
            parts = [[value.substituted(v, side * atom.arguments[0]) for value in part] for part in parts]
            parts[2].append(side * atom.arguments[0])
        last = next((v for v, state in self.unknowns.items() if state == self.last), None)
        elimination = Elimination(self.unknowns, ring.domains, self.limit, self.assumed, last)
        for chain in elimination.chains(*([ring.widen(value.num) for value in part] for part in parts[:2])):
            if branch := self._from_chain(chain):
                yield replace(branch, conditions=tuple(self.on(branch, value) for value in parts[2]))

    def _from_chain(self, chain: Chain) -> Branch | None:
        solved: dict[int, Ratio] = {}
        eliminants: dict[str, Ratio] = {}
        for v, p in reversed(chain.steps):
            value = Ratio(p)
            for u, known in solved.items():
                value = value.substituted(u, known)
            if degree(value.num, v) == 1:
                b, a = coefficients(value.num, v)
                solved[v] = Ratio(-b, a)
            elif degree(value.num, v) < 1:
                return None
            else:
                eliminants = {self.unknowns[v]: Ratio(value.num), **eliminants}
        if not all(self.ring.signs(value) & self.ring.domains[v] for v, value in solved.items()):
            return None
        coordinates = self.site.coordinates | {self.unknowns[v]: value for v, value in solved.items()}
        free = tuple(state for v, state in self.unknowns.items() if v not in solved and state not in eliminants)
        return Branch(coordinates, eliminants, free)

    # With a state under exp, log or a power, solve one equation at a time, undoing a function where it stands alone.

    def _vanishing(self, p: Poly) -> list[Poly]:
        result = []
        for factor, _ in factors(p)[1]:
            if evident(factor, self.ring.domains) & ZERO:
                if self.ring.sources(variables(factor)) & self.unknowns.keys():
                    result.append(factor)
                else:
                    self.assumed.setdefault(str(factor), factor)
        return result

    def _invert(self, coordinates: dict[str, Ratio], used: dict[str, None]) -> Iterator[Branch]:
        """``used`` names the states whose equations have been solved."""
        site = Site(self.site.frame, coordinates)
        field = {state: self._without_powers_of_zero(f) for state, f in self._equations(site).items()}
        open_equations = {s: self._vanishing(f.num) for s, f in field.items() if f and s not in used}
        if site.is_singular or not all(open_equations.values()):
            return
        remaining = [v for v, state in self.unknowns.items() if coordinates[state] is self.site.coordinates[state]]
        for state, options in sorted(open_equations.items(), key=lambda pair: sum(map(len, pair[1]))):
            steps = [min(self._isolated(p, remaining), key=lambda step: len(step[1]), default=None) for p in options]
            if all(steps):
                for v, value in filter(None, steps):
                    self.assume(*(self.ring.guards[g].value.num for g in sorted(value.guards)))
                    try:
                        moved = {s: self._put_with_guards(x, v, value) for s, x in coordinates.items()}
                    except ZeroDivisionError:
                        continue
                    if self.ring.signs(value) & self.ring.domains[v]:
                        yield from self._invert(moved, {**used, state: None})
                return
        names = [self.unknowns[v] for v in remaining]
        left = [Ratio(field[state].num) for state in open_equations]
        self.complete &= len(left) <= len(names)
        yield Branch(coordinates, dict(zip(names, left, strict=False)), tuple(names[len(left) :]))

    def zeros(self, value: Ratio, v: int) -> Iterator[Ratio]:
        """Values of one unknown at which ``value`` vanishes, as far as they can be written down."""
        for factor in self._vanishing(self.ring.widen(value.num)) if value else ():
            yield from (solution for _, solution in islice(self._isolated(factor, [v]), 1))

    def _isolated(self, p: Poly, remaining: list[int], among: Collection[int] = ()) -> Iterator[tuple[int, Ratio]]:
        """The ways to solve ``p = 0`` for a state."""
        for y in variables(p):
            if degree(p, y) != 1 or (among and y not in among):
                continue
            b, a = coefficients(p, y)
            others = self.ring.sources([*variables(a), *variables(b)])
            if y in others or (
                self.ring.signs(Ratio(a)) & ZERO and others & set(remaining) and self.ring.signs(Ratio(b)) & ZERO
            ):
                continue
            solution = -Ratio(b) * elementary.reciprocal(self.ring, Ratio(a))
            if y in remaining:
                yield y, solution
            elif (inner := self._undo(y, solution)) is not None:
                yield from (
                    (v, value.guarded(inner.guards))
                    for v, value in self._isolated(inner.num, remaining, self.ring.sources([y]) - {y})
                    if v not in others
                )

    def _undo(self, y: int, value: Ratio) -> Ratio | None:
        """For the atom ``y = function(u)`` with this value: ``u`` less what it then has to be."""
        atom, ring = self.ring.variables[y].atom, self.ring
        if atom is None or not ring.sources([y]) & self.unknowns.keys():
            return None
        if atom.function == "exp":
            return atom.arguments[0] - elementary.logarithm(ring, value)
        if atom.function == "log":
            return atom.arguments[0] - elementary.exponential(ring, value)
        if atom.function == "pow" and not ring.sources(atom.arguments[1].variables()) & self.unknowns.keys():
            base, exponent = atom.arguments
            if not value:
                return base.guarded(ring.guard(((exponent, POSITIVE),)))
            return base - elementary.power(ring, value, 1 / exponent)
        if atom.function == "root" and ring.is_positive(value):
            return atom.arguments[0] - value**atom.option
        return None

    def _put_with_guards(self, target: Ratio, v: int, value: Ratio) -> Ratio:
        """As :meth:`_put`, and in the conditions under which ``target`` has a value too."""

        def put(part: Ratio) -> Ratio:
            return self._put(Ratio(part.num, part.den), v, value)

        guards = [self.ring.guards[g] for g in sorted(target.guards)]
        if not any(v in self.ring.sources(part.variables()) for part in (target, *(guard.value for guard in guards))):
            return target
        moved = (self.ring.guard(tuple((put(x), signs) for x, signs in g.clause), g.is_ours) for g in guards)
        return put(target).guarded(frozenset().union(*moved))

    def _put(self, target: Ratio, v: int, value: Ratio) -> Ratio:
        """``target`` with ``value`` for the variable ``v``, inside atoms too."""
        ring = self.ring
        if v not in ring.sources(set(target.variables()) - {v}):
            return target.substituted(v, value)

        def leaf(symbol: sp.Expr) -> Ratio:
            return value if ring.indices[symbol.name] == v else ring.generator(ring.indices[symbol.name])

        return Reader(ring, leaf)(Writer(ring)(target)).guarded(value.guards)
