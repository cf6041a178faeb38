"""What a referee finds in an audit, and where."""

import re
import sys
import time
from dataclasses import replace

import pytest
import sympy as sp
from small_papers import PREY, claim, paper, result

import symbolic
from symbolic.audit.results import Audit, Repair
from symbolic.model.errors import InputWarning
from symbolic.model.formulas import diff
from symbolic.render.backends import Writer
from symbolic.render.content.audit import Report
from symbolic.render.content.conclusions import fates
from symbolic.render.content.findings import Weight, findings_of
from symbolic.render.content.vocabulary import notation_of
from symbolic.render.document import Document, say
from symbolic.render.maths import latex, names
from symbolic.render.maths.notation import Notation
from symbolic.render.progress import Progress

CLAIMS = [
    claim("stable", at="E1", where="Theorem 1"),
    claim("stable", at="E2", where="Theorem 2"),
    claim("holds", at="E2", that="J[1,1] > 0", where="Proof of Theorem 2"),
    claim("saddle", at="E0", where="Theorem 3 (a)"),
    claim("stable", at="E0", where="Corollary 4"),
    claim("holds", at="E2", that="x = d/a", where="(5)"),
]


@pytest.fixture(scope="module")
def audit():
    source = paper(PREY, *CLAIMS)
    results = (
        replace(result(PREY, statement), claim=own) for statement, own in zip(CLAIMS, source.claims, strict=True)
    )
    return Audit(source, tuple(results))


def source_of(blocks):
    return Writer().latex(Document(list(blocks)), whole=False, folder="")[0]


def test_the_main_conclusions_are_told_apart_from_the_steps_of_their_proofs(audit):
    assert fates(audit) == {"Theorem 1": "false", "Theorem 2": "flawed", "Theorem 3": "true", "Corollary 4": "false"}


def test_each_row_says_what_is_wrong_and_the_model_precedes_the_findings(audit):
    text = source_of(Report(audit, notation_of(audit.paper), {}, {}).blocks())
    summary = text[: text.index(r"\section{The model}")]
    assert "$E_{1}$ can be unstable." in summary
    assert re.search(r"It is not true that \$J_\{1 ?, ?1\} > 0\$ at \$E_\{2\}\$: in one case", summary)
    assert "witness" not in summary
    assert len(summary) < text.index(r"\section{Findings}")


def test_a_failure_on_a_thin_set_ranks_below_the_others(audit):
    first, *rest = audit.results
    thin = replace(first, repair=Repair("", sp.true, first.claim, is_thin=True))
    findings = findings_of(Audit(audit.paper, (thin, *rest)))
    assert (findings[-1].result.claim.id, findings[-1].weight) == ("0", Weight.THIN)


def test_a_brief_note_has_at_most_two_pages_however_many_findings_there_are(audit, text_of, tmp_path):
    many = [
        replace(r, claim=symbolic.Claim(f"{r.claim.id}-{k}", r.claim.kind, **r.claim))
        for r in audit.results[:3]
        for k in range(25)
    ]
    symbolic.report(Audit(audit.paper, tuple(many)), tmp_path / "note.pdf", brief=True)
    assert re.search(rb"/Type\s*/Pages\s*/Count [12]\b", (tmp_path / "note.pdf").read_bytes())
    assert "morefindings" in text_of(tmp_path / "note.pdf")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (r"\alpha", r"\alpha"),
        ("k_{on}", "k_{o n}"),
        ("S^*", "S^{*}"),
        (r"\input{x}", r"\textrm{\textbackslash{}input\{x\}}"),
    ],
)
def test_a_name_in_latex_is_typeset_if_it_is_simple(name, expected):
    assert latex.formula(names.name(name)) == expected


def test_a_definition_is_not_set_like_the_coordinate_that_it_resembles():
    notation = notation_of(paper(PREY | {"definitions": {"ystar": "r/a", "x_star": "d/a"}})).but(at_rest=True)
    shown = [latex.formula(notation.name(name)) for name in ("y", "ystar", "x_star")]
    assert shown == ["y^{*}", r"y_{\mathrm{def}}^{*}", r"x_{\mathrm{def}}^{*}"]


def test_sensitivities_are_typeset():
    r, K = sp.symbols("r K")
    assert latex.formula(Notation()(diff(r, K))) == r"\frac{\partial r}{\partial K}"


def test_a_missing_glyph_gets_a_warning():
    with pytest.warns(InputWarning, match="no glyph for Ж"):
        source_of([say("Ж")])
    with pytest.warns(InputWarning, match=r"U\+10FFFD"):
        Writer().pdf(Document([say("\U0010fffd")]))


def test_a_terminal_gets_news_while_the_work_goes_on(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    clock = iter([0.0])
    monkeypatch.setattr(time, "monotonic", lambda: next(clock, 5.0))
    progress, shown = Progress("auditing"), ""
    with progress.shown():
        progress.tell("proved  theorem-1")
        while "auditing" not in shown:
            shown += capsys.readouterr().err
            time.sleep(0.05)
    assert "proved  theorem-1\n" in shown
