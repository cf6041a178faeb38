"""Re-checks an audit's evidence against obligations built anew from its paper. Nothing here searches."""

from collections.abc import Iterator

from symbolic.audit.explaining import witness_at
from symbolic.audit.results import Audit, Result
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import CERTAIN, Verdict
from symbolic.kernel.kinds import RULES
from symbolic.kernel.logic.checker import relies_on_z3, well_formed
from symbolic.kernel.logic.codec import InvalidEvidenceError, require
from symbolic.kernel.verify import confirm
from symbolic.model.paper import Paper


def verify(audit: Audit) -> dict[str, str]:
    """What is wrong with the evidence, by claim id. It is empty if every certain verdict is borne out."""
    return dict(_failures(audit))


def _failures(audit: Audit) -> Iterator[tuple[str, str]]:
    for result in audit.results:
        try:
            with well_formed():
                _verify(audit.paper, result)
        except InvalidEvidenceError as error:
            yield result.claim.id, str(error)


def _verify(paper: Paper, result: Result) -> None:
    evidence = result.evidence
    if evidence is None:
        require(result.verdict not in CERTAIN, f"the verdict {result.verdict} has no evidence")
        return
    argument = RULES[result.claim.kind][evidence.rule].argue(Case(paper, result.claim), evidence.hints)
    require(argument.verdict == result.verdict, f"the evidence is for {argument.verdict}, not {result.verdict}")
    require(argument.theorems == evidence.theorems, "the evidence does not name the theorems that it rests on")
    uses_z3 = any(relies_on_z3(step.proof or ()) for step in evidence.steps)
    require(uses_z3 == evidence.uses_z3, "the evidence does not say truly whether it rests on z3")
    point = confirm(argument, evidence)
    if result.verdict == Verdict.REFUTED and point is not None:
        require(result.witness, "the witness is missing")
        assert result.witness
        true = witness_at(argument, point)
        for shown, certified in ((result.witness.parameters, true.parameters), (result.witness.state, true.state)):
            by_name = {symbol.name: value for symbol, value in shown.items()}
            require(by_name == {s.name: x for s, x in certified.items()}, "the witness shown is not the one certified")
