"""Bounds, persistence and global stability as propositions, and the proofs of such claims."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbolic.audit.results import Audit
from symbolic.derivation.exposition.parts import Exposition, Proof, Shape, Step
from symbolic.derivation.exposition.running import claim_proofs
from symbolic.derivation.results import Derivation, GlobalStability
from symbolic.kernel.dynamics.lemmas import (
    Falls,
    Trap,
)
from symbolic.kernel.dynamics.limit_sets import Lemma
from symbolic.kernel.evidence import Verdict
from symbolic.render.content import equilibria
from symbolic.render.content.propositions import CERTIFIED, Propositions, Text, set_out
from symbolic.render.content.steps import Teller
from symbolic.render.content.vocabulary import assignments
from symbolic.render.document import Block, flow
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import relation
from symbolic.render.text import listed

_LONG_RUN = ("globally_stable", "bounded", "persistent", "lyapunov")
_SECONDS = 20.0


def _without_redone(steps: Sequence[Step]) -> list[Step]:
    """Where the search bounded one function twice, the later bound takes the place of the first. It needs no other."""
    traps = {step.function: step for step in steps if isinstance(step.lemma, Trap) and step.lemma.limit is not None}
    found = (traps[s.function] if isinstance(s.lemma, Trap) and s.lemma.limit is not None else s for s in steps)
    return list({id(step): step for step in found}.values())


def bounds(derivation: Derivation, exposition: Exposition, teller: Teller) -> Iterator[Block]:
    statement = equilibria.boundedness(derivation, teller.show)
    steps = exposition.proofs.get("", ())
    if statement:
        yield from teller.propositions.state(
            [*statement], teller.proof(_without_redone(steps)) or [f"It is shown {CERTIFIED}."]
        )
        teller.known += [step.lemma for step in steps]
    if invariance := equilibria.invariance(derivation, teller.show):
        yield from teller.propositions.state([*invariance], ["The flow points outwards nowhere on its boundary."])
    if persistence := equilibria.persistence(derivation, teller.show):
        interior = [g for g in derivation.global_stability if all(derivation[g.equilibrium].state.values())]
        proof: Text = [f"It is shown {CERTIFIED}."]
        if attractors := [teller.show.label(g.equilibrium) for g in interior if g.condition is sp.true]:
            proof = [
                "Under this condition ",
                attractors[0],
                " exists, and it is shown below to attract every such solution.",
            ]
        yield from teller.propositions.state([*persistence], proof)


def attractors(derivation: Derivation, exposition: Exposition, teller: Teller) -> Iterator[Block]:
    for proved in derivation.global_stability:
        steps = exposition.proofs.get(proved.equilibrium, ())
        proof = [
            *teller.proof(steps),
            "Together, these facts leave only ",
            teller.show.label(proved.equilibrium),
            " in the limit set.",
        ]
        statement = equilibria.attraction(proved, derivation, teller.show)
        yield from teller.propositions.state([*statement], proof if steps else _untold(proved, teller), "Theorem")
    yield from papers_functions(derivation, exposition, teller.show)


def attractors_in_brief(derivation: Derivation, exposition: Exposition, notation: Notation) -> Iterator[Block]:
    """Global stability without its proofs."""
    teller = Teller(notation, Propositions(cites=False))
    for proved in derivation.global_stability:
        told = (step for step in exposition.proofs.get(proved.equilibrium, ()) if isinstance(step.lemma, Trap | Falls))
        function = [
            teller.function(step)
            for step in told
            if step.function and getattr(step.lemma, "function", None) == proved.function
        ]
        if proved.function is not None and not function:
            function = [[relation(teller.V, notation(proved.function))]]
        theorems: Text = [" The proof rests on ", *listed(proved.theorems), "."] if proved.theorems else []
        named: Text = [" A Lyapunov function is ", *function[0], "."] if function else []
        yield from flow([*equilibria.attraction(proved, derivation, notation), *named, *theorems])


def papers_functions(derivation: Derivation, exposition: Exposition, notation: Notation) -> Iterator[Block]:
    if derivation.exposition is None:
        yield from equilibria.lyapunov(derivation, notation, lambda _: "")
        return
    teller = Teller(notation, Propositions(cites=False))
    for k, item in enumerate(derivation.lyapunov):
        step, place = exposition.lyapunov.get(k), equilibria.face_of(item, derivation, teller.show)
        text: Text = ["Take the paper's own function, with starred coordinates at ", *place, ". "]
        text += teller.step(step) if step and step.function else []
        if not (step and step.rate and all(bracket.shape != Shape.PLAIN for bracket in step.rate)):
            text += [f"With no hypothesis on the parameters, its derivative {equilibria.SLOPES[item.sign]}."]
        yield from flow(text)


def _untold(proved: GlobalStability, teller: Teller) -> Text:
    theorems = [*map(teller.propositions.cite, proved.theorems)]
    return [f"It is shown {CERTIFIED}.", *([" It rests on ", *listed(theorems), "."] if theorems else [])]


def told_proofs(audit: Audit, notation: Notation, seconds: float | None = None) -> dict[str, list[Block]]:
    """By claim id, the proofs that have an idea in them: a chain of lemmas, or a Lyapunov function."""
    proved = [
        (result.claim, result.evidence.hints)
        for result in audit.results
        if result.verdict == Verdict.PROVED and result.evidence and result.claim.kind in _LONG_RUN
    ]
    found = claim_proofs(audit.paper, proved, min(seconds or _SECONDS, _SECONDS))
    known: list[Lemma | None] = []
    return {claim.id: _of_claim(found[claim.id], notation, known) for claim, _ in proved if claim.id in found}


def _of_claim(proof: Proof, notation: Notation, known: list[Lemma | None]) -> list[Block]:
    """The bounds that earlier proofs have shown are ``known``, and those of this one join them."""
    teller = Teller(notation.but(taken=notation.taken | {name.name for name in proof.names}), Propositions(cites=False))
    teller.known = known
    blocks = list(flow(teller.proof(_without_redone(proof.steps))))
    known += [step.lemma for step in proof.steps if isinstance(step.lemma, Trap) and not step.lemma.is_falling]
    used = equilibria.names_used(blocks, proof.names)
    return [*flow(["Write ", *set_out(assignments(used, notation), ".")] if used else []), *blocks]
