"""One claim of one paper, read into a ring of its own."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import DOMAINS
from symbolic.kernel.algebra.translation import rational
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import FALSE, Formula, Statement, both, negation
from symbolic.model.claim import Claim, Entry, formula_of
from symbolic.model.formulas import Figure, Linearised
from symbolic.model.paper import Paper
from symbolic.model.validation import STAR


class Case:
    """``values`` fixes further parameters and symbols, beyond those that the claim fixes."""

    def __init__(self, paper: Paper, claim: Claim, values: Mapping[str, sp.Rational] | None = None) -> None:
        self.paper, self.claim = paper, claim
        own = {name: x for name, x in paper.values_for(claim).items() if name != claim.get("parameter")}
        self.frame = Frame(paper.model, {**(values or {}), **own}, claim.extra_symbols(), paper.definitions_for(claim))
        self.ring = self.frame.ring
        for name, value in (values or {}).items():
            if self.ring.signs(Ratio.of(rational(value))) & ~DOMAINS[self.frame.domains[name]]:
                raise UnableError(f"{name} = {value} has the wrong sign")
        self._fixed = own.keys()

    def fresh(self, values: Mapping[str, sp.Rational] | None = None) -> "Case":
        return Case(self.paper, self.claim, values)

    @property
    def is_numeric(self) -> bool:
        """Whether the claim's values fix every parameter, so that a bare number in it is a printed figure."""
        return self.paper.model.domains.keys() - {self.claim.get("parameter")} <= self._fixed

    @property
    def free_symbols(self) -> list[str]:
        return [name for name, value in self.frame.parameters.items() if value.constant is None]

    @cached_property
    def nowhere(self) -> Site:
        """The site for formulas in the parameters alone."""
        return Site(self.frame, {})

    def uses_states(self, parts: Iterable[sp.Basic]) -> bool:
        definitions = self.frame.definitions
        states = {name + suffix for name in self.frame.states for suffix in ("", STAR)} - self.frame.parameters.keys()
        return any(definitions.reached(part) & states or definitions.expand(part).has(Linearised) for part in parts)

    def equilibrium(self, suffix: str = "", name: str | None = None) -> tuple[Site, Formula]:
        """A site for the claim's equilibrium, and the condition that it is one."""
        name = name or self.claim["at"]
        site = self.frame.face(self.paper.equilibria[name].nonzero, suffix)
        if site.is_singular:
            raise UnableError(f"the vector field has no value where {name} would be")
        return site, both(site.stationary, self.belongs(site, name).holds)

    def belongs(self, site: Site, name: str) -> Statement:
        """The further conditions in the definition of the named equilibrium."""
        return site.all(map(self.paper.definitions_for().expand, self.paper.equilibria[name].where))

    def given(self, site: Site) -> Formula:
        """That the parameters are admissible, and that the claim's hypotheses hold at ``site``."""
        return both(self.frame.admissible, site.all(self.claim.get("if", ())).holds)

    def setting(self) -> tuple[Site, Formula]:
        """The claim's equilibrium, or else any point of the state space, and all that is assumed of it."""
        if "at" not in self.claim:
            site = self.frame.site(self.frame.state_space)
            return site, self.given(site)
        site, is_equilibrium = self.equilibrium()
        return site, both(is_equilibrium, self.given(site))

    def unjudged(self) -> Formula:
        """Where a hypothesis uses ``J``, ``C`` or ``H`` at a kink, as in ``x*Max(x, 0)``, and so may hold unseen."""
        named = self.paper.equilibria[self.claim["at"]] if "at" in self.claim else None
        conditions = [*map(self.frame.definitions.expand, self.claim.get("if", ()))]
        conditions += map(self.paper.definitions_for().expand, named.where if named else ())
        plain = [condition for condition in conditions if not condition.has(Linearised)]
        if len(plain) == len(conditions):
            return FALSE
        site = self.frame.face(named.nonzero) if named else self.frame.site(self.frame.state_space)
        there = site.stationary if named else site.regular
        return both(self.frame.admissible, there, site.all(plain).holds, negation(site.differentiable))

    def figure(self, entry: Entry) -> Figure | None:
        return entry if isinstance(entry, Figure) and self.is_numeric else None

    def radius(self, figure: Figure, part: int = 0) -> tuple[sp.Rational, bool]:
        """How far a figure's real or imaginary part may be from the truth, and whether exactly that far is allowed."""
        return (self.claim["tolerance"], True) if "tolerance" in self.claim else (figure.units[part], False)

    def agrees(self, site: Site, truth: Ratio, entry: Entry) -> Statement:
        """That a printed entry, read at ``site``, is ``truth``: exactly, or by the rule for figures."""
        printed, figure = site.read(formula_of(entry)), self.figure(entry)
        radius, closed = self.radius(figure) if figure else (0, True)
        if not radius:
            return site.compare(truth, "==", printed)
        gaps = truth - printed, printed - truth
        return Statement.all(site.compare(gap, "<=" if closed else "<", site.read(radius)) for gap in gaps)
