"""What statements mean at poles, what the atoms are taken to satisfy, and the search against z3."""

from itertools import pairwise, product
from random import Random

import pytest
import sympy as sp
import z3
from flint import ctx, fmpq, fmpq_poly
from small_rings import Space, random_polynomial

from symbolic.kernel.algebra.signs import sign_of
from symbolic.kernel.logic.checker import check_proof, check_witness
from symbolic.kernel.logic.formulas import Obligation, truth
from symbolic.kernel.logic.laws import axioms
from symbolic.kernel.logic.point import PRECISION, Point
from symbolic.kernel.logic.root_isolation import cells, simplest_between
from symbolic.search.proofs.proof_search import ProofSearch
from symbolic.search.witnesses.examples import ExampleSearch


@pytest.mark.parametrize(
    ("condition", "x", "expected"),
    [
        ("1/(x - 1) > 0", 2, {"holds", "may_hold"}),
        ("1/(x - 1) > 0", 0, {"fails", "may_fail"}),
        ("1/(x - 1) > 0", 1, set()),
        ("sqrt(x - 1) >= 0", 0, set()),
        ("x^(n - 1) > 0", 0, {"fails", "may_fail"}),
        ("x^(n - 2) = 1", 0, {"holds", "may_hold"}),
        ("x^(n - 3) <= 0", 0, set()),
        ("x^(-n) > 0", 0, set()),
    ],
)
def test_a_statement_at_poles_and_where_it_is_not_real(condition, x, expected):
    space = Space(positive="n", nonnegative="x")
    statement, point = space.statement(condition), Point(space.ring, {0: fmpq(2), 1: fmpq(x)})
    sides = ("holds", "fails", "may_hold", "may_fail")
    assert {side for side in sides if point.satisfies(getattr(statement, side))} == expected


@pytest.mark.parametrize("tangents", [True, False])
@pytest.mark.parametrize(
    "formula",
    [
        "exp(x) + exp(y) + log(x*y + 3)",
        "log(x) + log(y)",
        "sin(x) + cos(x) + sin(y)",
        "tanh(x) + tanh(x - y)",
        "Abs(x - y) + sqrt(x) + (x + y)^(1/3)",
        "(x^2)^y + (y^2 + 1)^y",
        "pi + exp(-40) + log(3) + exp(x)",
    ],
)
def test_no_axiom_is_false_at_true_values(formula, tangents):
    space = Space("x y")
    obligation = Obligation(space.ring, space.statement(f"{formula} > 0").holds, tangents)
    laws, confirmed = list(axioms(obligation)), 0
    for x, y in product(map(fmpq, ["-7", "-1", "-1/3", "0", "1/1000", "1", "5/2", "11"]), repeat=2):
        with ctx.workprec(PRECISION):
            answers = [truth(law, Point(space.ring, {0: x, 1: y}).sign) for law in laws]
        assert False not in answers, (x, y)
        confirmed += all(answers)
    assert confirmed > 0


def test_cells_take_every_pattern_of_signs():
    polynomials = [fmpq_poly([-2, 0, 1]), fmpq_poly([-fmpq(2) - fmpq(1, 10**30), 0, 1])]
    patterns = {tuple(sign_of(x * x + p[0]) for p in polynomials) for x in cells(polynomials)}
    assert patterns == {(1, 1), (2, 1), (4, 1), (4, 2), (4, 4)}


def test_the_simplest_rational_between_two():
    ends = sorted({fmpq(p, q) for p in range(-9, 10) for q in range(1, 6)})
    for low, high in pairwise(ends):
        inside = (fmpq(p, q) for q in range(1, 12) for p in range(-100, 100) if low < fmpq(p, q) < high)
        assert simplest_between(low, high) == next(inside)


def test_proofs_and_witnesses_agree_with_z3_on_random_problems():
    random, found = Random(1), []
    for _ in range(60):
        space = Space("x", "p", "n")
        relations = random.choices(["<", "<=", "==", ">", ">="], k=3)
        sides = [random_polynomial(random, space.symbols, 3) for _ in relations]
        obligation = space.obligation(*(sp.Rel(p, 0, r, evaluate=False) for p, r in zip(sides, relations, strict=True)))
        x, p, n = z3.Reals("x p n")
        solver = z3.SolverFor("QF_NRA")
        values = [sp.lambdify(space.symbols, side, "math")(x, p, n) for side in sides]
        signed = [{"<": v < 0, "<=": v <= 0, "==": v == 0, ">": v > 0, ">=": v >= 0} for v in values]
        answer = solver.check(p > 0, n >= 0, *(table[r] for table, r in zip(signed, relations, strict=True)))
        if witness := ExampleSearch(obligation).run(0):
            check_witness(obligation, witness)
            found.append("witness")
            assert answer == z3.sat
        if (proof := ProofSearch(obligation).run(0)) is not None:
            check_proof(obligation, proof)
            found.append("proof")
            assert answer == z3.unsat
    assert found.count("witness") >= 15
    assert found.count("proof") >= 15
