"""Workers keep to their limits, and end with their parent."""

import ctypes
import os
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from batch import trials

from symbolic import processes
from symbolic.processes import supervising

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the trials call the C library's sleep")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux offers this")
STUCK_COMMAND = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
from batch import trials
from symbolic import cli
from symbolic.audit import auditing
auditing.jobs = lambda paper, claims: [(trials.stick, (".",))]
sys.exit(cli.main(["check", "papers"]))
"""


@pytest.fixture
def stuck(run):
    """A command in a process group of its own, and a worker of its that is deep in a C call."""
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    command = [sys.executable, "-c", STUCK_COMMAND]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, start_new_session=True) as parent:
        try:
            yield parent, trials.stuck_process(".").parent().children()
        finally:
            parent.kill()


def test_ctrl_c_leaves_no_process(stuck):
    parent, workers = stuck
    os.killpg(parent.pid, signal.SIGINT)
    assert (parent.wait(), parent.stderr.read()) == (130, b"")
    assert workers
    assert not any(worker.is_running() for worker in workers)


@on_linux
def test_workers_end_when_their_parent_is_killed(stuck):
    parent, workers = stuck
    parent.kill()
    assert trials.eventually(lambda: all(map(trials.is_gone, workers)))


def test_elsewhere_a_stuck_worker_ends_itself(tmp_path):
    (outcome,) = processes.run([(trials.stick_off_linux, (tmp_path,))], 60)
    assert outcome.problem.startswith("its process ended")


@on_linux
def test_memory_is_capped():
    assert [outcome.problem for outcome in processes.run([(trials.hoard, ())], 60)] == ["it ran out of memory"]


def test_getting_ready_is_not_timed():
    assert list(processes.run([(trials.start_slowly, ())], 0.7)) == [(0, "done", None)]


def test_a_parent_that_is_held_up_costs_a_job_no_time():
    list(processes.run([(trials.flood, ())], 60))
    with closing(processes.local_pool()) as pool:
        pool.submit(0, (trials.flood, ()), 2)
        ctypes.CDLL(None).usleep(100_000)
        ctypes.PyDLL(None).sleep(3)
        assert pool.outcome().problem is None


def test_a_worker_that_cannot_start_costs_one_job(monkeypatch, tmp_path):
    monkeypatch.setattr(supervising, "_idle", [])
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    (outcome,) = processes.run([(trials.flood, ())], 60)
    assert outcome.problem.startswith("no process could be started")
