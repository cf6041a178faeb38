"""An audit's findings by weight, with those that repeat one slip gathered under the first."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import IntEnum

import sympy as sp
from sympy.core.function import AppliedUndef

from symbolic.audit.results import Audit, Comparison, Result
from symbolic.kernel.arguments import Emptiness
from symbolic.kernel.evidence import Verdict
from symbolic.model.claim import Claim
from symbolic.model.formulas import JacobianEntry, Linearised
from symbolic.model.paper import Paper

_FORMULAS = ("value", "holds", "jacobian", "charpoly", "eigenvalues", "derivative", "rescaling", "r0")


class Weight(IntEnum):
    CONCLUSION, EMPTY, FORMULA, THIN, ROUNDING = range(5)


@dataclass(eq=False)
class Finding:
    result: Result
    weight: Weight
    number: int = 0
    repeats: list[Result] = field(default_factory=list)
    """Results with nothing wrong but what this one has shown."""
    reaches: list["Finding"] = field(default_factory=list)
    """Later findings that have this slip or use the misprinted abbreviation, and that stand on their own too."""
    inherited: dict[str, "Finding"] = field(default_factory=dict)
    """For the subject of a comparison, the earlier finding that shows the same slip."""


def wrong(result: Result) -> list[Comparison]:
    return [comparison for comparison in result.comparisons if not comparison.agrees]


def plain(formula: sp.Basic) -> sp.Basic:
    """``formula`` in plain symbols, as a claim has them, and not in the user's own."""
    own = (s for s in formula.atoms(sp.Symbol, AppliedUndef) if s != sp.Symbol(s.name))
    return formula.xreplace({symbol: sp.Symbol(symbol.name) for symbol in own})


def is_conclusion(claim: Claim) -> bool:
    """Whether it says how the model behaves, and is not a formula on the way."""
    return claim.kind not in (*_FORMULAS, "equilibrium")


def weight_of(result: Result) -> Weight:
    misses, kind = wrong(result), result.claim.kind
    if result.verdict == Verdict.VACUOUS:
        return Weight.EMPTY
    if result.repair and result.repair.is_thin:
        return Weight.THIN
    if misses and all(comparison.rounding for comparison in misses):
        return Weight.ROUNDING
    return Weight.FORMULA if kind in _FORMULAS or (misses and kind == "equilibrium") else Weight.CONCLUSION


def by_weight(audit: Audit) -> list[Result]:
    """Within a weight: the certain before the likely, and whole systems before blocks; then the paper's order."""
    return sorted(audit.findings, key=lambda r: (weight_of(r), r.verdict == Verdict.CONTRADICTED, "within" in r.claim))


def findings_of(audit: Audit) -> list[Finding]:
    findings: list[Finding] = []
    first: dict[Hashable, Finding] = {}
    for result in by_weight(audit):
        slips = _slips(audit.paper, result)
        inherited = {subject: first[slip] for subject, slip in slips.items() if slip in first}
        causes = list(dict.fromkeys(inherited.values()))
        if not slips:
            causes = [finding for finding in findings if _explains(audit.paper, finding.result, result)][:1]
        if causes and len(inherited) == len(slips):
            for cause in causes:
                cause.repeats.append(result)
            continue
        finding = Finding(result, weight_of(result), len(findings) + 1, inherited=inherited)
        for cause in dict.fromkeys([*causes, *(f for f in findings if _lends_a_name(audit.paper, f, result))]):
            cause.reaches.append(finding)
        first = dict.fromkeys(slips.values(), finding) | first
        findings.append(finding)
    return findings


def _slips(paper: Paper, result: Result) -> dict[str, Hashable]:
    """For each thing wrong, what is the same wherever the same thing is wrong."""
    claim = result.claim
    if result.verdict == Verdict.VACUOUS:
        given = [claim.get(key) for key in ("at", "if", "values", "definitions")]
        is_absent = result.evidence and result.evidence.hints == Emptiness(absent=True)
        return {"": (result.reason, "" if is_absent else str(given))}
    expand = paper.definitions_for(claim).expand
    values = tuple(paper.values_for(claim).items())
    return {
        c.subject: (expand(plain(c.printed)), c.difference or c.derived, values, c.subject * bool(c.derived.is_number))
        for c in wrong(result)
    }


def _explains(paper: Paper, cause: Result, result: Result) -> bool:
    """Whether a statement on entries of the Jacobian is true at its witness once they are taken as misprinted."""
    claim, witness = result.claim, result.witness
    if claim.kind != "holds" or not witness or cause.claim.kind != "jacobian":
        return False
    if cause.claim.get("at", claim.get("at")) != claim.get("at"):
        return False
    expand = paper.definitions_for(cause.claim).expand
    misprints = {
        JacobianEntry(int(c.place[1]) + 1, int(c.place[2]) + 1): expand(plain(c.printed)) for c in wrong(cause)
    }
    values = {sp.Symbol(symbol.name): value for symbol, value in (witness.parameters | witness.state).items()}
    conditions = [paper.definitions_for(claim).expand(condition) for condition in claim["that"]]
    used = {quantity for condition in conditions for quantity in condition.atoms(Linearised)}
    if not used or not used <= misprints.keys():
        return False
    values |= {entry: misprints[entry].xreplace(values) for entry in used}
    try:
        return all(condition.xreplace(values) is sp.true for condition in conditions)
    except TypeError:  # a side is not real there
        return False


def _lends_a_name(paper: Paper, finding: Finding, result: Result) -> bool:
    """Whether ``result`` uses an abbreviation that ``finding`` is the first to show as misprinted."""
    theirs, ours = (paper.definitions_for(r.claim) for r in (finding.result, result))
    names = {
        c.printed.name for c in wrong(finding.result) if c.printed.is_Symbol and c.subject not in finding.inherited
    }
    used = ours.reached(*(part for _, part in result.claim.parts()))
    return any(name in theirs.formulas and theirs.formulas[name] == ours.formulas.get(name) for name in names & used)
