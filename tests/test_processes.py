"""A job can be stopped, and its failure costs nothing but that job."""

import os

import jobs
import pytest
import sympy as sp
from small_papers import LOGISTIC, claim, paper

import symbolic
from symbolic import processes
from symbolic.audit import auditing
from symbolic.processes.messages import dump_each, load


def outcomes(work, seconds=60):
    return [(outcome.value, outcome.problem) for outcome in sorted(processes.run(work, seconds))]


def test_each_job_gives_its_last_value():
    assert outcomes([(jobs.count, (k,)) for k in (3, -1, 500)]) == [(3, None), (None, None), (500, None)]


def test_printing_does_not_garble_the_replies():
    assert outcomes([(jobs.talk, ())]) == [("intact", None)]


@pytest.mark.skipif(os.name != "posix", reason="signal 0 probes a process only there")
def test_a_time_limit_ends_the_process_and_keeps_its_value():
    ((pid, problem),) = outcomes([(jobs.hang, ())], 1)
    assert problem == processes.TIMED_OUT
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_a_job_that_keeps_reporting_is_stopped_too():
    assert outcomes([(jobs.chatter, ())], 0.5) == [("more", processes.TIMED_OUT)]


def test_an_error_or_a_crash_costs_one_job():
    failed, crashed, fine = outcomes([(jobs.fail, ()), (jobs.crash, ()), (jobs.count, (2,))])
    assert failed == ("so far", "ArithmeticError: no luck")
    assert crashed == ("so far", "its process ended, perhaps for lack of memory")
    assert fine == (2, None)


def test_a_crashed_worker_costs_one_claim(monkeypatch):
    monkeypatch.setattr(auditing, "_decide", jobs.decide_or_crash)
    audit = symbolic.check(paper(LOGISTIC, *(claim("stable", at=name) for name in "EEO")))
    assert [found.verdict for found in audit.results] == ["proved", "undecided", "refuted"]
    assert audit["1"].reason.startswith("The engine failed")


def test_what_a_later_value_repeats_is_sent_once():
    x, y = sp.symbols("x y")
    long = sp.And(sp.expand((1 + x + y) ** 12) > 0, sp.Add(y, x, x, evaluate=False) > 1)
    first, second = dump_each([(long,), (long, 2)])
    assert len(second) < len(first) / 100
    assert load(first) == (long,)
    assert load(first + second) == (long, 2)
    assert load(first)[0].subs(y, -x) == long.subs(y, -x)
