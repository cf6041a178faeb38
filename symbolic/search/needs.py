"""Whether the needs of a guess can be met."""

from collections.abc import Callable, Iterable

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.logic.formulas import FALSE
from symbolic.kernel.logic.needs import Need, Role
from symbolic.search import oracle


def are_met(ring: Ring, needs: Callable[[], Iterable[Need]], level: int = 0) -> bool:
    """A theorem that refuses the guess counts as a need that fails. The likeliest to fail are tried first."""
    try:
        ordered = sorted(needs(), key=lambda need: need.role is not Role.MAIN)
        return all(_is_met(ring, need, level) for need in ordered)
    except (UnableError, ZeroDivisionError):
        return False


def _is_met(ring: Ring, need: Need, level: int) -> bool:
    if need.is_witness:
        return oracle.example(ring, need.formula, level) is not None
    if need.formula is FALSE or (need.role is not Role.MAIN and oracle.is_soon_proved(ring, need.formula)):
        return True  # a proviso seldom fails, so that looking for a counterexample first would waste time
    return oracle.impossible(ring, need.formula, level)
