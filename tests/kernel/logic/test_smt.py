import signal

import pytest
import z3

from symbolic.kernel.logic import smt
from symbolic.kernel.logic.formulas import TRUE


def test_ctrl_c_is_not_taken_for_z3_giving_up(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda _: "timeout")
    assert smt.solve(TRUE, {}, 1) == {}
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda _: "interrupted from keyboard")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    try:
        with pytest.raises(KeyboardInterrupt):
            smt.solve(TRUE, {}, 1)
    finally:
        signal.signal(signal.SIGINT, before)
