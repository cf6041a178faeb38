"""Which figures a paper gets, and their captions."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from symbolic.audit.results import Result
from symbolic.derivation.branches.illustrating import illustration
from symbolic.derivation.results import Derivation, Sensitivities
from symbolic.model.claim import Claim
from symbolic.model.formulas import name_of
from symbolic.model.paper import Paper
from symbolic.render.content.sensitivities import ranked
from symbolic.render.content.vocabulary import names_listed
from symbolic.render.document import Inline, Picture, Styled
from symbolic.render.figures import bifurcations, canvas, sensitivities, solutions
from symbolic.render.figures.numerics import Batch
from symbolic.render.figures.regions import QUALITIES, Regions
from symbolic.render.maths import numbers, tree
from symbolic.render.maths.notation import Notation
from symbolic.search.numerics.simulation import Flow

_DYNAMICS = ("stable", "unstable", "saddle", "globally_stable", "bounded", "persistent", "converges")
_MOST_FINDINGS = 4
_OUT_OF_RANGE = (ArithmeticError, ValueError, TypeError)
"""What floating point raises on values that only exact arithmetic can hold. Such a figure is left out."""


class Gallery:
    def __init__(self, paper: Paper, notation: Notation) -> None:
        self.paper, self.model, self.notation = paper, paper.model, notation
        self.is_real = paper.model.is_real

    @cached_property
    def batch(self) -> Batch:
        return Batch(self.model)

    def of_findings(self, results: Sequence[Result]) -> dict[str, Picture]:
        """By claim id, for the first findings that have something to show."""
        pictures: dict[str, Picture] = {}
        for result in results:
            if result.witness and result.claim.kind in (*_DYNAMICS, "exists") and len(pictures) < _MOST_FINDINGS:
                with canvas.styled(), suppress(*_OUT_OF_RANGE):
                    if picture := self._witness(
                        result.claim, _floats(result.witness.parameters), _floats(result.witness.state)
                    ):
                        pictures[result.claim.id] = picture
        return pictures

    def of_examples(self, examples: Mapping[str, Derivation], general: Derivation) -> Iterator[Picture]:
        for name, derivation in examples.items():
            with canvas.styled(), suppress(*_OUT_OF_RANGE):
                yield self._example(name, derivation)
            for reproduction in derivation.reproduction[:1]:
                if reproduction.sensitivities and reproduction.sensitivities.are_numbers:
                    with canvas.styled(), suppress(*_OUT_OF_RANGE):
                        yield self._indices(name, reproduction.sensitivities)
        if examples and self.model.domains and not general.conserved:
            with canvas.styled(), suppress(*_OUT_OF_RANGE):
                yield from self._bifurcations(*next(iter(examples.items())))

    def _witness(self, claim: Claim, values: dict[str, float], state: dict[str, float]) -> Picture | None:
        point = np.array([state.get(name, 1.0) for name in self.model.field])
        regions = Regions(self.batch, self.paper, claim, values, point) if claim.kind in QUALITIES else None
        has_map = bool(regions and regions.can_be_drawn)
        has_run = claim.kind in _DYNAMICS and not claim.keys() & {"within", "limsup", "liminf"}
        if not (has_map or has_run):
            return None
        axes = canvas.panels(has_map + has_run)
        caption: list[Inline] = []
        if has_run:
            flow = Flow(self.model, {name: values[name] for name in self.model.domains})
            start, time, words = self._departure(claim, flow, point, bool(state))
            solutions.time_series(axes[0], solutions.until_settled(flow, start, time))
            caption += ["Left: the" if has_map else "The", f" solution at the witness's parameters, from {words}. "]
        if regions and has_map:
            regions.draw(axes[-1])
            name = self.notation.label(claim["at"])
            caption += ["Right: two" if has_run else "Two", " parameters vary around the witness (the star). "]
            caption += ["Hatching is where the claim's conditions hold, and shading is what is found of ", name]
            caption += [" numerically; white is where it was not found."]
        return Picture(canvas.pdf(axes[0]), caption)

    def _departure(self, claim: Claim, flow: Flow, point: np.ndarray, is_given: bool) -> tuple[np.ndarray, float, str]:
        """Where to start, for how long, and the start in words. Near an equilibrium, it is along the leading mode."""
        values, vectors = np.linalg.eig(flow.jacobian(point))
        lead = values.real.argmax()
        time = solutions.time_scale([values[lead]])
        if claim.kind == "converges":
            return self._start_of(claim), 3 * time, "the stated start"
        if not is_given:
            return point, solutions.time_scale(list(values)), "a start with every state at 1"
        direction = vectors[:, lead].real + vectors[:, lead].imag
        size = np.where(point != 0, abs(point), abs(point).max() or 1)
        if values[lead].real > 0:
            shift = 0.02 * direction / (abs(direction) / size).max()
        else:
            shift, time = 0.05 * size, time / 2
        start = point + (shift if self.is_real else np.where(point == 0, np.maximum(abs(shift), 1e-6 * size), shift))
        return start, time, "a start close to its state"

    def _start_of(self, claim: Claim) -> np.ndarray:
        expand, values = self.paper.definitions_for(claim).expand, self.paper.values_for(claim)
        formulas = (expand(claim["start"][state]) for state in self.model.field)
        return np.array([float(f.xreplace({s: values.get(s.name, s) for s in f.free_symbols})) for f in formulas])

    def _example(self, name: str, derivation: Derivation) -> Picture:
        flow = Flow(self.model, self.paper.values[name])
        stated = [claim for claim in self.paper.claims if claim.kind == "converges" and claim.get("values") == name]
        start = self._start_of(stated[0]) if stated else None
        if name in self.paper.initial:
            start = np.array([float(self.paper.initial[name][state]) for state in flow.names])
        trajectory = solutions.showing(flow, derivation.equilibria, start)
        left, right = canvas.panels(2)
        solutions.time_series(left, trajectory)
        shown = solutions.portrait(right, flow, trajectory, derivation.equilibria, self.is_real)
        view = (
            ["solutions, projected on ", *names_listed(shown, self.notation)] if len(flow.names) > 2 else ["solutions"]
        )
        origin = tree.vector(numbers.figure(f"{values[0]:.3g}") for values in trajectory.states.values())
        caption: list[Inline] = ["The set ", Styled(name, "code"), ". Left: the solution from ", origin, ". Right: "]
        caption += [
            *(view if len(flow.names) > 1 else ["the phase line"]),
            "; stable equilibria are filled, and others open.",
        ]
        return Picture(canvas.pdf(left), caption)

    def _indices(self, name: str, found: Sensitivities) -> Picture:
        (axes,) = canvas.panels(1)
        sensitivities.draw(axes, [(name_of(parameter), float(index)) for parameter, index in ranked(found)])
        caption: list[Inline] = ["The largest sensitivity indices of the reproduction number in the set "]
        return Picture(canvas.pdf(axes), [*caption, Styled(name, "code"), "."])

    def _bifurcations(self, name: str, derivation: Derivation) -> Iterator[Picture]:
        if diagram := illustration(self.paper, name, derivation.equilibria):
            parameter, states = name_of(diagram.parameter), [*map(sp.Symbol, self.model.field)]
            axes = canvas.panels(min(len(states), 3))
            bifurcations.draw(axes, diagram, states, float(self.paper.values[name][parameter]))
            caption: list[Inline] = ["Equilibria against ", self.notation.name(parameter), ", followed numerically"]
            caption += ["; the marked points are certified" * bool(diagram.points), ". The other parameters, and the "]
            caption += ["dotted line, are those of the set ", Styled(name, "code"), "."]
            yield Picture(canvas.pdf(axes[0]), caption)


def _floats(values: Mapping[Any, Any]) -> dict[str, float]:
    return {name_of(name): float(value) for name, value in values.items()}
