"""Result files of earlier releases still open and verify. The files under stored/ must never be rewritten."""

import pytest
from keyed import TESTS

from symbolic.formats.results import read_results
from symbolic.verification.checking import examine


@pytest.mark.parametrize("path", sorted((TESTS / "stored").glob("*.jsonl")), ids=lambda path: path.name)
def test_a_stored_result_verifies(path):
    outcomes = [examine(source) for source in read_results(path)]
    assert [outcome.failures for outcome in outcomes] == [{}] * len(outcomes)
    assert sum(len(outcome.trusted) for outcome in outcomes) > 80
