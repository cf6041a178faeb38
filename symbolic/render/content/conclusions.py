"""Whether a paper's main results survive. A result is all the claims at one place, such as "Theorem 2"."""

import re
from collections.abc import Iterator, Sequence

from symbolic.audit.results import FINDINGS, Audit, Result
from symbolic.kernel.evidence import Verdict
from symbolic.render.content.findings import is_conclusion
from symbolic.render.document import Block, Prose, Styled, Table

_NUMBERED = re.compile(r"\b(?:Theorem|Proposition|Corollary|Lemma)\s+\(?[A-Z]?[0-9][\w.]*(?<!\.)", re.IGNORECASE)
_PROOF = re.compile(r"\bproof\b", re.IGNORECASE)
_MOST = 14
_FATES = {
    "false": Styled("Fail", "bad"),
    "repaired": Styled("Fail, but hold once repaired", "bad"),
    "thin": Styled("Hold but for degenerate cases", "open"),
    "open": Styled("Were not decided", "open"),
    "flawed": Styled("Hold, though a step is wrong", "strong"),
    "true": Styled("Hold", "strong"),
}


def fates(audit: Audit) -> dict[str, str]:
    """A key of ``_FATES`` for each numbered result; or, in a paper with few of them, for each place that concludes."""
    places: dict[str, list[Result]] = {}
    for result in audit.results:
        places.setdefault(_place(result), []).append(result)
    found = {place: _fate(results) for place, results in places.items() if any(map(_concludes, results))}
    numbered = {place: fate for place, fate in found.items() if _NUMBERED.fullmatch(place) or fate != "true"}
    return found if len(found) <= _MOST else numbered


def _place(result: Result) -> str:
    where = result.claim.get("where", "").strip()
    numbered = _NUMBERED.search(where)
    return numbered[0][0].upper() + numbered[0][1:] if numbered else where or result.claim.id


def _concludes(result: Result) -> bool:
    where = result.claim.get("where", "")
    return (is_conclusion(result.claim) or bool(_NUMBERED.search(where))) and not _PROOF.search(where)


def _fate(results: Sequence[Result]) -> str:
    conclusions = [result for result in results if _concludes(result)]
    if failed := [result.repair for result in conclusions if result.verdict in FINDINGS]:
        if None in failed:
            return "false"
        return "thin" if all(repair and repair.is_thin for repair in failed) else "repaired"
    if any(result.verdict != Verdict.PROVED for result in conclusions):
        return "open"
    return "flawed" if any(result.verdict in FINDINGS for result in results) else "true"


def survival(audit: Audit) -> Iterator[Block]:
    found = fates(audit)
    rows: list[list[Prose]] = [
        [[words], ["; ".join(places)]]
        for fate, words in _FATES.items()
        if (places := [place for place in found if found[place] == fate])
    ]
    if rows:
        yield Table([["The paper's conclusions"], ["Places"]], rows, (0.34, 0.66))
