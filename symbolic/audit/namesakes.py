"""A name may stand for several equilibria, where a paper means only one of them."""

from contextlib import suppress

from symbolic.audit.results import Result
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
from symbolic.kernel.kinds import RULES
from symbolic.kernel.verify import argue
from symbolic.model.claim import Claim
from symbolic.model.paper import Paper
from symbolic.search import oracle


def another_meets(paper: Paper, result: Result) -> bool:
    """Whether, at the witness's values, an equilibrium of the same name is certified to meet the claim."""
    claim = result.claim
    if "at" not in claim or claim.get("some") or "one meets" not in RULES[claim.kind] or result.witness is None:
        return False
    values = {symbol.name: value for symbol, value in result.witness.parameters.items()}
    if not all(value.is_Rational for value in values.values()):
        return False
    with suppress(UnableError):
        argument = argue(Case(paper, claim.changed(some=True), values), "one meets", Hints())
        return oracle.example(argument.case.ring, argument.needs[0].formula) is not None
    return False


def remedy(claim: Claim) -> str:
    return (
        f"At the same values another equilibrium {claim['at']} does meet the claim. If only that one is meant, add "
        f"'some = true' to the claim, or tell them apart with 'where' under [equilibria]."
    )
