import pytest
import z3

from symbolic.kernel.logic import smt
from symbolic.kernel.logic.formulas import TRUE


def test_ctrl_c_is_not_taken_for_z3_giving_up(monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda _: "timeout")
    assert smt.solve(TRUE, {}, 1) == {}
    monkeypatch.setattr(z3.Solver, "reason_unknown", lambda _: "interrupted from keyboard")
    with pytest.raises(KeyboardInterrupt):
        smt.solve(TRUE, {}, 1)
