"""Proofs that classes which feed one another die out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, POSITIVE
from symbolic.kernel.dynamics.lemmas import Ceiling, DiesOut, Vanishes
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import both, has_sign
from symbolic.search.lemmas.comparison import at_worst, cap
from symbolic.search.lemmas.drafts import Draft, Point
from symbolic.search.lemmas.lyapunov import lasalle

Matrix = list[list[Ratio]]


def linearised(site: Site, states: Sequence[str]) -> Matrix:
    return [[site.partial(site.frame.model.field[row], column) for column in states] for row in states]


def classes(draft: Draft, states: Sequence[str]) -> list[list[str]]:
    """Those of the states that feed one another where they are all rare."""
    rare = Site(draft.frame, draft.run.moving.coordinates | dict.fromkeys(states, Ratio.of(0)))
    matrix = linearised(rare, states)

    def links(k: int) -> int:
        return sum(bool(matrix[k][j]) + bool(matrix[j][k]) for j in range(len(states)))

    # With the class that closes the most loops last, the other leading minors are plain products.
    return [[states[k] for k in sorted(block, key=links)] for block in matrices.blocks(matrix)]


def extinguish(draft: Draft, states: Sequence[str], point: Point | None = None) -> bool:
    """``point`` is the equilibrium without them that solutions are expected to tend to."""
    with suppress(UnableError, ZeroDivisionError):
        if _dies_out(draft, states, point):
            draft.settle(dict.fromkeys(states, sp.S.Zero))
            return True
    return False


def _dies_out(draft: Draft, states: Sequence[str], point: Point | None) -> bool:
    if len(states) == 1 and cap(draft, sp.Symbol(states[0]), sp.S.Zero):
        return True
    jacobians = [linearised(draft.site(point), states)] if point else []
    plausible = [
        matrix for matrix in (*jacobians, _at_worst(draft, states)) if matrix and _may_be_stable(draft, matrix)
    ]
    if any(_by_comparison(draft, states, matrix, point) for matrix in plausible):
        return True
    return len(states) > 1 and any(_by_weighted_sum(draft, states, matrix) for matrix in plausible[:1])


def _may_be_stable(draft: Draft, matrix: Matrix) -> bool:
    minors = matrices.leading_minors([[-entry for entry in row] for row in matrix])
    tests = [*matrices.off_diagonal(matrix), *map(Ratio.of, minors)]
    return not any(draft.seems_possible(has_sign(draft.ring, test, NEGATIVE), quick=True) for test in tests)


def _at_worst(draft: Draft, states: Sequence[str]) -> Matrix | None:
    """Each gain at its largest over the known ranges, and each loss at its least."""
    estimates, rows = draft.estimates, []
    for state in states:
        row = dict.fromkeys(states, Ratio.of(0))
        for key, c in estimates.rows[state].items():
            shape, is_loss = estimates.terms.shapes[key], estimates.is_loss(key, c)
            sources = [
                s for s in states if s in estimates.terms.moves(Ratio(shape.num)) and (s == state or not is_loss)
            ]
            each = (shape / estimates.site.coordinates[source] for source in sources[:1])
            factor = next((at_worst(draft, value, -1 if is_loss else 1) for value in each), None)
            if factor is not None:
                row[sources[0]] += c * factor
            elif not is_loss:
                return None
        rows.append(list(row.values()))
    return rows


def _by_comparison(draft: Draft, states: Sequence[str], matrix: Matrix, point: Point | None) -> bool:
    lemma = DiesOut(states, [[draft.write(entry) for entry in row] for row in matrix])
    for state, row in zip(states, matrix, strict=True):
        linear = sum((a * draft.run.limit.coordinates[s] for a, s in zip(row, states, strict=True)), Ratio.of(0))
        exceeds = has_sign(draft.ring, draft.run.limit.field[state] - linear, POSITIVE)
        if draft.seems_possible(draft.run.on_limit("", exceeds).formula, quick=True):
            return False
    determinant = Ratio.of(matrices.determinant(matrix))
    if draft.known.signs(determinant) in (POSITIVE, NEGATIVE) and draft.accept(lemma):
        return True
    if draft.accept(replace(lemma, within=()), 0):
        return True
    gaps = [sp.Symbol(s) - x for s, x in (point or {}).items() if x != 0 and sp.Symbol(s) not in draft.settled]
    if any(draft.accept(replace(lemma, within=[Vanishes([gap])]), 0) for gap in gaps):
        return True
    return draft.accept(lemma) or draft.accept(replace(lemma, within=()))


def _by_weighted_sum(draft: Draft, states: Sequence[str], matrix: Matrix) -> bool:
    """Where one class loses what another gains, no row is bounded by its linearisation, but a weighted sum may be."""
    for weights in _left_vectors(matrix):
        total = sp.Add(*(draft.write(w) * sp.Symbol(state) for w, state in zip(weights, states, strict=True)))
        value, rate = draft.run.limit.read(total), draft.run.limit.rate(total)
        if draft.holds([draft.run.on_limit(f"{total} does not grow", has_sign(draft.ring, rate, POSITIVE))]):
            part = draft.branch(both(has_sign(draft.ring, value, POSITIVE), has_sign(draft.ring, rate, NONNEGATIVE)))
            lasalle(part, dict.fromkeys(states, sp.S.Zero))
            if draft.accept(Ceiling(total, sp.S.Zero, part.beyond(draft))):
                return True
    return False


def _left_vectors(matrix: Matrix) -> Iterator[list[Ratio]]:
    """For each column, the weights under which all the other columns sum to zero."""
    size = range(len(matrix))
    for j in reversed(size):
        minors = ([[matrix[r][c] for c in size if c != j] for r in size if r != i] for i in size)
        cofactors = [(-1) ** i * Ratio.of(matrices.determinant(minor)) for i, minor in enumerate(minors)]
        if cofactors[j]:
            yield [cofactor / cofactors[j] for cofactor in cofactors]
