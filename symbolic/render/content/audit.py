"""The audit: what to make of a paper at a glance, then the findings, what stayed open, and the proofs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from textwrap import shorten

from symbolic.audit.results import FINDINGS, Audit, Result
from symbolic.kernel.evidence import Verdict
from symbolic.model.paper import Paper
from symbolic.render.content import comparisons
from symbolic.render.content.appendix import model_of
from symbolic.render.content.conclusions import survival
from symbolic.render.content.findings import Finding, Weight, by_weight, findings_of
from symbolic.render.content.stories import Story, badge, place_of
from symbolic.render.content.witnesses import witness_blocks
from symbolic.render.document import Block, Heading, Inline, Paragraph, Picture, Prose, Styled, Table, say
from symbolic.render.maths.notation import Notation
from symbolic.render.text import counted, listed

_MEANINGS = {
    Verdict.REFUTED: "has a certified counterexample, or a proof of the contrary",
    Verdict.VACUOUS: "is about an equilibrium that never exists, or has hypotheses that never hold",
    Verdict.CONTRADICTED: "has numerical evidence against it, but nothing is certified",
    Verdict.SUPPORTED: "withstood a search for a counterexample, which is no proof",
}
_WEIGHTS = {
    Weight.CONCLUSION: ("Conclusions that fail", "failed conclusion"),
    Weight.EMPTY: ("Statements about nothing", "empty statement"),
    Weight.FORMULA: ("Formulas and steps that fail", "failed formula"),
    Weight.THIN: ("True but for degenerate cases", "missing proviso"),
    Weight.ROUNDING: ("Possible rounding slips", "possible rounding slip"),
}
_OPEN = (Verdict.SUPPORTED, Verdict.UNDECIDED)
_GUIDE = (
    "Each verdict is about a statement as it was transcribed, for all admissible parameters unless it says otherwise. "
    "Compare a finding's claim with the paper before relying on it. A witness is one case in which the claim fails: "
    "its parameters are exact, and eigenvalues are rounded. Boxes mark where a printed formula and the "
    "derived one differ, and a difference is the derived formula less the printed one. Formulas that are cut short "
    "here are whole in the output of "
)
_UNSETTLED = "These claims are neither proved nor refuted. Each may be true or false."
_PROVED = (
    "Each proof was checked in full in exact or interval arithmetic, with a case in which the claim's hypotheses hold. "
    "The certificates are in the output of "
)
_TOLD_IN_BRIEF, _LISTED_IN_BRIEF, _MOST_STATES, _PLACES = 8, 42, 10, 300


def tally(audit: Audit) -> str:
    counts = ", ".join(f"{n} {verdict}" for verdict, n in audit.counts.items() if n)
    drafts = sum(bool(result.claim.get("draft")) for result in audit.results)
    unconfirmed = f" {drafts} of them {'is a draft' if drafts == 1 else 'are drafts'}, to be confirmed." * bool(drafts)
    return f"{counted(len(audit), 'claim')}: {counts}.{unconfirmed}" if counts else "No claims to check."


def verdict_table(audit: Audit, notation: Notation) -> Table:
    """Every claim on a line, findings first."""
    rest = [r for verdicts in (_OPEN, [Verdict.PROVED]) for r in audit.results if r.verdict in verdicts]
    rows: list[list[Prose]] = [
        [[badge(result.verdict)], [result.claim.id], _line(Story(audit.paper, result, notation))]
        for result in (*by_weight(audit), *rest)
    ]
    return Table([["verdict"], ["claim"], ["place and reason"]], rows, (0.15, 0.25, 0.6))


def _line(story: Story) -> list[Inline]:
    result, where = story.result, story.claim.get("where", "").strip()
    reason = [] if result.verdict == Verdict.PROVED and where else story.reason()
    line: list[Inline] = [where + ": " * bool(where and reason), *reason]
    for k, c in enumerate(comparison for comparison in result.comparisons if comparison.figure):
        line += ["; " if k else " [", *comparisons.subject(story.printed, c)]
        line += [f" printed {c.figure}, true ", comparisons.true_value(c)]
    line += ["]" * any(c.figure for c in result.comparisons)]
    if story.claim.get("draft") and result.verdict in FINDINGS:
        line += [" ", Styled("This is a draft; confirm the reading.", "emphasis"), *story.beside_its_source()]
    return line


def coverage(paper: Paper) -> Iterator[Block]:
    """How much of a manuscript was read, for a paper that was drafted from one."""
    if paper.read or paper.unread:
        missed = f" Not read: {'; '.join(paper.unread)}." * bool(paper.unread)
        yield say(f"Read {len(paper.read)} of {counted(len(paper.read) + len(paper.unread), 'statement')}.{missed}")


class Report:
    """``pictures`` and ``proofs`` are by claim id."""

    def __init__(
        self,
        audit: Audit,
        notation: Notation,
        pictures: Mapping[str, Picture],
        proofs: Mapping[str, Sequence[Block]],
    ) -> None:
        self.audit, self.notation, self.pictures, self.proofs = audit, notation, pictures, proofs
        self.findings = findings_of(audit)

    def blocks(self) -> Iterator[Block]:
        paper, results = self.audit.paper, self.audit.results
        if results:
            yield from (Heading(1, ["Summary"]), *self._opening(), *self._tables(self.findings))
        else:
            yield from (say("The file has no claims, so this report holds only the derivation."), *coverage(paper))
        yield from (Heading(1, ["The model"]), *model_of(paper, self.notation, paper.definitions))
        yield from self._findings()
        if undecided := [result for result in results if result.verdict in _OPEN]:
            yield from (Heading(1, ["What was not decided"]), say(_UNSETTLED))
            yield from (block for result in undecided for block in self._story(result).blocks())
        yield from self._proved([result for result in results if result.verdict == Verdict.PROVED])

    def brief(self) -> Iterator[Block]:
        """A referee's note: the gravest findings with their witnesses, and as many others as fit two pages."""
        paper, model = self.audit.paper, self.audit.paper.model
        yield from self._opening()
        gravest = [f for f in self.findings if f.weight == Weight.CONCLUSION][: _TOLD_IN_BRIEF - len(model.field) // 3]
        for finding in gravest:
            story = self._story(finding.result, finding)
            place: Prose = [Styled(f"{finding.number}. ", "strong"), place_of(finding.result), ". "]
            witness = story.result.witness
            case = (
                [part for block in witness_blocks(story.printed.notation, witness) for part in (" ", *block.prose)]
                if witness
                else []
            )
            yield Paragraph([*place, *self._line(finding), *([" Witness:", *case] if case else [])])
        others = self.findings[len(gravest) :]
        room = _LISTED_IN_BRIEF - 2 * len(gravest) - len(model.field)
        yield from self._tables(others[: max(room, 0)])
        if left := others[max(room, 0) :]:
            places = dict.fromkeys(
                finding.result.claim.get("where", "").strip() or finding.result.claim.id for finding in left
            )
            where = shorten("; ".join(places), _PLACES, placeholder=" ...")
            yield say(f"The full audit has {counted(len(left), 'more finding')}, at: {where}.")
        if len(model.field) <= _MOST_STATES:
            used = paper.definitions_for().reached(*model.written.values(), *model.assumptions, *model.region)
            yield from model_of(paper, self.notation, [name for name in paper.definitions if name in used])

    def _story(self, result: Result, finding: Finding | None = None) -> Story:
        proof = self.proofs.get(result.claim.id, ())
        return Story(self.audit.paper, result, self.notation, finding, proof, self_contained=False)

    def _opening(self) -> Iterator[Block]:
        meanings = [
            f"A {verdict} claim {meaning}. " for verdict, meaning in _MEANINGS.items() if self.audit.counts[verdict]
        ]
        yield Paragraph([Styled(tally(self.audit), "strong"), " ", *self._gist(), " ", *meanings])
        yield from coverage(self.audit.paper)
        yield from survival(self.audit)

    def _gist(self) -> Iterator[Inline]:
        if self.findings:
            groups = groupby(self.findings, lambda finding: finding.weight)
            kinds = listed(counted(len(list(group)), _WEIGHTS[weight][1]) for weight, group in groups)
            is_merged = len(self.findings) < len(self.audit.findings)
            yield from ("Counting a repeated slip once, the" if is_merged else "The", " audit finds ", *kinds, ".")
        else:
            yield "Nothing was found against any claim."
        if trusting := sum(bool(result.evidence and result.evidence.uses_z3) for result in self.audit.results):
            yield f" The solver z3 is trusted in {counted(trusting, 'verdict')}."

    def _tables(self, findings: Sequence[Finding]) -> Iterator[Block]:
        for weight, group in groupby(findings, lambda finding: finding.weight):
            header: list[Prose] = [["No."], ["Place"], [Styled(_WEIGHTS[weight][0], "strong")]]
            rows: list[list[Prose]] = [[[str(f.number)], [place_of(f.result)], self._line(f)] for f in group]
            yield Table(header, rows, (0.05, 0.23, 0.72))

    def _line(self, finding: Finding) -> list[Inline]:
        remarks = [
            "The evidence is numerical." * (finding.result.verdict == Verdict.CONTRADICTED),
            "The claim is a draft." * finding.result.claim.get("draft", False),
            f"Recurs in {counted(len(finding.repeats), 'more claim')}." * bool(finding.repeats),
        ]
        line = self._story(finding.result, finding).headline()
        return [*line, *(part for remark in remarks if remark for part in (" ", Styled(remark, "emphasis")))]

    def _findings(self) -> Iterator[Block]:
        if self.findings:
            yield from (Heading(1, ["Findings"]), say(_GUIDE, Styled("symbolic check --json", "code"), "."))
        for weight, findings in groupby(self.findings, lambda finding: finding.weight):
            yield Heading(2, [_WEIGHTS[weight][0]])
            for finding in findings:
                yield from self._story(finding.result, finding).blocks()
                yield from filter(None, [self.pictures.get(finding.result.claim.id)])

    def _proved(self, results: Sequence[Result]) -> Iterator[Block]:
        """A claim whose proof has an idea in it is told in full. The others take a line each."""
        if not results:
            return
        routine = [result for result in results if result.claim.id not in self.proofs]
        theorems = dict.fromkeys(theorem for r in routine if r.evidence for theorem in r.evidence.theorems)
        basis: Prose = [" Those in the table rest on no more than ", *listed(theorems), "."] if theorems else []
        yield from (Heading(1, ["What was proved"]), say(_PROVED, Styled("symbolic check --json", "code"), ".", *basis))
        if routine:
            rows: list[list[Prose]] = [
                [[r.claim.get("where", "").strip()], [Styled(r.claim.id, "code")], self._story(r).in_a_line()]
                for r in routine
            ]
            yield Table([["Place"], ["Claim"], ["Statement"]], rows, (0.21, 0.23, 0.56))
        yield from (block for result in results if result not in routine for block in self._story(result).blocks())
