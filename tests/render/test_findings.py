import pytest
import sympy as sp

import symbolic
from symbolic.audit.results import Audit, Repair, Result
from symbolic.derivation.results import Bound, Derivation, Equilibrium, GlobalStability, Reproduction, Threshold
from symbolic.formats.paper_file import from_table
from symbolic.kernel.evidence import Verdict
from symbolic.render.content.findings import Weight, findings_of
from symbolic.render.terminal import show_audit, show_derivation

PREDATION = {"x": "x*(1 - x) - a*x*y", "y": "b*x*y - d*y"}


def jacobian(id, entry, **keys):
    return {"id": id, "kind": "jacobian", "matrix": [["1 - 2*x - a*y", entry], ["b*y", "b*x - d"]], **keys}


@pytest.fixture(scope="module")
def audit():
    claims = [
        {
            "id": "digits",
            "kind": "equilibrium",
            "values": {"a": 1, "b": 3, "d": 1},
            "point": {"x": "0.3335", "y": "0.6667"},
        },
        jacobian("general", "a*x"),
        jacobian("again", "a*x", at="E"),
        jacobian("other", "-a*y"),
        {"id": "sign", "kind": "holds", "at": "E", "that": "J[1,2] > 0"},
        {"id": "unrelated", "kind": "holds", "at": "E", "that": "J[1,2] < -1000"},
        {"id": "empty", "kind": "stable", "at": "Y"},
        {"id": "empty-too", "kind": "unstable", "at": "Y"},
        {"id": "theorem", "kind": "stable", "at": "X"},
    ]
    equilibria = {"X": ["x"], "Y": ["y"], "E": ["x", "y"]}
    return symbolic.check(from_table({"model": {"equations": PREDATION}, "equilibria": equilibria, "claim": claims}))


def test_findings_come_by_weight_and_a_slip_comes_once(audit):
    assert [(f.result.claim.id, f.weight, [r.claim.id for r in f.repeats]) for f in findings_of(audit)] == [
        ("theorem", Weight.CONCLUSION, []),
        ("empty", Weight.EMPTY, ["empty-too"]),
        ("general", Weight.FORMULA, ["again", "sign"]),
        ("other", Weight.FORMULA, []),
        ("unrelated", Weight.FORMULA, []),
        ("digits", Weight.ROUNDING, []),
    ]


def test_the_true_value_stands_beside_every_figure(audit, capsys):
    show_audit("paper", audit, in_full=False, is_first=True)
    assert "[x printed 0.3335, true 0.3333333; y printed 0.6667, true 0.6666667]" in capsys.readouterr().out


def test_a_story_tells_the_repair(audit, capsys):
    b, d = sp.symbols("b d")
    claim = audit["theorem"].claim
    result = Result(claim, Verdict.REFUTED, "It fails.", repair=Repair("add the hypothesis", b < d, claim))
    show_audit("paper", Audit(audit.paper, (result,)), in_full=True, is_first=True)
    assert "Add the hypothesis: b < d. The repaired claim is proved." in capsys.readouterr().out


def test_global_results_are_told(audit, capsys):
    x, y, b, d = sp.symbols("x y b d")
    derivation = Derivation(
        {},
        sp.ImmutableMatrix([[b]]),
        (Equilibrium("X", (x,), {x: sp.S.One, y: sp.S.Zero}),),
        bounds=(Bound(x + y, 1 / d),),
        persistent_if=b > d,
        global_stability=(GlobalStability("X", b < d, x + y, ("LaSalle's principle",)),),
        thresholds=(Threshold("X", "transcritical", sp.Eq(b, d)),),
        reproduction=(Reproduction("X", (y,), sp.ImmutableMatrix([b]), sp.ImmutableMatrix([d]), b / d),),
    )
    show_derivation(audit.paper, derivation)
    out = capsys.readouterr().out
    expected = ["limsup(x + y) <= 1/d", "dies out if b > d", "If b < d, then X", "where b = d", "R0 = b/d", "LaSalle"]
    assert [text for text in expected if text not in out] == []
    assert "may be incomplete" in out


def test_notebooks_get_typeset_maths(audit):
    derivation = symbolic.derive(audit.paper)
    assert r"\frac{\mathrm{d} y}{\mathrm{d} t} &= b x y - d y" in audit.paper.model._repr_latex_()
    assert r"x^{*} = \frac{d}{b}" in derivation["E"]._repr_html_()
    assert "stable exactly when $R_{0} &lt; 1$" in derivation._repr_html_()
    assert r"\boxed" in audit._repr_html_()


def test_notebooks_keep_text_as_text(audit):
    paper = symbolic.Paper(audit.paper.model, [symbolic.Claim("<script>$x$", "positive")])
    page = Audit(paper, (Result(paper.claims[0], Verdict.UNDECIDED, "Open."),))._repr_html_()
    assert "&lt;script&gt;<span>$</span>x<span>$</span>" in page
