"""A verdict's evidence in a few words: what was shown, how, and what is taken on trust."""

from collections.abc import Iterator
from itertools import groupby

from symbolic.kernel.evidence import Discharge, Evidence
from symbolic.kernel.logic.checker import all_steps
from symbolic.kernel.logic.needs import Role
from symbolic.kernel.logic.steps import Combine, Mean, Proof
from symbolic.render.content.vocabulary import names_listed, worded
from symbolic.render.document import Block, Inline, Paragraph, Styled, say
from symbolic.render.maths.notation import Notation
from symbolic.render.text import listed

_METHODS = {
    "solve": "solving an equation",
    "shift": "writing an inequality with a slack variable",
    "squeeze": "mapping a bounded range onto the positive numbers",
    "scale": "measuring the states by the equilibrium",
    "centre": "deviations from the equilibrium",
    "cases": "cases",
    "square": "completing a square",
    "reduce": "division by an equation",
    "combine": "a sum of non-negative terms",
    "mean": "the inequality of arithmetic and geometric means",
    "roots": "checking each exact solution",
    "line": "isolating real roots",
    "boxes": "interval arithmetic",
    "z3": "the solver z3",
}
_NAMING = {"solve": "solving for ", "square": "completing the square in "}
_FEW = 3


def proof(evidence: Evidence, reason: str, notation: Notation) -> Iterator[Block]:
    """That the hypotheses can be met goes without saying. A long proof has its methods named once, at the end."""
    needed = [step for step in evidence.steps if step.role != Role.NOT_EMPTY]
    steps = [step for step in needed if len(needed) <= _FEW or step.role != Role.PROVISO]
    groups = [(method, [*group]) for method, group in groupby(steps, lambda step: _method(step, notation))]
    prose: list[Inline] = []
    if len(groups) <= _FEW:
        for method, group in groups:
            prose += [*_sentence("; ".join(dict.fromkeys(s.about for s in group)), notation), " (by ", *method, "). "]
    else:
        for about in dict.fromkeys(step.about for step in steps):
            prose += [*_sentence(about, notation), ". "]
        kinds = dict.fromkeys(kind for step in needed for kind in _kinds(step.proof or (), notation))
        prose += ["These steps are shown by ", *listed(["exact algebra", *(_METHODS[kind] for kind in kinds)]), ". "]
    if prose and len(steps) < len(needed):
        prose += ["Routine conditions of smoothness, sign and invariance were proved too."]
    yield Paragraph(prose or worded(reason, notation))


def _sentence(text: str, notation: Notation) -> list[Inline]:
    opening, *rest = (part for part in worded(text, notation) if part)
    if isinstance(opening, str) and opening.split()[0].isalpha():
        opening = opening[0].upper() + opening[1:]
    return [opening, *rest]


def trust(evidence: Evidence) -> Iterator[Block]:
    theorems = ["This rests on ", *listed(evidence.theorems), ". "] if evidence.theorems else []
    solver = [Styled("The solver z3 is trusted for a step.", "emphasis")] if evidence.uses_z3 else []
    if theorems or solver:
        yield say(*theorems, *solver)


def _method(step: Discharge, notation: Notation) -> list[Inline]:
    if step.proof is None:
        return ["a certified example"]
    prose: list[Inline] = []
    for kind, names in _kinds(step.proof, notation).items():
        is_named = names and kind in _NAMING
        prose += [", then ", _NAMING[kind], *names_listed(names, notation)] if is_named else [", then ", _METHODS[kind]]
    return prose[1:] or ["exact algebra and the signs of the terms"]


def _kinds(steps: Proof, notation: Notation) -> dict[str, list[str]]:
    """The methods of a proof, each with the paper's names that it is applied to."""
    used: dict[str, list[str]] = {}
    for move in all_steps(steps):
        names = used.setdefault("cases" if move.NAME == "split" else move.NAME, [])
        variable = getattr(move, "variable", "")
        if variable.removesuffix("_star") in notation.taken and variable not in names:
            names.append(variable)
        if isinstance(move, Combine) and any(isinstance(term, Mean) for term in move.terms):
            used["mean"] = []
    return {kind: names for kind, names in used.items() if kind in _METHODS}
