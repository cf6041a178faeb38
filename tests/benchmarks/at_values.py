"""Large models at given values, as whole processes: beside libroadrunner, and on a sparse family of growing size.

usage: PYTHONPATH=tests python tests/benchmarks/at_values.py FOLDER [PYTHON]

FOLDER holds SBML files. PYTHON is an interpreter that has libroadrunner; by default this one.
"""

import compileall
import json
import os
import statistics
import sys
from pathlib import Path

from benchmarks import large
from benchmarks.measuring import measure
from benchmarks.speed import COMMAND, SCRATCH, heading, row

import symbolic

PEER = """
import sys, roadrunner
roadrunner.Logger.disableLogging()
model = roadrunner.RoadRunner(sys.argv[1])
model.conservedMoietyAnalysis = True
try:
    model.simulate(0, 1e4, 2)
    model.steadyState()
    print(len(model.getReducedEigenValues()))
except RuntimeError:
    print("failed")
"""


def with_cpu(*command):
    """The run, and its seconds of processor time: the mean of the two runs that measuring takes."""
    before = os.times()
    run, after = measure(*command, repeats=1), os.times()
    return run, (after.children_user + after.children_system - before.children_user - before.children_system) / 2


def derived(path):
    run, cpu = with_cpu(*COMMAND, "derive", path, "--values", "default", "--json", "--timeout", 20)
    data = json.loads(run.output)
    found = f"{len(data['equilibria'])}{', complete' * data['complete']}"
    return run, cpu, len(data["jacobian"]), found


def beside_the_peer(folder, python):
    heading("model", "states", "equilibria", "seconds", "CPU", "peak MB", "libroadrunner, seconds", "CPU", "ratio")
    figures = []
    for path in sorted(Path(folder).glob("*.xml")):
        (ours, cpu, size, found), (peer, peer_cpu) = derived(path), with_cpu(python, "-c", PEER, path)
        figures.append((ours.seconds, cpu, ours.megabytes, peer.seconds, peer_cpu, ours.seconds / peer.seconds))
        row(path.stem + " (the peer failed)" * ("failed" in peer.output), size, found, *_cells(figures[-1]))
    row("median", "", "", *_cells(map(statistics.median, zip(*figures, strict=True))))
    row("most", "", "", *_cells(map(max, zip(*figures, strict=True))))


def growth():
    heading("states of the cascade", "equilibria", "seconds", "CPU", "peak MB")
    for size in (10, 25, 50, 100):
        model, values = large.cascade(size)
        symbolic.save(symbolic.Paper(model, values={"default": values}), path := Path(SCRATCH.name, "cascade.toml"))
        run, cpu, _, found = derived(path)
        row(size, found, *_cells([run.seconds, cpu, run.megabytes]))


def _cells(numbers):
    return [f"{number:.3g}" for number in numbers]


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    compileall.compile_dir(Path(symbolic.__file__).parent, quiet=1)  # as installing does
    beside_the_peer(sys.argv[1], (*sys.argv, sys.executable)[2])
    growth()
