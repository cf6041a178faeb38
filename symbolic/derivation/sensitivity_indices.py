"""The sensitivity indices of reproduction numbers: by what fraction each changes when a parameter does.

The index of R for p is ``diff(R, p)*p/R``. The equilibrium moves with p, at fixed conserved totals.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from symbolic.derivation.reproduction import new_infections, radius_formula, site_of
from symbolic.derivation.results import Derivation, Equilibrium, Reproduction, Sensitivities
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.next_generation import NextGeneration
from symbolic.kernel.dynamics.sensitivity import motion
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import both, negation
from symbolic.model.formulas import names_in
from symbolic.model.paper import Paper
from symbolic.search import oracle
from symbolic.search.known_signs import Known
from symbolic.search.writer import Writer, writer_for

_DIGITS = 12
_MOST_INFECTED = 8


def with_indices(paper: Paper, derivation: Derivation) -> Derivation:
    """They are worked out at the equilibria with the fewest states that have a reproduction number."""
    values = {str(name): value for name, value in derivation.values.items()}
    fewest = min((len(derivation[r.equilibrium].nonzero) for r in derivation.reproduction), default=0)

    def extended(reproduction: Reproduction) -> Reproduction:
        equilibrium = derivation[reproduction.equilibrium]
        if len(equilibrium.nonzero) == fewest and len(reproduction.infected) <= _MOST_INFECTED:
            with suppress(UnableError, ZeroDivisionError):
                return replace(reproduction, sensitivities=_Number(paper, values, equilibrium, reproduction).indices())
        return reproduction

    return replace(derivation, reproduction=tuple(map(extended, derivation.reproduction)))


@dataclass
class _Number:
    paper: Paper
    values: Mapping[str, sp.Rational]
    equilibrium: Equilibrium
    reproduction: Reproduction

    def __post_init__(self) -> None:
        self.present = [state.name for state in self.equilibrium.nonzero]
        self.frame = Frame(self.paper.model, self.values, definitions=self.paper.definitions_for())
        self.site, self.standing = site_of(self.frame, self.equilibrium)
        self.known = Known(self.frame.ring, both(self.frame.admissible, self.site.stationary))
        self.is_numeric = all(x.is_number for x in self.equilibrium.state.values()) and not self._free_parameters()
        self.is_rounded = self.is_numeric and bool(self.standing)
        self.write = writer_for(self.frame)

    def _free_parameters(self) -> set[str]:
        return self.frame.parameters.keys() - self.values.keys()

    def indices(self) -> Sensitivities:
        formula, site = self._formula(), self.site
        if self.is_rounded:
            close = {state.name: sp.Rational(str(sp.N(x, 2 * _DIGITS))) for state, x in self.equilibrium.state.items()}
            site = Site(self.frame, {state: site.read(x) for state, x in close.items()})
        moved = [state for state in self.present if state in names_in(formula)]
        # On a face that is all at rest, the coordinates are a choice, and stay where they are.
        moved = [] if self.equilibrium.free == self.equilibrium.nonzero and self._is_all_at_rest() else moved
        level_set, found = self._level_set(), {}
        for parameter in self.paper.model.domains:
            speeds = motion(site, parameter, level_set, moved) if moved else {}
            if (index := self._index(site, formula, parameter, speeds)) != 0:
                found[sp.Symbol(parameter)] = index
        if self.is_numeric:
            return Sensitivities(self._written(site.read(formula)), found)
        fixed = {sp.Symbol(name): x for name, x in self.values.items()}
        return Sensitivities(formula.xreplace(self.equilibrium.state).xreplace(fixed), found)

    def _is_all_at_rest(self) -> bool:
        return not any(Frame(self.paper.model).face(self.present).field.values())

    def _level_set(self) -> LevelSet:
        model = self.paper.model
        level_set = LevelSet(self.frame, [*map(model.definitions.write_out, model.region)], self.present)
        if not all(oracle.impossible(self.frame.ring, need.formula) for need in level_set.needs(self.frame.admissible)):
            raise UnableError("the region's equations are not invariant")
        return level_set

    def _formula(self) -> sp.Expr:
        """The number in all the parameters and the present states, before any value is put in."""
        frame = Frame(self.paper.model, definitions=self.paper.definitions_for())
        face, write = frame.face(self.present), Writer(frame.ring)
        terms = self._papers_terms()
        if terms is None:
            gains = new_infections(frame, self.present, lambda c: self._is_positive(write(c)))
            terms = {state.name: gains[state.name] for state in self.reproduction.infected}
        return radius_formula(NextGeneration(face, terms), write)

    def _is_positive(self, coefficient: sp.Expr) -> bool:
        return self.known.signs(self.site.read(coefficient)) == POSITIVE

    def _papers_terms(self) -> Mapping[str, sp.Expr] | None:
        """The new infections of a claim about the same number, if the method applies to them."""
        infected = {state.name for state in self.reproduction.infected}
        for claim in (claim for claim in self.paper.claims if claim.kind == "r0"):
            is_plain = claim.keys().isdisjoint(("definitions", "symbols", "real_symbols"))
            is_here = set(self.paper.equilibria[claim["at"]].nonzero) <= set(self.present)
            if is_plain and is_here and claim["new_infections"].keys() & infected:
                assumptions = NextGeneration(self.site, claim["new_infections"]).assumptions
                if self.known.excludes(negation(assumptions)):
                    return dict(claim["new_infections"])
        return None

    def _index(self, site: Site, formula: sp.Expr, parameter: str, speeds: Mapping[str, Ratio]) -> sp.Expr:
        """The index of a product of powers is the sum of those of its bases, each times its exponent."""
        parts = []
        for base, exponent in (factor.as_base_exp() for factor in sp.Mul.make_args(formula)):
            base, exponent = (base, exponent) if exponent.is_Rational else (base**exponent, sp.S.One)
            slope = sum((site.partial(base, state) * x for state, x in speeds.items()), site.partial(base, parameter))
            parts.append(slope * site.read(exponent * sp.Symbol(parameter)) / site.read(base))
        whole = self._written(sum(parts, Ratio.of(0)))
        return whole if self.is_numeric else min(whole, sp.Add(*map(self._written, parts)), key=sp.count_ops)

    def _written(self, value: Ratio) -> sp.Expr:
        found = self.write(value)
        is_exact = not self.is_numeric or (found.is_Rational and not (self.is_rounded and found.q > 10**6))
        return found if is_exact else sp.N(found, _DIGITS)
