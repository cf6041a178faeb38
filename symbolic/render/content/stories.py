"""One claim's whole story: what it says, the verdict, and the grounds."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import shorten

import sympy as sp

from symbolic.audit.results import FINDINGS, Repair, Result
from symbolic.kernel.evidence import Verdict
from symbolic.model.paper import Paper
from symbolic.render.content import comparisons, proofs
from symbolic.render.content.findings import Finding, wrong
from symbolic.render.content.headlines import Headline
from symbolic.render.content.printed import Printed
from symbolic.render.content.statements import Statement, capitalised
from symbolic.render.content.vocabulary import worded
from symbolic.render.content.witnesses import witness_blocks
from symbolic.render.document import Block, Heading, Inline, Paragraph, Prose, Styled, fields, formulas_of, say
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node
from symbolic.render.text import listed

_LISTS = {"jacobian": "Jacobian is", "charpoly": "coefficients are", "eigenvalues": "eigenvalues are"}
"""Kinds whose long statement a report need not repeat, since it goes on to show each entry that is wrong."""
_QUOTED, _WIDEST = 300, 20
_CONFIRM = "This claim was read from the manuscript by machine. Confirm the reading, then remove its key 'draft'."


def badge(verdict: Verdict) -> Styled:
    return Styled(verdict, "bad" if verdict in FINDINGS else "good" if verdict == Verdict.PROVED else "open")


def place_of(result: Result) -> Inline:
    return result.claim.get("where", "").strip() or Styled(result.claim.id, "code")


class Story:
    """A ``proof`` in words and formulas takes the place of the summary of the evidence. A story that is not
    ``self_contained`` leaves the paper's abbreviations to the document around it."""

    def __init__(
        self,
        paper: Paper,
        result: Result,
        notation: Notation,
        finding: Finding | None = None,
        proof: Sequence[Block] = (),
        self_contained: bool = True,
    ) -> None:
        self.proof, self.self_contained = proof, self_contained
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
        return Headline(self.printed, self.result, self.inherited)()

    def in_a_line(self) -> list[Inline]:
        """A proved claim: its statement or, if that is long, the reason."""
        sentence = Statement(self.printed).sentence()
        formulas = [part for part in sentence if isinstance(part, Node)]
        is_long = (
            any(f.has("matrix") or width(f) > _WIDEST for f in formulas) or sum(map(width, formulas)) > 2 * _WIDEST
        )
        line = self.reason() if is_long else [*capitalised(sentence), "."]
        remarks = [
            "It trusts z3." * bool(self.result.evidence and self.result.evidence.uses_z3),
            "It is a draft." * self.claim.get("draft", False),
        ]
        return [*line, *(part for remark in remarks if remark for part in (" ", Styled(remark, "emphasis")))]

    def beside_its_source(self) -> list[Inline]:
        """The manuscript's words and our reading of them, on one line."""
        quote = shorten(self.claim.get("quote", ""), _QUOTED, placeholder=" ...")
        source: Prose = [" The source has: ", Styled(quote, "code")] if quote else []
        return [*source, " It was read as: ", *Statement(self.printed).sentence(), "."]

    def reason(self) -> list[Inline]:
        return worded(self.result.reason, self.notation)

    def _fields(self) -> Iterator[tuple[str, Iterable[Block]]]:
        result, evidence = self.result, self.result.evidence
        if self.claim.get("quote", "").strip():
            yield "Source", [say(Styled(" ".join(self.claim["quote"].split()), "code"))]
        yield "Read as" if self.claim.get("draft") else "Claim", self._statement()
        if self.claim.get("draft"):
            yield "Draft", [say(Styled(_CONFIRM, "emphasis"))]
        if result.verdict != Verdict.PROVED:
            is_shown = not self.self_contained and (wrong(result) or result.verdict == Verdict.VACUOUS)
            yield "Outcome", [*[Paragraph(self.reason())] * (not is_shown), *self._inherited()]
        repaired = result.repair.formula if result.repair and len(wrong(result)) == 1 else None
        for comparison in wrong(result):
            if not comparison.figure and comparison.subject not in self.inherited:
                yield from comparisons.formulas(self.printed, comparison, repaired, self.self_contained)
        yield "Figures", comparisons.figures(self.printed, result.comparisons)
        if result.witness:
            yield "Witness", witness_blocks(self.printed.notation, result.witness)
        if evidence and (result.verdict == Verdict.PROVED or any(step.proof is not None for step in evidence.steps)):
            summary = proofs.summary(evidence, result.reason, self.notation)
            is_told_whole = self.proof and self.claim.kind != "lyapunov"  # of that, only the derivative is told
            yield "Proof", [*self.proof, *(() if is_told_whole else summary), *proofs.solver(evidence)]
        elif evidence and evidence.theorems and self.self_contained:
            yield "Basis", [say("This rests on ", *listed(evidence.theorems), ".")]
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
        is_listed = self.claim.kind in _LISTS and misses and not misses[0].figure and not self.inherited
        if is_listed and not self.self_contained and sum(map(width, formulas_of(statement.conclusion()))) > _WIDEST:
            conclusion = [f"the {_LISTS[self.claim.kind]} as printed", *self.printed.at()]
        is_spelt_out = any(comparison.printed.is_Symbol for comparison in misses)
        return statement.blocks(
            conclusion, self.self_contained and self.result.verdict in FINDINGS and not is_spelt_out
        )

    def _inherited(self) -> Iterator[Block]:
        for subject, finding in self.inherited.items():
            yield say("For ", *worded(subject, self.notation), f", see finding {finding.number}.")

    def _repair(self, repair: Repair) -> Iterator[Block]:
        """A repaired formula is left out, since the comparisons above have just shown it."""
        notation = self.printed.notation
        is_new = not wrong(self.result) and repair.formula not in (sp.true, sp.false)
        ending: Prose = [": ", notation(repair.formula)] if is_new else []
        opening = repair.description[:1].upper() + repair.description[1:].rstrip(".:")
        if self.self_contained or not wrong(self.result) or "derived formula" not in opening:
            yield say(*worded(opening, notation), *ending, ". The repaired claim is proved.")
        else:
            yield say("With what was derived in place of the print, the claim is proved.")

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
