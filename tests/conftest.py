from functools import cache

import pytest
from keyed import REPORTS

import symbolic


@pytest.fixture(scope="session")
def audit_of():
    """The audit of a paper under reports/, by its stem; each is made once."""
    return cache(lambda stem: symbolic.check(symbolic.load(REPORTS / f"{stem}.toml"), timeout=20))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a costly fixture run in one process: those of a file, and all that use the papers' audits."""
    with_audits = {item.path for item in items if "audit_of" in getattr(item, "fixturenames", ())}
    items.sort(key=lambda item: item.path not in with_audits and item.path.stem != "test_corpus")  # the longest first
    for item in items:
        item.add_marker(pytest.mark.xdist_group("audits" if item.path in with_audits else item.path.stem))
