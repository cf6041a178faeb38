"""One claim's whole story: what it says, the verdict, and the grounds."""

from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from symbolic.audit.results import FINDINGS, Comparison, Repair, Result
from symbolic.kernel.evidence import Verdict
from symbolic.model.paper import Paper
from symbolic.render.content import comparisons, proofs
from symbolic.render.content.findings import Finding, wrong
from symbolic.render.content.printed import Printed
from symbolic.render.content.statements import Statement
from symbolic.render.content.vocabulary import worded
from symbolic.render.content.witnesses import witness_blocks
from symbolic.render.document import Block, Heading, Inline, Paragraph, Prose, Styled, fields, say
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node
from symbolic.render.text import listed

_SHORT = 17
_CONFIRM = "This claim was read from the manuscript by machine. Confirm the reading, then remove its key 'draft'."


def badge(verdict: Verdict) -> Styled:
    return Styled(verdict, "bad" if verdict in FINDINGS else "good" if verdict == Verdict.PROVED else "open")


def place_of(result: Result) -> Inline:
    return result.claim.get("where", "").strip() or Styled(result.claim.id, "code")


class Story:
    def __init__(self, paper: Paper, result: Result, notation: Notation, finding: Finding | None = None) -> None:
        self.result, self.claim, self.notation = result, result.claim, notation
        self.printed = Printed(paper, result.claim, notation)
        self.finding = finding
        self.inherited = finding.inherited if finding else {}

    def blocks(self) -> list[Block]:
        number = f"Finding {self.finding.number}. " if self.finding else ""
        named: Prose = [Styled(self.claim.id, "code"), " · "] if isinstance(place_of(self.result), str) else []
        heading = Heading(3, [number, place_of(self.result)], [*named, badge(self.result.verdict)])
        return [heading, fields(self._fields())]

    def headline(self) -> list[Inline]:
        """What is wrong, in one line."""
        misses = [comparison for comparison in wrong(self.result) if comparison.subject not in self.inherited]
        if misses and not any(comparison.subject.startswith(("left side", "right side")) for comparison in misses):
            return self._misprints(misses)
        conclusion = Statement(self.printed).conclusion()
        formulas = [part for part in conclusion if isinstance(part, Node)]
        if self.result.verdict == Verdict.VACUOUS or sum(map(width, formulas)) > _SHORT or "matrix" in self.claim:
            return self.reason()
        given = ", given its hypotheses" if self.claim.get("if") else ""
        return ["Fails: " if self.result.verdict == Verdict.REFUTED else "In doubt: ", *conclusion, given, "."]

    def _misprints(self, misses: list[Comparison]) -> list[Inline]:
        subjects = listed([comparisons.subject(self.printed, comparison) for comparison in misses])
        flat = [part for item in subjects for part in ([item] if isinstance(item, str) else item)]
        if len(misses) == 1 and (figure := misses[0].figure):
            truth = comparisons.true_value(misses[0])
            return [
                "The figure for ",
                *flat,
                *self.printed.at(),
                f" is printed as {figure}; the true value is ",
                truth,
                ".",
            ]
        noun = ("figure" if misses[0].figure else "formula") + "s" * (len(misses) > 1)
        return [f"The printed {noun} for ", *flat, *self.printed.at(), " differs." if len(misses) == 1 else " differ."]

    def beside_its_source(self) -> list[Inline]:
        """The manuscript's words and our reading of them, on one line."""
        quote = self.claim.get("quote", "").strip()
        source: Prose = [" The source has: ", Styled(quote, "code")] if quote else []
        return [*source, " It was read as: ", *Statement(self.printed).sentence(), "."]

    def reason(self) -> list[Inline]:
        return worded(self.result.reason, self.notation)

    def _fields(self) -> Iterator[tuple[str, Iterable[Block]]]:
        result, evidence = self.result, self.result.evidence
        if self.claim.get("quote", "").strip():
            yield "Source", [say(Styled(self.claim["quote"].strip(), "code"))]
        yield "Read as" if self.claim.get("draft") else "Claim", self._statement()
        if self.claim.get("draft"):
            yield "Draft", [say(Styled(_CONFIRM, "emphasis"))]
        if result.verdict != Verdict.PROVED:
            yield "Outcome", [Paragraph(self.reason()), *self._inherited()]
        repaired = result.repair.formula if result.repair and len(wrong(result)) == 1 else None
        for comparison in wrong(result):
            if not comparison.figure and comparison.subject not in self.inherited:
                yield from comparisons.formulas(self.printed, comparison, repaired)
        yield "Figures", comparisons.figures(self.printed, result.comparisons)
        if result.witness:
            yield "Witness", witness_blocks(self.printed.notation, result.witness)
        if evidence:
            is_argued = result.verdict == Verdict.PROVED or any(step.proof is not None for step in evidence.steps)
            argument = proofs.proof(evidence, result.reason, self.notation) if is_argued else ()
            yield "Proof" if is_argued else "Basis", [*argument, *proofs.trust(evidence)]
        yield "Repair", self._repair(result.repair) if result.repair else ()
        yield "Note", [say(self.claim["note"])] if self.claim.get("note", "").strip() else ()
        if self.finding:
            yield "Recurs in", self._reach(self.finding.repeats, ())
            yield "Also used", self._reach((), self.finding.reaches)

    def _statement(self) -> Iterator[Block]:
        misses = wrong(self.result)
        statement = Statement(self.printed, [comparison.place for comparison in misses])
        is_identity = self.claim.kind == "holds" and len(self.claim["that"]) == len(misses) and not misses[0].figure
        is_repeated = is_identity and not self.inherited
        conclusion = ["the printed identity below holds", *self.printed.at()] if is_repeated else None
        is_spelt_out = any(comparison.printed.is_Symbol for comparison in misses)
        return statement.blocks(conclusion, self.result.verdict in FINDINGS and not is_spelt_out)

    def _inherited(self) -> Iterator[Block]:
        for subject, finding in self.inherited.items():
            yield say("For ", *worded(subject, self.notation), f", see finding {finding.number}.")

    def _repair(self, repair: Repair) -> Iterator[Block]:
        """A repaired formula is left out, since the comparisons above have just shown it."""
        notation = self.printed.notation
        is_new = not wrong(self.result) and repair.formula not in (sp.true, sp.false)
        ending: Prose = [": ", notation(repair.formula)] if is_new else []
        opening = repair.description[:1].upper() + repair.description[1:].rstrip(".:")
        yield say(*worded(opening, notation), *ending, ". The repaired claim is proved.")

    def _reach(self, repeats: Sequence[Result], findings: Sequence[Finding]) -> Iterator[Block]:
        for result in repeats:
            printed = Printed(self.printed.paper, result.claim, self.notation)
            said: Prose = (
                [", as ", *listed(printed.each("that"))] if result.claim.kind == "holds" and not wrong(result) else []
            )
            named: Prose = [" (", Styled(result.claim.id, "code"), ")"] if isinstance(place_of(result), str) else []
            note = result.claim.get("note", "").strip()
            remark = [" Note: ", note] if note and note != self.claim.get("note") else []
            yield say(place_of(result), *named, *said, ".", *remark)
        if findings:
            numbers = listed(str(finding.number) for finding in findings)
            yield say("In finding" + "s" * (len(findings) > 1) + " ", *numbers, ".")
