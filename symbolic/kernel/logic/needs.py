"""What a theorem asks to be shown."""

from enum import Enum, auto
from typing import NamedTuple

from symbolic.kernel.logic.formulas import Formula


class Role(Enum):
    """The part that a need plays in an argument. It decides how a proof is told, and never a verdict."""

    MAIN = auto()
    PROVISO = auto()
    """A routine condition of smoothness, sign or invariance."""
    NOT_EMPTY = auto()
    """That the claim is about something."""


class Need(NamedTuple):
    """That ``formula`` is true nowhere or, for a witness, somewhere. ``about`` says in words what that shows."""

    about: str
    formula: Formula
    is_witness: bool = False
    role: Role = Role.MAIN


def proviso(about: str, failure: Formula) -> Need:
    return Need(about, failure, role=Role.PROVISO)


def met(premise: Formula) -> Need:
    return Need("the claim's hypotheses can be met", premise, is_witness=True, role=Role.NOT_EMPTY)
