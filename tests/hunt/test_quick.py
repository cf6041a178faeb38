"""A short hunt, and that its oracles notice a wrong verdict."""

from dataclasses import replace

import pytest

from hunt.drawing import KINDS
from hunt.oracles import Hunt
from symbolic.kernel.evidence import CERTAIN, Verdict
from symbolic.model.claim import KINDS as ALL_KINDS


@pytest.fixture(scope="module")
def hunt():
    found = Hunt(rounds=1)
    for seed in range(50):
        found.run(seed)
    return found


def test_no_fault_turns_up(hunt):
    assert hunt.faults == []


def test_every_kind_is_drawn_and_most_claims_are_decided(hunt):
    assert {kind for kind, _ in hunt.counts} == set(ALL_KINDS)
    assert sum(n for (_, verdict), n in hunt.counts.items() if verdict in CERTAIN) > 0.7 * hunt.counts.total()


def test_an_engine_that_proves_what_it_should_refute_is_caught(monkeypatch):
    honest, hunt = Hunt.decide, Hunt(rounds=1)

    def lying(self, model, claim):
        result = honest(self, model, claim)
        return replace(result, verdict=Verdict.PROVED) if result and result.verdict == Verdict.REFUTED else None

    monkeypatch.setattr(Hunt, "decide", lying)
    for seed in range(1, 4):
        hunt.run(seed)
    refuted = sum(n for (kind, verdict), n in hunt.counts.items() if verdict == "refuted" and kind in KINDS)
    assert len(hunt.faults) >= refuted // 2 > 0
