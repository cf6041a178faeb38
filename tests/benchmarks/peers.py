"""Commands that find a model's equilibria and print the seconds that it took, without starting up or reading.

Run as a script, it is one of our own such commands.
"""

import gc
import shutil
import sys
import time

import sympy as sp

import symbolic
from symbolic.derivation.stages import all_equilibria
from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.memory import Memory
from symbolic.kernel.dynamics.faces import possible_faces
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.search.equilibria.solving import FaceSolver

SPAN = 1
"""The work is repeated for so many seconds, and its mean time is given. We forget all results between two runs."""


def _polynomials(model):
    """The numerators of the rates, the states and the parameters, under names that no peer reserves."""
    states, parameters = sp.symbols(f"x:{len(model.states)}"), sp.symbols(f"p:{len(model.parameters)}")
    names = dict(zip((*model.states, *model.parameters), (*states, *parameters), strict=True))
    rates = [sp.numer(sp.cancel(rate.xreplace(names))) for rate in model.equations.values()]
    return (", ".join(map(str, parts)).replace("**", "^") for parts in (rates, states, parameters))


def maxima(path):
    rates, states, _ = _polynomials(symbolic.load(path).model)
    script = (
        f"rates: [{rates}]$ runs: 0$ start: elapsed_real_time()$ "
        f"while elapsed_real_time() - start < {SPAN} do (found: errcatch(solve(rates, [{states}])), runs: runs + 1)$ "
        'print(if found = [] or found = [[]] then "unsolved" else "solved", (elapsed_real_time() - start)/runs)$'
    )
    return shutil.which("maxima") and ["maxima", "--very-quiet", f"--batch-string={script}"]


def singular(path):
    rates, states, parameters = _polynomials(symbolic.load(path).model)
    script = (
        f'LIB "primdec.lib"; system("--ticks-per-sec", 10000); ring R = (0, {parameters}), ({states}), dp; '
        f"ideal I = {rates}; list found; int runs; int start = rtimer; "
        f"while (rtimer - start < {SPAN * 10_000}) {{ found = minAssGTZ(I); runs++; }} "
        'print("solved " + string((rtimer - start) div runs) + "e-4"); quit;'
    )
    return shutil.which("Singular") and ["Singular", "--quiet", "--no-tty", "--execute", script]


def solving(path):
    return [sys.executable, __file__, "solving", path]


def with_existence(path):
    return [sys.executable, __file__, "existence", path]


def _solve(paper):
    """What the peers do: the solutions, but not the conditions under which they are positive."""
    solvers = [FaceSolver(Frame(paper.model).face(face)) for face in possible_faces(paper.model)]
    branches = [branch for solver in solvers for branch in solver.branches()]
    return branches and all(solver.complete for solver in solvers)


def _survey(paper):
    return [*all_equilibria(paper, {}, False, [])][-1].complete


if __name__ == "__main__":
    work, paper = {"solving": _solve, "existence": _survey}[sys.argv[1]], symbolic.load(sys.argv[2])
    memories, times = [item for item in gc.get_objects() if isinstance(item, Memory)], []
    while sum(times) < SPAN:
        for forget in (sp.core.cache.clear_cache, differentiate.cache_clear, *(memory.clear for memory in memories)):
            forget()
        start = time.perf_counter()
        is_solved = work(paper)
        times.append(time.perf_counter() - start)
    print("solved" if is_solved else "unsolved", sum(times) / len(times))
