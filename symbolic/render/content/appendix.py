"""The derivation in prose and numbered equations."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass

import sympy as sp

from symbolic.derivation.results import Derivation, Equilibrium
from symbolic.model.formulas import name_of
from symbolic.model.paper import Paper
from symbolic.render.content import equilibria, witnesses
from symbolic.render.content.spectra import Spectrum
from symbolic.render.content.vocabulary import assignments, conjuncts, names_listed
from symbolic.render.document import Block, Display, Heading, Inline, Picture, Reference, Styled, Table, say
from symbolic.render.maths import names, numbers, tree
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import ZERO, Node, of, relation
from symbolic.render.text import listed, slug

SECTIONS = {
    "model": "The model",
    "equilibria": "Equilibria and their existence",
    "jacobians": "Jacobians",
    "polynomials": "Characteristic polynomials",
    "stability": "Routh–Hurwitz conditions",
    "bounds": "Boundedness and persistence",
    "lyapunov": "Lyapunov analysis",
    "thresholds": "Thresholds",
    "summary": "Summary",
    "examples": "Parameter sets",
    "figures": "Figures",
}
_CELL, _COEFFICIENT = 10.5, 12
_SUMMARY = {"stable": "always", "unstable": "never", "never stable": "never", "nonhyperbolic": "not hyperbolic"}


@dataclass(frozen=True)
class Appendix:
    """``examples`` are the derivations at the paper's parameter sets. A section with nothing to say is left out."""

    paper: Paper
    derivation: Derivation
    notation: Notation
    sections: Collection[str]
    examples: Mapping[str, Derivation] = field(default_factory=dict)
    pictures: Sequence[Picture] = ()
    all_definitions: bool = False
    """Whether to list the abbreviations that only claims use."""

    def blocks(self) -> Iterator[Block]:
        d, notation = self.derivation, self.notation
        bodies = {
            "model": self._model(),
            "equilibria": self._equilibria(),
            "jacobians": self._jacobians(),
            "polynomials": (block for e in d.equilibria for block in self._polynomial(e)),
            "stability": self._stability(),
            "bounds": equilibria.long_run(d, notation),
            "lyapunov": equilibria.lyapunov(d, notation, lambda k: f"lyapunov-{k}"),
            "thresholds": equilibria.thresholds(d, notation, matrices=True),
            "summary": self._summary(),
            "examples": self._examples(),
            "figures": iter(self.pictures),
        }
        for key, title in SECTIONS.items():
            if key in self.sections and (body := list(bodies[key])):
                yield from (Heading(2, [title]), *body)

    def _label(self, topic: str, e: Equilibrium) -> str:
        everyone = [other.name for other in self.derivation.equilibria]
        is_plain = slug(e.name) == e.name and everyone.count(e.name) == 1 and not e.name.isdigit()
        return f"{topic}-{e.name if is_plain else self.derivation.equilibria.index(e) + 1}"

    def _model(self) -> Iterator[Block]:
        model, show = self.paper.model, self.notation
        yield say("The model is")
        yield Display([relation(show.rate(show.name(s)), show(f)) for s, f in model.written.items()], "model")
        prose: list[Inline] = [f"States are {'real' if model.is_real else 'non-negative'}"]
        if model.real_states and not model.is_real:
            prose += [
                ", but ",
                *names_listed((s for s in model.field if s in model.real_states), show),
                " may be negative",
            ]
        prose += [", and lie in the region ", *listed(map(show, model.region)), ". "] if model.region else [". "]
        for domain in ("positive", "nonnegative", "real"):
            if group := [name for name, sign in model.domains.items() if sign == domain]:
                noun, verb = ("parameter", "is") if len(group) == 1 else ("parameters", "are")
                prose += [f"The {noun} ", *names_listed(group, show), f" {verb} {domain.replace('nonn', 'non-n')}. "]
        assumed = (
            ["It is assumed throughout that ", *listed(map(show, model.assumptions)), "."] if model.assumptions else []
        )
        yield say(*prose, *assumed)
        if definitions := self._definitions():
            yield say("The abbreviations are")
            yield Display(assignments(definitions, show), "names")
        yield from equilibria.conserved(self.derivation, show)

    def _definitions(self) -> dict[str, sp.Expr]:
        model = self.paper.model
        parts = [*model.written.values(), *model.assumptions, *model.region, *_formulas_in(self.derivation)]
        used = self.paper.definitions_for().reached(*parts)
        return {name: f for name, f in self.paper.definitions.items() if self.all_definitions or name in used}

    def _equilibria(self) -> Iterator[Block]:
        if self.derivation.equilibria:
            states = tree.vector(map(self.notation.name, self.notation.states))
            yield say("Points are written as ", states, ", and a star marks a coordinate of the equilibrium at hand.")
        for e in self.derivation.equilibria:
            yield from self._equilibrium(e)
        yield from equilibria.completeness(self.derivation, self.notation)

    def _equilibrium(self, e: Equilibrium) -> Iterator[Block]:
        show, name = self.notation.but(at_rest=True), self.notation.label(e.name)
        formulas, point = equilibria.coordinates(e, show), equilibria.point(e, show)
        if width(point) < 2 * _CELL and not e.eliminants and not e.free:
            opening: list[Inline] = ["The equilibrium ", relation(name, point)]
        else:
            outline = tree.vector(show.name(name_of(s)) if x != 0 else ZERO for s, x in e.state.items())
            free = [" is a family in which ", *names_listed(e.free, show), " may vary"] if e.free else []
            verb = [", and has" if free else " has"] if formulas else ["." if not e.eliminants else ""]
            if formulas or free:
                yield say("The equilibrium ", relation(name, outline), *free, *verb)
            yield from [Display(formulas, self._label("point", e))] * bool(formulas)
            for k, (state, polynomial) in enumerate(e.eliminants.items()):
                start: list[Inline] = (
                    ["Here "] if formulas or free or k else ["In the equilibrium ", relation(name, outline), ", "]
                )
                yield from self._root(start, state, polynomial, self._label(f"root{k + 1}", e))
            opening = ["It"]
        conditions = conjuncts(e.exists_if, show)
        if e.eliminants:
            opening = ["Each root in the state space gives an equilibrium"]
            ending = "." if e.exists_if is sp.true else ", provided that"
        else:
            ending = " always exists." if e.exists_if is sp.true else " exists exactly when"
        yield say(*opening, ending)
        yield from [Display(conditions, self._label("exists", e))] * (e.exists_if is not sp.true)

    def _root(self, start: list[Inline], state: sp.Symbol, polynomial: sp.Expr, label: str) -> Iterator[Block]:
        """A polynomial with long coefficients gets names for them."""
        show, coefficients = self.notation.but(at_rest=True), _by_powers(polynomial, state)
        yield say(*start, show.name(name_of(state)), " is a root of")
        if not coefficients or max(width(show(c)) for c in coefficients.values()) < _COEFFICIENT:
            yield Display([equilibria.eliminant(state, polynomial, show)], label)
            return
        letter = next(names.unused("p q f", show.taken))
        named = sp.Add(*(sp.Symbol(f"{letter}{k}") * state**k for k in coefficients))
        yield from (Display([equilibria.eliminant(state, named, show)], label, ","), say("with the coefficients"))
        yield Display([relation(names.indexed(letter, k), show(c)) for k, c in coefficients.items()])

    def _jacobians(self) -> Iterator[Block]:
        J = names.name("J") if "J" not in self.notation.taken else Node("accent", "mathcal", (Node("letter", "J"),))
        yield say("At any point the Jacobian is")
        yield Display([relation(J, self.notation(self.derivation.jacobian))], "jacobian")
        found = [e for e in self.derivation.equilibria if e.jacobian is not None]
        if found:
            yield say("Simplified by each equilibrium's own equations, it becomes")
        for k, e in enumerate(found, 1):
            left = of("row", J, tree.bracket(self.notation.label(e.name)))
            matrix = self.notation.but(at_rest=True)(e.jacobian)
            yield Display([relation(left, matrix)], self._label("jacobian", e), "." if k == len(found) else ",")

    def _polynomial(self, e: Equilibrium) -> Iterator[Block]:
        if e.factors:
            yield from Spectrum(e, self.notation).polynomial(self._label("polynomial", e))

    def _stability(self) -> Iterator[Block]:
        if self.derivation.equilibria:
            yield say(
                "Here stable means that every eigenvalue has negative real part, which implies local asymptotic "
                "stability. The Routh–Hurwitz criterion, in the form of Liénard and Chipart, is applied to each "
                "factor of the characteristic polynomial."
            )
        for e in self.derivation.equilibria:
            if "polynomials" not in self.sections:
                yield from self._polynomial(e)
            source: list[Inline] = [", in the terms of ", Reference(self._label("polynomial", e))]
            yield from Spectrum(e, self.notation).conditions(self._label("stable", e), source * bool(e.factors))

    def _summary(self) -> Iterator[Block]:
        rows: list[list[list[Inline]]] = []
        for e in self.derivation.equilibria:
            show = self.notation.but(at_rest=True)
            exists: list[Inline] = (
                ["always"] if e.exists_if is sp.true else self._cell(conjuncts(e.exists_if, show), "exists", e)
            )
            if e.eliminants:
                proviso = [] if e.exists_if is sp.true else [", " if isinstance(exists[0], str) else " with ", *exists]
                exists = ["for each root in the state space", *proviso]
            stable: list[Inline] = [_SUMMARY.get(e.stability, "not decided")]
            if e.stability == "conditional":
                stable = self._cell(Spectrum(e, self.notation).stable_if(), "stable", e)
            nonzero = equilibria.nonzero(e, self.notation)
            rows.append([[self.notation.label(e.name)], nonzero, exists, stable])
        if rows:
            header = [["Name"], ["Not zero"], ["Exists"], ["Stable, where it exists"]]
            yield Table(header, rows, (0.13, 0.17, 0.35, 0.35))

    def _cell(self, conditions: list[Node], topic: str, e: Equilibrium) -> list[Inline]:
        if max(map(width, conditions)) < _CELL:
            return listed(conditions)
        is_shown = {"exists": "equilibria", "stable": "stability"}[topic] in self.sections
        return ["under ", Reference(self._label(topic, e))] if is_shown else ["under conditions"]

    def _examples(self) -> Iterator[Block]:
        for name, values in self.paper.values.items():
            found = self.examples.get(name)
            yield say("The set ", Styled(name, "code"), " fixes these parameters:" if values else " fixes nothing.")
            yield from witnesses.values_table(values, self.notation)
            if found is None:
                continue
            rows: list[list[list[Inline]]] = [
                [
                    [self.notation.label(e.name)],
                    _numbers(e),
                    witnesses.eigenvalues(e.eigenvalues),
                    [e.stability],
                ]
                for e in found.equilibria
            ]
            if rows:
                yield Table([["Name"], ["Coordinates"], ["Eigenvalues"], ["Stability"]], rows, (0.1, 0.26, 0.45, 0.19))
            if found.continua or not found.complete or not rows:
                yield from equilibria.completeness(found, self.notation)
            yield from equilibria.conserved(found, self.notation) if found.totals else ()


def _numbers(e: Equilibrium) -> list[Inline]:
    return listed(map(numbers.rounded, e.state.values()), ", ")


def _by_powers(polynomial: sp.Expr, state: sp.Symbol) -> dict[int, sp.Expr]:
    """The coefficients from the highest power down, or nothing if this is no polynomial in ``state``."""
    found: dict[int, sp.Expr] = {}
    for term in sp.Add.make_args(polynomial):
        coefficient, power = term.as_independent(state, as_Add=False)
        base, k = (state, sp.S.Zero) if power == 1 else power.as_base_exp()
        if base != state or not k.is_Integer or k < 0:
            return {}
        found[int(k)] = found.get(int(k), 0) + coefficient
    return dict(sorted(found.items(), reverse=True))


def _formulas_in(value: object) -> Iterator[sp.Basic]:
    if isinstance(value, sp.Basic):
        yield value
    elif isinstance(value, tuple | dict) or is_dataclass(value):
        for part in value if isinstance(value, tuple) else (value if isinstance(value, dict) else vars(value)).values():
            yield from _formulas_in(part)
