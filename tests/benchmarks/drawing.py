"""How well ``symbolic.strategies`` finds the false local theorems, beside plain ``floats`` with ``assume``.

Run as ``PYTHONPATH=tests python tests/benchmarks/drawing.py [SEEDS [THEOREM...]]``. It prints Markdown tables.
"""

import sys
from contextlib import suppress
from dataclasses import dataclass
from statistics import median

import numpy as np
import sympy as sp
from hypothesis import HealthCheck, Phase, assume, given, seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable
from local_theorems import theorems
from scipy.optimize import root

from symbolic import C, J

STARTS = (1.0, 0.01, 100.0)
THIN = "gamini2017:local-theorem"


@dataclass
class Run:
    draws: int = 0
    valid: int = 0
    """Both are counted up to the first failure."""
    failure: object = None


def run(strategy, prepare, theorem, number, shrink):
    """One seeded test with Hypothesis's default 100 examples. ``prepare`` turns a draw into parameters and a state."""
    result = Run()

    @seed(number)
    @settings(
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.shrink] if shrink else [Phase.generate],
        suppress_health_check=[] if shrink else list(HealthCheck),
    )
    @given(strategy)
    def test(drawn):
        result.draws += result.failure is None
        point = prepare(drawn)
        result.valid += result.failure is None
        if not theorem.holds_at(*point):
            result.failure = point
            raise AssertionError

    with suppress(AssertionError, Unsatisfiable):
        test()
    return result


class Floats:
    """Parameters from ``floats``; the equilibrium is sought numerically, and all the rest is left to ``assume``."""

    def __init__(self, theorem):
        self.model = model = theorem.paper.model
        self.strategy = st.tuples(*(st.floats(1e-3, 1e3) for _ in model.parameters))
        self.rows = [
            k for k, x in enumerate(model.states) if x.name in theorem.paper.equilibria[theorem.claim["at"]].nonzero
        ]
        field = sp.Matrix(list(model.equations.values()))
        jacobian, size = field.jacobian(model.states), len(model.states)
        meanings = {J[i + 1, j + 1]: jacobian[i, j] for i in range(size) for j in range(size)}
        meanings |= {C[k]: c for k, c in enumerate(jacobian.charpoly().all_coeffs()) if k}
        standing = [model.definitions.expand(part) for part in model.assumptions]
        self.admissible = sp.lambdify([model.parameters], standing, dummify=True)
        self.field, self.hypotheses = (
            sp.lambdify([model.parameters, model.states], parts, dummify=True)
            for parts in (list(field), [part.xreplace(meanings) for part in theorem.hypotheses])
        )

    def __call__(self, values):
        assume(all(self.admissible(values)))
        state = next((x for x in self.equilibria(values) if all(self.hypotheses(values, x))), None)
        assume(state is not None)
        return dict(zip(self.model.parameters, values, strict=True)), dict(zip(self.model.states, state, strict=True))

    def equilibria(self, values):
        def state(logs):
            x = np.zeros(len(self.model.states))
            x[self.rows] = np.exp(logs)
            return x

        def growth(logs):
            return np.array(self.field(values, state(logs)))[self.rows] / np.exp(logs)

        if not self.rows:
            yield state([])
        for start in STARTS if self.rows else ():
            found = root(growth, np.full(len(self.rows), np.log(start)))
            if found.success and abs(found.fun).max() < 1e-7 and abs(found.x).max() < 25:
                yield state(found.x)


def cells(runs):
    failed = [r for r in runs if r.failure]
    share = sum(r.valid for r in runs) / sum(r.draws for r in runs)
    needed = f"{median(r.draws for r in failed):g}, {max(r.draws for r in failed)}" if failed else "-"
    return [f"{share:.1%}", str(len(failed)), needed]


def height(runs):
    """The median, over the runs, of the largest numerator or denominator in the shrunk example."""
    heights = [max(max(x.p, x.q) for table in r.failure for x in table.values()) for r in runs if r.failure]
    return f"{median(heights):g}" if heights else "-"


def row(theorem, seeds):
    exact = [run(theorem.points(), lambda p: (p.parameters, p.state), theorem, k, True) for k in seeds]
    floats = Floats(theorem)
    with np.errstate(all="ignore"):
        plain = [run(floats.strategy, floats, theorem, k, False) for k in seeds]
    return [str(theorem), *cells(exact), height(exact), *cells(plain)]


def main(count="20", *names):
    print("| theorem | valid | found | draws | size | floats: valid | found | draws |\n" + "| --- " * 8 + "|")
    for theorem in theorems("false") + [t for t in theorems("true") if str(t) == THIN]:
        if not names or str(theorem) in names:
            print(f"| {' | '.join(row(theorem, range(int(count))))} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
