"""The one door to a certain verdict: build a claim's argument anew, and check that the evidence meets each need."""

from dataclasses import replace

from symbolic.kernel.arguments import Argument
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Evidence, Hints, Verdict
from symbolic.kernel.kinds import RULES
from symbolic.kernel.logic.checker import check_proof, check_witness, relies_on_z3, well_formed
from symbolic.kernel.logic.codec import require
from symbolic.kernel.logic.formulas import both
from symbolic.kernel.logic.needs import proviso
from symbolic.kernel.logic.point import Point
from symbolic.model.claim import Claim, is_about_some
from symbolic.model.paper import Paper


def argue(case: Case, rule: str, hints: Hints) -> Argument:
    """The argument that a rule of the claim's kind makes from these hints."""
    argument = RULES[case.claim.kind][rule].argue(case, hints)
    if is_about_some(case.claim) and argument.verdict == Verdict.REFUTED and not argument.covers_all_equilibria:
        # That one equilibrium fails tells against "some equilibrium" only if there is no other.
        case = argument.case
        (first, one), (second, other) = case.equilibrium(), case.equilibrium(" (second)")
        pair = both(case.given(first), one, other, first.same_as(second).fails)
        return replace(argument, needs=[*argument.needs, proviso("no other equilibrium has that name", pair)])
    return argument


def confirm(argument: Argument, evidence: Evidence) -> Point | None:
    """Raise ``InvalidEvidenceError`` unless the evidence meets every need. Gives the first witness, if there is one."""
    require(len(evidence.steps) == len(argument.needs), "the evidence does not have one step for each obligation")
    require(argument.theorems == evidence.theorems, "the evidence does not name the theorems that it rests on")
    uses_z3 = any(relies_on_z3(step.proof or ()) for step in evidence.steps)
    require(uses_z3 == evidence.uses_z3, "the evidence does not say truly whether it rests on z3")
    points = []
    for need, step in zip(argument.needs, evidence.steps, strict=True):
        if need.is_witness:
            require(step.witness is not None, "a witness is missing")
            assert step.witness is not None
            points.append(check_witness(argument.obligation(need), step.witness))
        else:
            require(step.proof is not None, "a proof is missing")
            check_proof(argument.obligation(need), step.proof or ())
    return points[0] if points else None


def verified(paper: Paper, claim: Claim, verdict: Verdict, evidence: Evidence) -> tuple[Argument, Point | None]:
    """Raise ``InvalidEvidenceError`` unless the evidence bears the verdict out."""
    with well_formed():
        argument = argue(Case(paper, claim), evidence.rule, evidence.hints)
        require(argument.verdict == verdict, f"the evidence is for {argument.verdict}, not {verdict}")
        return argument, confirm(argument, evidence)
