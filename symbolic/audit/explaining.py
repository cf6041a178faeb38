"""A finished argument as a result: its witness in the paper's own names, and its reason."""

from dataclasses import replace

import sympy as sp

from symbolic.audit.results import Comparison, Result, Witness
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.translation import sympy_complex, sympy_number
from symbolic.kernel.arguments import Argument
from symbolic.kernel.evidence import Evidence, Verdict
from symbolic.kernel.logic.point import Point


def witness_at(argument: Argument, point: Point) -> Witness:
    scene = argument.scene

    def numbers(values: dict[str, Ratio]) -> dict[sp.Symbol, sp.Number]:
        return {sp.Symbol(name): sympy_number(point.at(value)) for name, value in values.items()}

    quantities = ((label, sympy_number(point.at(value))) for label, value in scene.quantities)
    return Witness(
        numbers(argument.case.frame.parameters | scene.parameters),
        numbers(scene.state),
        tuple((label, value) for label, value in quantities if value is not sp.nan),
        tuple(map(sympy_complex, point.eigenvalues(scene.matrix))) if scene.matrix else (),
    )


def result_of(argument: Argument, evidence: Evidence, point: Point | None) -> Result:
    if point is None or argument.verdict != Verdict.REFUTED:
        return Result(argument.case.claim, argument.verdict, argument.reason, evidence=evidence)
    reason = next((text for formula, text in argument.details if point.satisfies(formula)), argument.reason)
    return Result(argument.case.claim, argument.verdict, reason, witness_at(argument, point), evidence=evidence)


def with_comparisons(result: Result, comparisons: tuple[Comparison, ...]) -> Result:
    wrong = [comparison for comparison in comparisons if not comparison.agrees]
    reason = result.reason
    if wrong and result.verdict == Verdict.REFUTED and (result.claim.kind != "holds" or wrong[0].is_eliminant):
        subjects = [comparison.subject for comparison in wrong]
        listed = subjects[0] if len(subjects) == 1 else f"{', '.join(subjects[:-1])} and {subjects[-1]}"
        reason += "" if subjects == ["derivative"] else f" The print differs in {listed}."
        reason += " The miss is small enough to be a rounding slip." if all(c.rounding for c in wrong) else ""
    return replace(result, reason=reason, comparisons=comparisons)
