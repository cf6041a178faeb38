"""One claim of one paper, read into a ring of its own."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import DOMAINS
from symbolic.kernel.algebra.translation import rational, sympy_rational
from symbolic.kernel.dynamics.conservation import conservation_laws
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.sensitivity import sensitivity
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Formula, both
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.statements import Statement
from symbolic.model.claim import Claim, Entry, formula_of
from symbolic.model.formulas import Figure, Linearised, Sensitivity
from symbolic.model.paper import Paper
from symbolic.model.validation import STAR

_NOT_ON_A_LEVEL_SET = ("converges", "rescaling")
"""Kinds that bring a start, or states, of their own."""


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
        self.frame.sensitivity = self._sensitivity

    def fresh(self, values: Mapping[str, sp.Rational] | None = None) -> "Case":
        return Case(self.paper, self.claim, values)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the claim's values fix every parameter, so that a bare number in it is a printed figure."""
        if self.claim.kind == "value" and not self.uses_states([self.claim["of"]]):
            case = Case(self.paper, self.claim)
            used = case.ring.sources(case.nowhere.read(self.claim["of"]).variables())
            return all(case.ring.variables[v].atom for v in used)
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

    @cached_property
    def region(self) -> tuple[sp.Basic, ...]:
        """The conditions of the model's region and of the claim's, and the conserved totals that a start fixes.

        In ``invariant``, the claim's region is the set that is spoken of, and so is not among them.
        """
        model = self.paper.model
        own = () if self.claim.kind == "invariant" else self.claim.get("region", ())
        return (
            *map(model.definitions.write_out, model.region),
            *map(self.frame.definitions.write_out, own),
            *self._totals(),
        )

    def _totals(self) -> Iterator[sp.Basic]:
        name = self.claim.get("values")
        if not isinstance(name, str) or name not in self.paper.initial or self.claim.kind in _NOT_ON_A_LEVEL_SET:
            return
        start, frame = self.paper.initial[name], Frame(self.paper.model, self.paper.values[name])
        for law in conservation_laws(frame.site(frame.interior)).values():
            total = sp.Add(*(sympy_rational(weight) * sp.Symbol(state) for state, weight in law.items()))
            yield sp.Eq(total, total.xreplace({sp.Symbol(state): x for state, x in start.items()}), evaluate=False)

    def inside(self, site: Site) -> Formula:
        """That ``site`` lies in the region."""
        return site.all(self.region).assumed(self.ring)

    @cached_property
    def level_set(self) -> LevelSet:
        """The subspace within which stability is judged. Whoever uses it has to add :meth:`level_set_needs`."""
        present = self.paper.equilibria[self.claim["at"]].nonzero if "at" in self.claim else ()
        return LevelSet(self.frame, self.region, present)

    def level_set_needs(self) -> list[Need]:
        on_parameters = [condition for condition in self.claim.get("if", ()) if not self.uses_states([condition])]
        return self.level_set.needs(both(self.frame.admissible, self.nowhere.all(on_parameters).holds))

    def _sensitivity(self, site: Site, node: Sensitivity) -> Ratio:
        if site.anchor and site.anchor.coordinates != site.coordinates:
            raise UnableError("diff and elasticity cannot be used beside a moving state")
        return sensitivity(site, node, self.level_set if "at" in self.claim else None)

    def equilibrium(self, suffix: str = "", name: str | None = None) -> tuple[Site, Formula]:
        """A site for the claim's equilibrium, and the condition that it is one."""
        name = name or self.claim["at"]
        site = self.frame.face(self.paper.equilibria[name].nonzero, suffix)
        if site.is_singular:
            raise UnableError(f"the vector field has no value where {name} would be")
        return site, both(site.stationary, self.belongs(site, name).assumed(self.ring))

    def belongs(self, site: Site, name: str) -> Statement:
        """That an equilibrium on the right face has the name: it meets the name's conditions, and is in the region."""
        where = map(self.paper.definitions_for().write_out, self.paper.equilibria[name].where)
        return site.all([*where, *self.region])

    def given(self, site: Site) -> Formula:
        """That the parameters are admissible, and that the claim's hypotheses hold at ``site``."""
        return both(self.frame.admissible, site.all(self.claim.get("if", ())).assumed(self.ring))

    def setting(self) -> tuple[Site, Formula]:
        """The claim's equilibrium, or else any point of the state space, and all that is assumed of it."""
        if "at" in self.claim:
            site, is_equilibrium = self.equilibrium()
            return site, both(is_equilibrium, self.given(site))
        site = self.frame.site(self.frame.state_space)
        is_about_a_point = self.claim.kind not in ("holds", "value") or self.uses_states(
            part for _, part in self.claim.parts()
        )
        return site, both(site.regular, self.inside(site), self.given(site)) if is_about_a_point else self.given(site)

    def figure(self, entry: Entry) -> Figure | None:
        return entry if isinstance(entry, Figure) and self.is_numeric else None

    def radius(self, figure: Figure, part: int = 0) -> tuple[sp.Rational, bool]:
        """How far a figure's real or imaginary part may be from the truth, and whether exactly that far is allowed."""
        if "tolerance" in self.claim:
            return self.claim["tolerance"], True
        if self.may_be_rounded:
            return sp.S.One, False
        return figure.units[part], figure.units[part] == 0

    @cached_property
    def may_be_rounded(self) -> bool:
        """Whether the claim's point is like (3, 9, 1): all whole numbers, two of them of one digit and above 1.

        Papers mean such a point exactly, or rounded. It is proved only as the first, and refuted only as the second.
        """
        point = self.claim.get("point", self.claim.get("to"))
        if not isinstance(point, dict) or "tolerance" in self.claim or not self.is_numeric:
            return False
        texts = [entry.text.lstrip("+-") if isinstance(entry, Figure) else "" for entry in point.values()]
        return all(text.isdigit() for text in texts) and sum(len(text) == 1 and int(text) > 1 for text in texts) >= 2

    def agrees(self, site: Site, truth: Ratio, entry: Entry) -> Statement:
        """That a printed entry, read at ``site``, is ``truth``: exactly, or by the rule for figures."""
        printed, figure = site.read(formula_of(entry)), self.figure(entry)
        radius, closed = self.radius(figure) if figure else (0, True)
        if not radius:
            return site.compare(truth, "==", printed)
        gaps = truth - printed, printed - truth
        return Statement.all(site.compare(gap, "<=" if closed else "<", site.read(radius)) for gap in gaps)
