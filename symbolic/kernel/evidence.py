"""Verdicts, and the evidence that a certain one carries. Evidence is only data: anyone may have written it."""

from dataclasses import dataclass
from enum import StrEnum

from symbolic.kernel.logic.checker import Example
from symbolic.kernel.logic.needs import Role
from symbolic.kernel.logic.steps import Proof


class Verdict(StrEnum):
    """See ``docs/verdicts.md`` for what each one guarantees."""

    PROVED = "proved"
    REFUTED = "refuted"
    VACUOUS = "vacuous"
    SUPPORTED = "supported"
    CONTRADICTED = "contradicted"
    UNDECIDED = "undecided"


CERTAIN = (Verdict.PROVED, Verdict.REFUTED, Verdict.VACUOUS)


@dataclass(frozen=True)
class Hints:
    """The free choices of an argument, such as a Lyapunov function. A rule that takes any has its own subclass."""


@dataclass(frozen=True)
class Discharge:
    """What meets one need: a proof or a witness."""

    about: str
    proof: Proof | None = None
    witness: Example | None = None
    role: Role = Role.MAIN


@dataclass(frozen=True)
class Evidence:
    """The rule that turned a claim into needs, the choices that the rule was given, and what met each need."""

    rule: str
    hints: Hints
    steps: tuple[Discharge, ...]
    theorems: tuple[str, ...] = ()
    """The named theorems that are taken on trust."""
    uses_z3: bool = False
