"""Deciding one claim: try its candidate arguments side by side, with more effort in each round."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from symbolic.audit import tactics
from symbolic.audit.comparing import Comparer
from symbolic.audit.degeneracy import provisos
from symbolic.audit.explaining import result_of, with_comparisons
from symbolic.audit.namesakes import another_meets, remedy
from symbolic.audit.repairs import repairs
from symbolic.audit.results import Result
from symbolic.audit.simulations import SIMULATED_KINDS, by_simulation
from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Discharge, Evidence, Verdict
from symbolic.kernel.kinds import RULES
from symbolic.kernel.logic.checker import check_proof, relies_on_z3
from symbolic.kernel.logic.codec import InvalidEvidenceError
from symbolic.kernel.logic.formulas import FALSE
from symbolic.kernel.logic.point import Point
from symbolic.kernel.verify import argue, confirm
from symbolic.model.claim import Claim
from symbolic.model.paper import Paper
from symbolic.search.proofs import trees
from symbolic.search.proofs.proof_search import ProofSearch
from symbolic.search.witnesses.examples import ExampleSearch

LEVELS = len(trees.EFFORTS)


def decide(paper: Paper, claim: Claim) -> Iterator[Result]:
    """Ever better results, of which the last stands. The checker confirms each certain verdict first."""
    decision = Decision(paper, claim)
    for winner in decision.rounds():
        if winner is None:
            yield decision.leaning()
            continue
        evidence = winner.evidence()
        yield from told(paper, winner.argument, evidence, confirm(winner.argument, evidence))


def told(paper: Paper, argument: Argument, evidence: Evidence, point: Point | None) -> Iterator[Result]:
    """A confirmed verdict, with more said about it at each stage. A time limit may keep any of them."""
    result = result_of(argument, evidence, point)
    yield result
    if point is not None:
        result = with_comparisons(result, tuple(Comparer(argument, point).comparisons()))
        yield result
    if result.verdict != Verdict.REFUTED:
        return
    if another_meets(paper, result):
        result = replace(result, reason=f"{result.reason} {remedy(result.claim)}")
        yield result
    case = Case(paper, result.claim)
    offers = chain(provisos(case, argument, result, point), repairs(case, result))
    repair = next((repair for repair in offers if _is_proved(paper, repair.claim)), None)
    yield replace(result, repair=repair)


def _is_proved(paper: Paper, claim: Claim) -> bool:
    """With little effort: only a chain of lemmas that has been found gets a second round."""
    decision = Decision(paper, claim)
    for winner in decision.rounds(2):
        if winner:
            confirm(winner.argument, winner.evidence())
            return winner.argument.verdict == Verdict.PROVED
        if not any(hasattr(attempt.candidate.hints, "lemmas") for attempt in decision.attempts):
            break
    return False


def _has_unknown(case: Case) -> bool:
    return any(variable.atom and variable.atom.function == "unknown" for variable in case.ring.variables)


class Attempt:
    """The work so far on one candidate."""

    def __init__(self, candidate: Candidate, case: Case) -> None:
        rule = RULES[case.claim.kind][candidate.rule]
        self.candidate, self.hints = candidate, candidate.hints or rule.hints()
        self.argument = argument = argue(case, candidate.rule, self.hints)
        self.obligations = [argument.obligation(need) for need in argument.needs]
        self.steps: dict[int, Discharge] = {}
        self.blocked: str | None = None
        """What the candidate needed to prove, where that has turned out to be false."""
        self._proofs: dict[int, ProofSearch] = {}
        self._examples: dict[int, ExampleSearch] = {}
        self._levels = dict.fromkeys(range(len(argument.needs)), -1)

    @property
    def lacks_only_witness(self) -> bool:
        *rest, last = self.argument.needs
        return (
            self.argument.verdict == Verdict.PROVED
            and last.is_witness
            and 0 < len(rest) == len(self.steps)
            and not self.blocked
        )

    def priority(self) -> tuple[bool, bool]:
        return self.argument.verdict == Verdict.VACUOUS, not self.argument.needs[0].is_witness

    def advance(self, level: int) -> bool:
        """Work on the open needs, up to the first that resists. Whether all are now met."""
        for index in self._levels:
            while index not in self.steps and not self.blocked and self._levels[index] < level:
                self._levels[index] += 1
                self._work(index, self._levels[index])
            if index not in self.steps:
                return False
        return True

    def _work(self, index: int, level: int) -> None:
        need, obligation = self.argument.needs[index], self.obligations[index]
        if index not in self._examples:
            tidy = need.is_witness and self.argument.verdict == Verdict.REFUTED
            self._examples[index] = ExampleSearch(obligation, tidy)
        if need.is_witness:
            if need.formula is FALSE or (level == 1 and ProofSearch(obligation).run(0, glance=True) is not None):
                self.blocked = need.about
            elif witness := self._examples[index].run(level):
                self.steps[index] = Discharge(need.about, witness=witness, role=need.role)
            return
        if level == 0 and (draft := (self.candidate.drafts or {}).get(need.about)):
            with suppress(InvalidEvidenceError):
                check_proof(obligation, draft)
                self.steps[index] = Discharge(need.about, proof=draft, role=need.role)
                return
        if index not in self._proofs:
            self._proofs[index] = ProofSearch(obligation)
        search = self._proofs[index]
        # Sampling costs less than a failing proof. Most hypotheses can be met, so emptiness is doubted a level ahead.
        doubt = min(level + (level > 0 and self.argument.verdict == Verdict.VACUOUS), LEVELS - 1)
        has_rival = self.candidate == Candidate("direct") and level == 1
        if not search.is_evident and not has_rival and self._examples[index].run(doubt):
            self.blocked = need.about
            return
        proof = search.run(0, glance=True) if level == 0 else None
        if proof is not None or (proof := search.run(level)) is not None:
            self.steps[index] = Discharge(need.about, proof=proof, role=need.role)

    def evidence(self) -> Evidence:
        steps = tuple(self.steps[index] for index in self._levels)
        uses_z3 = any(relies_on_z3(step.proof or ()) for step in steps)
        return Evidence(self.candidate.rule, self.hints, steps, self.argument.theorems, uses_z3)


class Decision:
    def __init__(self, paper: Paper, claim: Claim) -> None:
        self.paper, self.claim = paper, claim
        self.attempts: list[Attempt] = []
        self.obstacles: list[str] = []
        self._seen: list[Candidate] = []

    def rounds(self, levels: int = LEVELS) -> Iterator[Attempt | None]:
        """After each round, the attempt that succeeded, if one has."""
        for level in range(levels):
            winner = next((attempt for attempt in self._open(level) if self._advance(attempt, level)), None)
            yield winner
            if winner:
                return

    def _advance(self, attempt: Attempt, level: int) -> bool:
        # Of two certain verdicts only one can be right, so nothing hangs on which is found first.
        with suppress(UnableError):
            return attempt.advance(level)
        return False

    def _open(self, level: int) -> Iterator[Attempt]:
        # An argument that lacks only a witness for its hypotheses leaves nothing else to find but emptiness.
        ripe = [attempt for attempt in self.attempts if attempt.lacks_only_witness]
        if ripe:
            yield from ripe + [attempt for attempt in self.attempts if attempt.argument.verdict == Verdict.VACUOUS]
            return
        yield from sorted(self.attempts, key=Attempt.priority)
        try:
            for candidate in tactics.candidates(Case(self.paper, self.claim), level):
                if candidate not in self._seen:
                    self._seen.append(candidate)
                    yield from self._start(candidate)
        except UnableError as error:
            self.obstacles.append(str(error))

    def _start(self, candidate: Candidate) -> Iterator[Attempt]:
        try:
            attempt = Attempt(candidate, Case(self.paper, self.claim))
        except UnableError as error:
            self.obstacles.append(str(error))
        else:
            self.attempts.append(attempt)
            yield self.attempts[-1]

    def leaning(self) -> Result:
        """What can be said while nothing is certain."""
        if self.claim.kind in SIMULATED_KINDS:
            return by_simulation(self.paper, self.claim)
        by_verdict = {v: [a for a in self.attempts if a.argument.verdict == v] for v in Verdict}
        plain = [a for a in by_verdict[Verdict.PROVED] if not a.candidate.hints and a.blocked]
        emptiness = by_verdict[Verdict.VACUOUS]
        if Case(self.paper, self.claim).may_be_rounded:
            reason = (
                "The whole numbers are no exact equilibrium, but one may lie within a unit of each. "
                "Give 'tolerance = 1' if they are rounded, or 'tolerance = 0' if they are meant exactly."
            )
        elif any(need.is_witness and need.about == a.blocked for a in plain for need in a.argument.needs):
            reason = "No counterexample was found, and no point at which the claim has anything to be judged on."
        elif plain and self.claim.kind == "r0":
            reason = "The next-generation method does not apply: F >= 0, or V being a non-singular M-matrix, can fail."
        elif plain and self.claim.kind in ("stable", "unstable", "saddle"):
            reason = (
                "No counterexample was found, but the claim takes in points where an eigenvalue lies on the imaginary "
                "axis (as on a continuum of equilibria, or under a conservation law) or the Jacobian has no value. "
                "Linearisation says nothing there."
            )
        elif plain or any(_has_unknown(attempt.argument.case) for attempt in self.attempts):
            reason = "No counterexample was found, but the claim takes in points where its formulas cannot be judged."
        elif self.obstacles and not (by_verdict[Verdict.PROVED] and by_verdict[Verdict.REFUTED]):
            reason = f"No method applies: {self.obstacles[0]}."
        elif emptiness and all(attempt.blocked for attempt in emptiness if not attempt.candidate.hints):
            return Result(
                self.claim,
                Verdict.SUPPORTED,
                "A search met the hypotheses and found no counterexample, but no proof either.",
            )
        else:
            reason = "No point that meets the hypotheses was found, and no proof that there is none."
        return Result(self.claim, Verdict.UNDECIDED, reason)
