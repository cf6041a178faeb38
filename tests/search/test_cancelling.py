"""Estimates by cancelling prove what one proves by hand, and nothing that is false."""

import pytest
from small_papers import claim, verdict
from small_rings import Space

from symbolic.kernel.logic.checker import check_proof
from symbolic.kernel.logic.state import State
from symbolic.search.proofs.cancelling import Cancelling

LONG = "(a*(1 + b + c)^2 + (1 - d)*(a + c)^3)"
"""A bound that is linear in no parameter whose coefficient has an evident sign."""


def attempt(*conditions):
    space = Space(positive="x y a b c d")
    space.ring.dependent |= {0, 1}
    obligation = space.obligation(*conditions)
    return obligation, Cancelling(frozenset(), 60).prove(State.of(obligation))


@pytest.mark.parametrize(
    "conditions",
    [
        ["x <= a", "y > a/b", "x/(b + x) >= y"],
        [f"x + y <= {LONG}", f"y > {LONG}/b", "x/(b + x) >= y"],
        [f"x >= {LONG}", "x <= c", f"y < {LONG}/(b + c)", "x/(b + x) <= y"],
    ],
)
def test_a_comparison_argument_is_found(conditions):
    obligation, proof = attempt(*conditions)
    assert proof
    check_proof(obligation, proof)


def test_a_bound_that_is_slightly_too_low_is_not_proved():
    assert attempt("x <= a", "y > 0.999*a/(b + a)", "x/(b + x) >= y")[1] is None


@pytest.mark.parametrize(("share", "expected"), [("1", "proved"), ("0.99", "refuted")])
def test_a_predator_is_bounded_through_its_prey_and_no_lower(share, expected):
    """I tends to at most Lambda/mu, and comes as near as one likes; c*I/(h + I) is nearly c*I/h for a large h."""
    model = {
        "S": "Lambda - beta*S*I/(1 + a*I) - mu*S",
        "I": "beta*S*I/(1 + a*I) - (mu + g)*I",
        "P": "P*(c*I/(h + I) - d - k*P)",
    }
    bound = claim("bounded", if_=["c*Lambda > d*h*mu"], limsup="P", at_most=f"{share}*(c*Lambda/(mu*h) - d)/k")
    assert verdict(model, bound) == expected
