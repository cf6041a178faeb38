"""Assertions about a paper's claims, for any test runner. A failure's message holds the witness.

In each, ``claims`` is an id, a :class:`~symbolic.Claim` about the paper's model, or a list of these.
"""

import copy
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TypeAlias

import sympy as sp

from symbolic.audit.auditing import SECONDS, check, select
from symbolic.audit.results import FINDINGS, Result
from symbolic.kernel.evidence import Verdict
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError, unknown, within
from symbolic.model.paper import Paper
from symbolic.model.validation import Validator

__all__ = ["assert_not_refuted", "assert_proved", "assert_verdict"]
__tracebackhide__ = True  # pytest then shows the test's own line

_Claims: TypeAlias = str | Claim | Iterable[str | Claim] | None
_LONGEST_FORMULA = 200


def assert_proved(paper: Paper, claims: _Claims = None, *, timeout: float = SECONDS) -> None:
    """Assert that these claims, or all, are proved."""
    assert_verdict(paper, claims, Verdict.PROVED, timeout=timeout)


def assert_not_refuted(paper: Paper, claims: _Claims = None, *, timeout: float = SECONDS) -> None:
    """Assert that none of these claims, or of all, is refuted, vacuous or contradicted."""
    _assert_among(paper, claims, [verdict for verdict in Verdict if verdict not in FINDINGS], "no finding", timeout)


def assert_verdict(paper: Paper, claims: _Claims, verdict: Verdict | str, *, timeout: float = SECONDS) -> None:
    """Assert that these claims have exactly this verdict."""
    if verdict not in list(Verdict):
        raise unknown("verdict", verdict, map(str, Verdict))
    _assert_among(paper, claims, [Verdict(verdict)], verdict, timeout)


def _assert_among(paper: Paper, claims: _Claims, allowed: Collection[Verdict], wanted: str, timeout: float) -> None:
    results = check(_with_only(paper, claims), timeout=timeout).results
    if wrong := [result for result in results if result.verdict not in allowed]:
        raise AssertionError("\n".join(line for result in wrong for line in _account(result, wanted)))


def _with_only(paper: Paper, claims: _Claims) -> Paper:
    if not isinstance(paper, Paper):
        raise InputError(f"expected a symbolic.Paper, not {paper!r}; symbolic.load reads one from a file", ("paper",))
    chosen = copy.copy(paper)
    chosen.originals = paper.originals
    if claims is not None:
        items = list(claims) if isinstance(claims, Iterable) and not isinstance(claims, str | Claim) else [claims]
        chosen.claims = tuple(item if isinstance(item, Claim) else select(paper, [item])[0] for item in items)
        validator = Validator(paper)
        for claim in chosen.claims:
            with within("claim", claim.id):
                validator.check_claim(claim)
    if not chosen.claims:
        raise InputError("expected at least one claim, or the assertion would test nothing", ("claims",))
    return chosen


def _account(result: Result, wanted: str) -> Iterator[str]:
    yield f"{result.claim.id} is {result.verdict} (expected: {wanted}). {result.reason}"
    if witness := result.witness:
        rows = {
            "parameters": _assignments(witness.parameters),
            "state": _assignments(witness.state),
            "there": _assignments(dict(witness.quantities)),
            "eigenvalues": ", ".join(str(sp.N(value, 6)) for value in witness.eigenvalues),
        }
        yield from (f"  {label}: {text}" for label, text in rows.items() if text)
    for comparison in result.comparisons:
        line = (
            f"  {comparison.subject}: printed {comparison.figure or comparison.printed}, derived {comparison.derived}"
        )
        if not comparison.agrees and len(line) <= _LONGEST_FORMULA:
            yield line


def _assignments(values: Mapping[sp.Symbol | str, sp.Number]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())
