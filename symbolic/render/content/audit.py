"""The audit: what to make of a paper at a glance, then the findings, what stayed open, and the proofs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from symbolic.audit.results import FINDINGS, Audit, Result
from symbolic.kernel.evidence import Verdict
from symbolic.render.content import comparisons
from symbolic.render.content.findings import Finding, Weight, by_weight, findings_of
from symbolic.render.content.stories import Story, badge, place_of
from symbolic.render.document import Block, Heading, Inline, Paragraph, Picture, Prose, Styled, Table, say
from symbolic.render.maths.notation import Notation
from symbolic.render.text import counted, listed

_MEANINGS = {
    Verdict.PROVED: "true, with a proof that was checked",
    Verdict.REFUTED: "false, with a certified counterexample or a proof of the contrary",
    Verdict.VACUOUS: "about nothing: its equilibrium never exists, or its hypotheses never hold",
    Verdict.CONTRADICTED: "numerical evidence is against it, but nothing is certified",
    Verdict.SUPPORTED: "a search found no counterexample; this is no proof",
    Verdict.UNDECIDED: "neither proved nor refuted",
}
_WEIGHTS = {
    Weight.CONCLUSION: ("Conclusions that fail", "failed conclusion"),
    Weight.EMPTY: ("Statements about nothing", "empty statement"),
    Weight.FORMULA: ("Formulas and steps that fail", "failed formula"),
    Weight.ROUNDING: ("Possible rounding slips", "possible rounding slip"),
}
_OPEN = (Verdict.SUPPORTED, Verdict.UNDECIDED)
_GUIDE = (
    "Each verdict is about a statement as it was transcribed, for all admissible parameters unless it says otherwise. "
    "Compare a finding's claim with the paper before relying on it. A witness is one case in which the claim fails: "
    "its table of parameters is exact, and eigenvalues are rounded. Boxes mark where a printed formula and the "
    "derived one differ, and a difference is the derived formula less the printed one. Formulas that are cut short "
    "here are whole in the output of "
)
_UNSETTLED = "These claims are neither proved nor refuted. Each may be true or false."
_PROVED = (
    "Each proof is summed up here, and was checked in full in exact or interval arithmetic. For each claim a case was "
    "also certified in which its hypotheses hold, so none is true merely by being empty."
)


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


class Report:
    """``pictures`` are by claim id."""

    def __init__(self, audit: Audit, notation: Notation, pictures: Mapping[str, Picture]) -> None:
        self.audit, self.notation, self.pictures = audit, notation, pictures
        self.findings = findings_of(audit)

    def blocks(self) -> Iterator[Block]:
        if not self.audit.results:
            yield say("The file has no claims, so this report holds only the derivation.")
            return
        yield from self._first_page()
        yield from self._findings()
        yield from self._section(
            "What was not decided", _UNSETTLED, [r for r in self.audit.results if r.verdict in _OPEN]
        )
        yield from self._section(
            "What was proved", _PROVED, [r for r in self.audit.results if r.verdict == Verdict.PROVED]
        )

    def _story(self, result: Result, finding: Finding | None = None) -> Story:
        return Story(self.audit.paper, result, self.notation, finding)

    def _first_page(self) -> Iterator[Block]:
        yield Heading(1, ["Summary"])
        yield Paragraph([Styled(tally(self.audit), "strong"), " ", *self._gist()])
        rows: list[list[Prose]] = [
            [[badge(v)], [str(self.audit.counts[v])], [meaning]] for v, meaning in _MEANINGS.items()
        ]
        yield Table([["Verdict"], ["Claims"], ["Meaning"]], rows, (0.17, 0.1, 0.73))
        for weight, findings in groupby(self.findings, lambda finding: finding.weight):
            header: list[Prose] = [["No."], ["Place"], [Styled(_WEIGHTS[weight][0], "strong")]]
            yield Table(header, [*map(self._row, findings)], (0.05, 0.25, 0.7))

    def _gist(self) -> Iterator[Inline]:
        if self.findings:
            groups = groupby(self.findings, lambda finding: finding.weight)
            kinds = listed(counted(len(list(group)), _WEIGHTS[weight][1]) for weight, group in groups)
            is_merged = len(self.findings) < len(self.audit.findings)
            yield from ("Counting a repeated slip once, the" if is_merged else "The", " audit finds ", *kinds, ".")
        else:
            yield "Nothing was found against any claim."
        if undecided := sum(result.verdict in _OPEN for result in self.audit.results):
            yield f" It leaves {counted(undecided, 'claim')} open."
        if trusting := sum(bool(result.evidence and result.evidence.uses_z3) for result in self.audit.results):
            yield f" The solver z3 is trusted in {counted(trusting, 'verdict')}."

    def _row(self, finding: Finding) -> list[list[Inline]]:
        line = self._story(finding.result, finding).headline()
        if finding.result.verdict == Verdict.CONTRADICTED:
            line += [" ", Styled("The evidence is numerical.", "emphasis")]
        if finding.result.claim.get("draft"):
            line += [" ", Styled("The claim is a draft.", "emphasis")]
        if finding.repeats:
            line += [" ", Styled(f"Recurs in {counted(len(finding.repeats), 'more claim')}.", "emphasis")]
        return [[str(finding.number)], [place_of(finding.result)], line]

    def _findings(self) -> Iterator[Block]:
        if self.findings:
            yield from (Heading(1, ["Findings"]), say(_GUIDE, Styled("symbolic check --json", "code"), "."))
        for weight, findings in groupby(self.findings, lambda finding: finding.weight):
            yield Heading(2, [_WEIGHTS[weight][0]])
            for finding in findings:
                yield from self._story(finding.result, finding).blocks()
                yield from filter(None, [self.pictures.get(finding.result.claim.id)])

    def _section(self, title: str, opening: str, results: Sequence[Result]) -> Iterator[Block]:
        if results:
            yield from (Heading(1, [title]), say(opening))
        for result in results:
            yield from self._story(result).blocks()
