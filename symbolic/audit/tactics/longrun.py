"""Tactics for the claims about the long run."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import sympy as sp

from symbolic.audit.tactics.exists import sampled
from symbolic.audit.tactics.plain import Candidate, emptiness
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.lemmas import Ceiling, Vanishes
from symbolic.kernel.evidence import Hints
from symbolic.kernel.kinds import longrun
from symbolic.kernel.logic.needs import Need
from symbolic.model.formulas import Linearised
from symbolic.search.lemmas.exploring import Explorer
from symbolic.search.numerics.simulation import Flow

_MOST_FACES = 40
_FAR = 1000


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    is_plain_bound = case.claim.kind == "bounded" and not longrun.stated_bound(case)
    if level == 0:
        longrun.setting(case.fresh())
        if "at" in case.claim:
            yield Candidate("repelling")
        if not is_plain_bound:
            yield Candidate("settles")
            faces = candidate_faces(case.frame) if not case.frame.model.is_real else []
            boundary = [face for face in faces if len(face) < len(case.frame.states)][:_MOST_FACES]
            yield from (Candidate("settles", longrun.Rival(face)) for face in boundary)
        yield from _explored(case.fresh(), 0)
        yield from emptiness(case)
    if level == 1:
        yield from _explored(case.fresh(), 1)
    if level == 2:
        for values in sampled(case, longrun.setting(case)[1], range(16 * (is_plain_bound or "at" in case.claim)), 0):
            yield from (Candidate("escapes", hints) for hints in _escapes(case, values))
        for values in sampled(case, longrun.setting(case)[1], range(case.claim.kind == "persistent"), 0):
            yield from _doomed(case.fresh(values), values)


def _explored(case: Case, level: int) -> Iterator[Candidate]:
    """Lemmas that prove the claim, if the search finds them."""
    bound, definitions = longrun.stated_bound(case), case.frame.definitions
    own = [sp.Symbol(name) for name in case.claim.get("definitions", ()) if not case.uses_states([sp.Symbol(name)])]
    stated = [case.claim[key] for key in ("at_most", "at_least") if key in case.claim]
    rates = [sp.Symbol(name) for name in case.claim.get("symbols", ())][:2]
    rates += sorted({part for limit in stated for part in definitions.expand(limit).atoms(sp.Min)}, key=str)
    direct = []
    if bound and not definitions.expand(bound[0]).has(Linearised):
        direct = [Ceiling(definitions.expand(bound[0]), bound[1])]

    def goal(run: longrun.LongRun) -> Iterator[Need]:
        return longrun.conclusion(case, run)

    explorer = Explorer(longrun.begin(case), level, rates, [*stated, *own])
    if ("at" in case.claim and explorer.by_lyapunov(goal)) or explorer.reach(goal, direct):
        yield Candidate("direct", longrun.Chain(explorer.run.lemmas), explorer.drafts)


def _doomed(case: Case, values: dict[str, sp.Rational]) -> Iterator[Candidate]:
    """Where a sum of states never grows, a state may have to vanish for it to settle."""
    explorer = Explorer(longrun.begin(case), 0)
    if explorer.make_compact():
        for lemma in explorer.traps.candidates(frozenset(), ()):
            if lemma.is_falling:
                explorer.accept(lemma)
        for k, state in product(range(len(explorer.run.falling)), case.frame.states):
            explorer.accept(Vanishes([sp.Symbol(state)], falling=k))
        if explorer.reach(lambda run: longrun.contradiction(case, run)):
            yield Candidate("doomed", longrun.Chain(explorer.run.lemmas, values))


def _escapes(case: Case, values: dict[str, sp.Rational]) -> Iterator[Hints]:
    """If the flow spreads out far from the origin: the direction in which it does so fastest, and some plain ones."""
    model, states = case.paper.model, case.frame.states
    flow = Flow(model, {name: x for name, x in (values | case.frame.fixed).items() if name in model.domains})
    with np.errstate(all="ignore"):
        rates, vectors = np.linalg.eig(flow.jacobian(np.linspace(1e3, 2e3, len(states))).T)
    if rates.real.max() < 0:
        return
    directions = [vectors[:, np.argmax(rates.real)].real + 1e-30, np.ones(len(states)), *np.eye(len(states))]
    for direction in directions:
        scaled = direction / direction[np.argmax(abs(direction))]
        weights = {s: sp.Rational(w).limit_denominator(10**4) for s, w in zip(states, scaled, strict=True)}
        yield longrun.Growth(values, {state: weight for state, weight in weights.items() if weight}, sp.Integer(_FAR))
