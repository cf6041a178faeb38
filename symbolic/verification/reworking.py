"""What ``verify`` cannot replay, and so works out again. Each job gives the evidence that stands, or what is wrong."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from symbolic.audit.deciding import decide, told
from symbolic.formats.evidence import read_evidence
from symbolic.formats.formula import parse_condition, parse_formula
from symbolic.formats.json_values import Data
from symbolic.formats.results import result_data
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import CERTAIN, Evidence
from symbolic.kernel.verify import verified
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError
from symbolic.model.paper import Paper

_SAID = {"comparisons": "a comparison", "repair": "the repair", "reason": "the reason"}
_FORMULAS = ("printed", "derived", "difference", "formula")


def tell_again(paper: Paper, claim: Claim, item: Data) -> Iterator[Evidence | str]:
    """The reason, the comparisons and the repair have to be those of one stage of the verdict's telling."""
    evidence = read_evidence(claim.kind, item["evidence"])
    argument, point = verified(paper, claim, item["verdict"], evidence)
    for result in told(paper, argument, evidence, point):
        data = result_data(result)
        wrong = [words for key, words in _SAID.items() if not _is_same(item.get(key), data.get(key), paper)]
        if not wrong:
            yield evidence
            return
    yield f"{wrong[0]} is not the one that follows from the evidence"


def _is_same(shown: Any, true: Any, paper: Paper, key: str = "") -> bool:
    if shown == true:
        return True
    if isinstance(shown, dict) and isinstance(true, dict):
        return shown.keys() == true.keys() and all(_is_same(shown[k], true[k], paper, k) for k in true)
    if isinstance(shown, list) and isinstance(true, list):
        return len(shown) == len(true) and all(_is_same(*pair, paper) for pair in zip(shown, true, strict=True))
    # A formula in a Python user's own symbols, such as x(t), may be spelt another way.
    for parse in (parse_formula, parse_condition) if key in _FORMULAS and isinstance(shown, str) else ():
        with suppress(InputError):
            return bool(parse(shown, paper.model.field.keys()) == parse(true, paper.model.field.keys()))
    return False


def decide_again(paper: Paper, claim: Claim, item: Data) -> Iterator[Evidence | str]:
    """For an earlier release's verdict. That read a point such as (3, 9, 1) as rounded, which a tolerance now says."""
    if Case(paper, claim).may_be_rounded:
        claim = claim.changed(tolerance=1)
    for result in decide(paper, claim):
        if result.verdict in CERTAIN:
            break
    if result.verdict == item["verdict"] and result.evidence:
        yield result.evidence
    else:
        yield f"its evidence no longer replays, and decided again the claim is {result.verdict}, not {item['verdict']}"
