"""Tactics for ``invariant``."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import OnFace
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.limit_sets import LongRun
from symbolic.kernel.dynamics.regions.attraction import Attraction
from symbolic.kernel.kinds import invariant
from symbolic.kernel.kinds.conditions import asserted, denied
from symbolic.kernel.logic.formulas import FALSE, Formula, both, negation, some_of
from symbolic.search import oracle
from symbolic.search.cycles.excluding import Premise
from symbolic.search.lemmas.exploring import Explorer
from symbolic.search.numerics.corners import admissible_values
from symbolic.search.regions.attraction import Approach
from symbolic.search.regions.invariance import guesses
from symbolic.search.regions.points import Place, on_walls

_MOST_EXITS = 4
_MOST_FACES = 40


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if level == 0:
        yield Candidate("leaves")
        faces = candidate_faces(case.frame)[:_MOST_FACES] if case.claim.get("attracting") else []
        yield from (Candidate("rests outside", OnFace(face)) for face in faces)
        yield Candidate("empty")
    if level > 1:
        return
    exits, unexplained = _exits(case, level)
    if unexplained is FALSE:
        yield from (Candidate("direct", replace(proof, exits=exits)) for proof in _proofs(case, asserted, {}, level))
    for values in admissible_values(case, unexplained, 2 + 4 * level) if unexplained is not FALSE else ():
        yield from (Candidate("unnecessary", proof) for proof in _proofs(case, denied, values, level))


def _proofs(case: Case, premise: Premise, values: Mapping[str, sp.Rational], level: int) -> Iterator[invariant.Proof]:
    case = case.fresh(values)
    if premise(case) is FALSE:
        yield invariant.Proof(values=values)
        return
    for everywhere in (False, True) if case.region else (False,):
        attraction = _attraction(case, premise, everywhere, level) if case.claim.get("attracting") else None
        if attraction or not case.claim.get("attracting"):
            for guess in guesses(case.frame, premise(case), invariant.walls(case, everywhere), level):
                yield invariant.Proof(guess, attraction, values=values, everywhere=everywhere)


def _attraction(case: Case, premise: Premise, everywhere: bool, level: int) -> Attraction | None:
    own, other = (case.fresh(case.frame.fixed) for _ in range(2))
    explorer = Explorer(LongRun(other.frame, premise(other), region=() if everywhere else other.region), level)
    approach = Approach(own.frame, premise(own), invariant.outer_walls(own, everywhere), explorer)
    return approach.proof(invariant.walls(own, everywhere))


def _exits(case: Case, level: int) -> tuple[list[Place], Formula]:
    """Points through which solutions leave where the condition fails, and any parameters that they do not cover."""
    exits: list[Place] = []
    if denied(case) is FALSE:
        return exits, FALSE
    places = list(on_walls(case.frame.states, invariant.walls(case)))
    while True:
        left = both(denied(case), negation(some_of(invariant.leaks_at(case, place) for place in exits)))
        sample = oracle.example(case.ring, left, level)
        if sample is None:
            return exits, FALSE
        for place in places if len(exits) < _MOST_EXITS else ():
            with suppress(UnableError):
                if sample.satisfies(invariant.leaks_at(case, place)):
                    exits.append(place)
                    break
        else:
            return exits, left
