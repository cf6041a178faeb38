"""The derivation as propositions and proofs."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial

import sympy as sp

from symbolic.derivation.results import Derivation, Equilibrium
from symbolic.model.paper import Paper
from symbolic.render.content import equilibria, long_run, sensitivities, witnesses
from symbolic.render.content.locations import Whereabouts, fits_a_cell, reproduction
from symbolic.render.content.propositions import Propositions
from symbolic.render.content.spectra import Spectrum, unstable_at_sight
from symbolic.render.content.steps import Teller
from symbolic.render.content.vocabulary import assignments, names_listed, worded
from symbolic.render.document import Block, Display, Heading, Inline, Picture, Reference, Styled, Table, flow, say
from symbolic.render.maths import names, numbers, tree
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node, relation
from symbolic.render.text import listed, slug

SECTIONS = {
    "model": "The model",
    "equilibria": "Equilibria and their existence",
    "jacobians": "The Jacobian",
    "polynomials": "Characteristic polynomials",
    "stability": "Local stability",
    "bounds": "Boundedness and persistence",
    "lyapunov": "Global stability",
    "thresholds": "Thresholds",
    "summary": "Summary",
    "examples": "Parameter sets",
    "figures": "Figures",
}
_SUMMARY = {"stable": "always", "unstable": "never", "never stable": "never", "undecided": "not decided"}


class Appendix:
    """``examples`` are the derivations at the paper's parameter sets. A section with nothing to say is left out.

    ``is_in_audit`` says that the paper's abbreviations have been given, and that long-run results need no proofs.
    """

    def __init__(
        self,
        paper: Paper,
        derivation: Derivation,
        notation: Notation,
        sections: Collection[str],
        examples: Mapping[str, Derivation],
        pictures: Sequence[Picture] = (),
        is_in_audit: bool = False,
    ) -> None:
        self.exposition, self.derivation = equilibria.exposition_of(derivation, notation)
        self.notation = notation.but(taken=notation.taken | {name.name for name in self.exposition.names})
        self.paper, self.sections, self.examples, self.pictures = paper, sections, examples, pictures
        self.is_in_audit = is_in_audit
        self.accounts = [(self.derivation[name], account) for name, account in self.exposition.accounts.items()]
        self.propositions = Propositions()

    def blocks(self) -> Iterator[Block]:
        d, notation = self.derivation, self.notation
        teller = Teller(notation, self.propositions)
        makers: dict[str, Callable[[], Iterator[Block]]] = {
            "model": lambda: model_of(self.paper, notation, self._model_names()),
            "equilibria": self._equilibria,
            "jacobians": self._jacobians,
            "polynomials": self._polynomials,
            "stability": self._stability,
            "bounds": lambda: long_run.bounds(d, self.exposition, teller),
            "lyapunov": lambda: long_run.attractors(d, self.exposition, teller),
            "thresholds": self._thresholds,
            "summary": self._summary,
            "examples": self._examples,
            "figures": lambda: iter(self.pictures),
        }
        if self.is_in_audit:
            makers["bounds"] = lambda: equilibria.long_run(d, notation)
            makers["lyapunov"] = lambda: long_run.attractors_in_brief(d, self.exposition, notation)
        bodies = {key: body for key, make in makers.items() if key in self.sections and (body := list(make()))}
        for k, (key, body) in enumerate(bodies.items()):
            preface = [] if k else list(self._names([block for body in bodies.values() for block in body]))
            yield from (Heading(2, [SECTIONS[key]]), *(body + preface if key == "model" else preface + body))
        yield from (say(*worded(note, notation)) for note in d.notes)
        if references := list(self.propositions.references()):
            yield from (Heading(2, ["References"]), *references)

    def _model_names(self) -> list[str]:
        model = self.paper.model
        used = self.paper.definitions_for().reached(*model.written.values(), *model.assumptions, *model.region)
        return [name for name in self.paper.definitions if name in used]

    def _names(self, blocks: list[Block]) -> Iterator[Block]:
        """Those that the blocks use and do not define."""
        is_told = bool({"equilibria", "thresholds"} & set(self.sections))
        told = {i.name for _, account in self.accounts for i in account.invasions if is_told}
        given = self.paper.definitions if self.is_in_audit else self._model_names() * ("model" in self.sections)
        used = equilibria.names_used(blocks, self.exposition.names, told)
        if found := {name: formula for name, formula in used.items() if name.name not in given}:
            yield from (say("To shorten formulas, write"), Display(assignments(found, self.notation), "short"))

    def _label(self, e: Equilibrium, topic: str) -> str:
        is_plain = slug(e.name) == e.name and not e.name.isdigit()
        return f"{topic}-{e.name if is_plain else list(self.exposition.accounts).index(e.name) + 1}"

    def _equilibria(self) -> Iterator[Block]:
        if self.accounts:
            states = tree.vector(map(self.notation.name, self.notation.states))
            yield say(
                *("Points are written as ", states, ". A star marks a coordinate of the equilibrium at hand, and any "),
                "other function of the states is taken there too.",
            )
        for e, account in self.accounts:
            yield from Whereabouts(e, account, self.notation, partial(self._label, e)).blocks(self.propositions)
            yield from self._numbers(e)
        yield from equilibria.completeness(self.derivation, self.notation)
        yield from equilibria.conserved(self.derivation, self.notation)

    def _numbers(self, e: Equilibrium) -> Iterator[Block]:
        for k, invasion in enumerate(self.exposition.accounts[e.name].invasions, 1):
            label = self._label(e, f"number{k}")
            yield from flow(reproduction(self.notation.label(e.name), invasion, self.notation, label))

    def _spectra(self) -> list[Spectrum]:
        return [Spectrum(e, account, self.notation, partial(self._label, e)) for e, account in self.accounts]

    def _jacobians(self) -> Iterator[Block]:
        """The blocks at each equilibrium stand in the proofs of stability, if there are those."""
        J = names.name("J") if "J" not in self.notation.taken else Node("accent", "mathcal", (Node("letter", "J"),))
        yield say("At any point the Jacobian is")
        yield Display([relation(J, self.notation(self.exposition.jacobian))], "jacobian")
        for spectrum in () if "stability" in self.sections else self._spectra():
            yield from flow(spectrum.blocks_alone())

    def _polynomials(self) -> Iterator[Block]:
        for spectrum in () if "stability" in self.sections else self._spectra():
            yield from flow(spectrum.polynomials_alone(with_entries="jacobians" not in self.sections))

    def _stability(self) -> Iterator[Block]:
        spectra = self._spectra()
        if plain := [spectrum for spectrum in spectra if spectrum.positive_eigenvalue is not None]:
            yield from self.propositions.state(*unstable_at_sight(plain))
        for spectrum in (spectrum for spectrum in spectra if spectrum not in plain):
            if spectrum.account.parts:
                yield from self.propositions.state(spectrum.statement(), spectrum.proof(self.propositions))
        if unknown := [spectrum.name for spectrum in spectra if not spectrum.account.parts]:
            yield say("The linearisation at ", *listed(unknown), " was not worked out, or does not always exist.")

    def _thresholds(self) -> Iterator[Block]:
        for e, _ in () if "equilibria" in self.sections else self.accounts:
            yield from self._numbers(e)
        yield from equilibria.thresholds(self.derivation, self.notation)
        for r in () if self.is_in_audit else self.derivation.reproduction:
            found = [i.name for i in self.exposition.accounts[r.equilibrium].invasions if {*i.infected} & {*r.infected}]
            if r.sensitivities and found:
                yield from sensitivities.as_formulas(self.notation(found[0]), r.sensitivities, self.notation)

    def _summary(self) -> Iterator[Block]:
        rows: list[list[list[Inline]]] = []
        show = self.notation.but(at_rest=True)
        for e, account in self.accounts:
            location = account.location
            exists: list[Inline] = ["always"]
            if location.exists_if is not sp.true:
                exists = self._cell(equilibria.conditions(location.exists_if, show), "exists", e)
            if location.roots and not location.is_unique and location.root is None:
                proviso = (
                    [] if location.exists_if is sp.true else [", " if isinstance(exists[0], str) else " with ", *exists]
                )
                exists = ["for each root in the state space", *proviso]
            stable: list[Inline] = [_SUMMARY.get(e.stability, "not by linearisation")]
            if e.stability == "conditional":
                stable = self._cell(equilibria.stability_conditions(account, show), "stable", e)
            rows.append([[self.notation.label(e.name)], equilibria.nonzero(e, self.notation), exists, stable])
        if rows:
            header = [["Name"], ["Not zero"], ["Exists"], ["Stable, where it exists"]]
            yield Table(header, rows, (0.13, 0.17, 0.35, 0.35))

    def _cell(self, conditions: list[Node], topic: str, e: Equilibrium) -> list[Inline]:
        if fits_a_cell(conditions):
            return listed(conditions)
        is_shown = {"exists": "equilibria", "stable": "stability"}[topic] in self.sections
        return ["under ", Reference(self._label(e, topic))] if is_shown else ["under conditions"]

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
                yield from (*equilibria.completeness(found, self.notation), *map(say, found.notes))
            yield from equilibria.conserved(found, self.notation) if found.totals else ()
            for r in found.reproduction:
                if r.sensitivities and r.sensitivities.are_numbers:
                    label = self.notation.label(r.equilibrium)
                    yield from sensitivities.as_numbers(label, r.infected, r.sensitivities, self.notation)


def _numbers(e: Equilibrium) -> list[Inline]:
    return listed(map(numbers.rounded, e.state.values()), ", ")


def model_of(paper: Paper, show: Notation, abbreviations: Collection[str]) -> Iterator[Block]:
    """The equations, what is assumed, and some of the paper's abbreviations."""
    model = paper.model
    rates = [relation(show.rate(show.name(state)), show(formula)) for state, formula in model.written.items()]
    yield from (say("The model is"), Display(rates, "model", is_system=True))
    prose: list[Inline] = [f"States are {'real' if model.is_real else 'non-negative'}"]
    if model.real_states and not model.is_real:
        prose += [", but ", *names_listed((s for s in model.field if s in model.real_states), show), " may be negative"]
    prose += [", and lie in the region ", *listed(map(show, model.region)), ". "] if model.region else [". "]
    for domain in ("positive", "nonnegative", "real"):
        if group := [name for name, sign in model.domains.items() if sign == domain]:
            noun, verb = ("parameter", "is") if len(group) == 1 else ("parameters", "are")
            prose += [f"The {noun} ", *names_listed(group, show), f" {verb} {domain.replace('nonn', 'non-n')}. "]
    prose += ["It is assumed throughout that ", *listed(map(show, model.assumptions)), ". "] * bool(model.assumptions)
    yield say(*prose, "The paper's abbreviations are" * bool(abbreviations))
    if abbreviations:
        yield Display(assignments({name: paper.definitions[name] for name in abbreviations}, show), "names")
