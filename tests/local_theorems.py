"""The local stability theorems of the four papers, and a judge of them that uses only sympy and mpmath."""

import tomllib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import mpmath
import sympy as sp

import symbolic
from symbolic.strategies import equilibria

TESTS = Path(__file__).parent
PAPERS = ("agarwal-pathak", "gamini2017", "madhusudanan", "tolcha2018")
DIGITS = 100
ZERO = 1e-30


@cache
def paper(stem):
    return symbolic.load(TESTS.parent / "reports" / f"{stem}.toml")


@cache
def compiled_jacobian(model):
    matrix = sp.Matrix(list(model.equations.values())).jacobian(model.states)
    return sp.lambdify([model.parameters, model.states], matrix, "mpmath", dummify=True)


def eigenvalues(model, parameters, state, within=None):
    """By mpmath, of the Jacobian that sympy works out; with ``within``, of the block of those states."""
    with mpmath.workdps(DIGITS):
        tables = (parameters, model.parameters), (state, model.states)
        numbers = [[mpmath.mpf(sp.N(table[key], DIGITS)) for key in keys] for table, keys in tables]
        matrix = compiled_jacobian(model)(*numbers)
        rows = [k for k, x in enumerate(model.states) if within is None or x.name in within]
        block = mpmath.matrix([[matrix[i, j] for j in rows] for i in rows])
        return list(mpmath.eig(block, right=False)) if len(rows) > 1 else [block[0, 0]]


@dataclass(frozen=True)
class Theorem:
    stem: str
    claim: symbolic.Claim
    truth: str

    def __str__(self):
        return f"{self.stem}:{self.claim.id}"

    @cached_property
    def paper(self):
        return paper(self.stem)

    @cached_property
    def hypotheses(self):
        return [self.paper.definitions_for(self.claim).expand(part) for part in self.claim.get("if", ())]

    def points(self):
        return equilibria(self.paper, at=self.claim["at"], where=self.hypotheses)

    def holds_at(self, parameters, state):
        """An eigenvalue on the imaginary axis counts for the theorem, since linearisation says nothing there."""
        parts = [mpmath.re(z) for z in eigenvalues(self.paper.model, parameters, state, self.claim.get("within"))]
        return {
            "stable": max(parts) < ZERO,
            "unstable": max(parts) > -ZERO,
            "saddle": max(parts) > -ZERO and min(parts) < ZERO,
        }[self.claim.kind]


def theorems(truth):
    """The claims on local stability for all parameters whose answer in the key is ``truth``."""
    found = []
    for stem in PAPERS:
        key = tomllib.loads((TESTS / "keys" / f"{stem}.key.toml").read_text())
        for claim in paper(stem).claims:
            if claim.kind in ("stable", "unstable", "saddle") and "values" not in claim:
                found.append(Theorem(stem, claim, key[claim.id]["truth"]))
    return [theorem for theorem in found if theorem.truth == truth]
