"""The equilibria with formulas that solutions may tend to, where no claim names one."""

from collections.abc import Collection, Iterator
from contextlib import suppress

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONPOSITIVE
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import has_sign
from symbolic.search.equilibria.solving import Branch, FaceSolver
from symbolic.search.lemmas.drafts import Draft, Point

_MOST_FACES = 8
_LONGEST = 1000


def attractors(
    draft: Draft, present: Collection[str] = (), absent: Collection[str] = (), surely: bool = True
) -> Iterator[Point]:
    """Those with the most states first. With ``surely``, only those that seem to exist under all the hypotheses."""
    frame = draft.frame
    faces = [frame.states] if len(present) == len(frame.states) else reversed(candidate_faces(frame))
    fitting = [face for face in faces if set(present) <= set(face) and set(absent).isdisjoint(face)]
    for face in fitting[:_MOST_FACES]:
        site = frame.face(face)
        unknowns = {v for x in site.coordinates.values() for v in x.variables()}

        def moves(x: Ratio, unknowns: set[int] = unknowns) -> bool:
            return not unknowns.isdisjoint(draft.ring.sources(x.variables()))

        with suppress(UnableError, ZeroDivisionError):
            for branch in FaceSolver(site, limit=_LONGEST).branches():
                for point in _explicit(draft, site, branch):
                    signed = (point[state] for state in face if state not in frame.real_states)
                    lacks = (draft.seems_possible(has_sign(draft.ring, x, NONPOSITIVE), quick=True) for x in signed)
                    if not (any(map(moves, point.values())) or (surely and any(lacks))):
                        yield {state: draft.write(x) for state, x in point.items()}


def _explicit(draft: Draft, site: Site, branch: Branch) -> Iterator[dict[str, Ratio]]:
    """The branch's points, if one root of a quadratic, or one total that has settled, is all that they lack."""
    if branch.is_explicit:
        yield branch.coordinates
        return
    (state, *others) = (*branch.eliminants, *branch.free)
    if others:
        return
    v, there = site.coordinates[state].variables()[0], Site(draft.frame, branch.coordinates)
    totals = [there.read(total - value) for total, value in draft.settled.items() if total.is_Add]
    for equation in [branch.eliminants[state]] if branch.eliminants else totals:
        polynomial = draft.ring.widen(equation.num)
        if degree(polynomial, v) not in (1, 2):
            continue
        c, b, *a = (Ratio(part) for part in coefficients(polynomial, v))
        if a:
            root = draft.run.constants.read(sp.sqrt(draft.write(b * b - 4 * a[0] * c)))
            roots = [(side * root - b) / (2 * a[0]) for side in (1, -1)]
        else:
            roots = [-c / b]
        yield from ({s: x.substituted(v, root) for s, x in branch.coordinates.items()} for root in roots)
