"""Which rules to try on a claim, and with what hints. Nothing here is trusted: a bad hint only fails.

A kind's tactic is ``candidates`` in the file that is named like the file of its rules. With none, it needs no hints.
"""

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec

from symbolic.audit.tactics import counterexamples, plain, some
from symbolic.audit.tactics.plain import Candidate, Tactic
from symbolic.kernel.case import Case
from symbolic.kernel.kinds import FILES, RULES
from symbolic.model.claim import is_about_some

_TACTICS: dict[str, Tactic] = {
    kind: import_module(f"{__name__}.{name}").candidates if find_spec(f"{__name__}.{name}") else plain.universal
    for kind, name in FILES.items()
}


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    """What is newly worth trying at this level of effort."""
    if FILES[case.claim.kind] == "longrun":
        yield from counterexamples.candidates(case, level)
    yield from _TACTICS[case.claim.kind](case, level)
    if is_about_some(case.claim) and "chosen" in RULES[case.claim.kind]:
        yield from some.candidates(case.fresh(), level)
