from pathlib import Path

import pytest
import sympy as sp

import symbolic
from symbolic.formats.paper_file import from_table
from symbolic.render import publishing
from symbolic.render.backends import Writer
from symbolic.render.content.findings import findings_of
from symbolic.render.content.vocabulary import notation_of
from symbolic.render.document import Display, Document, say
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import relation

CORPUS = Path(__file__).parent.parent / "corpus"
HOSTILE = r"""A & B 5% $x$ #1 a_b \input{secret} {~^} <a> *b* @c #read("secret") // [d] --e `f`"""
x, r, K = sp.symbols("x r K")
LOGISTIC = symbolic.Model({x: r * x * (1 - x / K)})


@pytest.fixture(scope="module", params=["madhusudanan", "tolcha2018"])
def published(request, audit_of, tmp_path_factory):
    """A paper's audit, with the folder of its report in both forms."""
    audit, folder = audit_of(request.param), tmp_path_factory.mktemp("report")
    symbolic.report(audit, folder / "audit.tex", folder / "typst.pdf")
    return audit, folder


def test_the_report_compiles(published, pdflatex):
    _, folder = published
    assert pdflatex(folder / "audit.tex").exists()


def test_the_appendix_compiles_in_a_bare_article(audit_of, pdflatex, tmp_path):
    symbolic.appendix(audit_of("tolcha2018").paper, tmp_path / "appendix.tex")
    assert pdflatex(tmp_path / "appendix.tex").exists()


def test_the_pdf_names_every_claim(published, text_of):
    audit, folder = published
    text = text_of(folder / "typst.pdf")
    assert [name for name in audit if name not in text] == []


def test_one_wrong_sign_is_one_finding(audit_of):
    (finding,) = (f for f in findings_of(audit_of("tolcha2018")) if f.result.claim.id == "jacobian")
    assert {"E4-jacobian", "E7-jacobian", "E5-a6-sign"} <= {result.claim.id for result in finding.repeats}
    assert "E5-jacobian" in {other.result.claim.id for other in finding.reaches}


@pytest.fixture(scope="module")
def large():
    """Documents with a model of 8 states, and with formulas far larger than a page."""
    paper = symbolic.load(CORPUS / "vaccination-quarantine.toml")
    sections = {"model", "equilibria", "jacobians", "polynomials", "stability", "summary"}
    eight = publishing.appendix_document(paper, notation_of(paper), sections, timeout=None)
    names, show = sp.symbols("alpha1:15"), Notation()
    polynomial = sp.Add(*(k * names[k % 14] * names[k // 14 % 13] ** 2 * x ** (k // 182) for k in range(2, 2002)))
    short = sp.Add(*polynomial.args[:40])
    formulas = [
        polynomial,
        sp.sqrt(short) / (1 + short) + sp.exp(short) * sp.Abs(short),
        sp.ImmutableMatrix(20, 20, lambda i, j: names[i % 14] if abs(i - j) < 2 else 0),
        sp.Rational(7**200, 11**150) * sp.Symbol("long_name_" * 12),
    ]
    blocks = [Display([relation(show(x), show(f))], f"f{k}") for k, f in enumerate(formulas)]
    return Document([*eight.blocks, *blocks, say("In a line, ", show(short), " and " + "word" * 50)], eight.taken)


def test_nothing_runs_off_a_latex_page(large, pdflatex, tmp_path):
    (tmp_path / "large.tex").write_text(Writer().latex(large, whole=False, folder="")[0])
    assert pdflatex(tmp_path / "large.tex").exists()


def test_nothing_runs_off_a_typst_page(large, text_of, tmp_path):
    (tmp_path / "large.pdf").write_bytes(Writer().pdf(large))
    assert "2001" in text_of(tmp_path / "large.pdf")


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder, name = tmp_path_factory.mktemp("hostile"), r"E$#\%}"
    content = {
        "paper": {"title": HOSTILE, "authors": ["Müller-Çelik αβ 中"], "source": "\x1b[2J"},
        "model": {"equations": {"`x$#`": "`x$#`*(`r%}` - `x$#`)"}},
        "equilibria": {name: []},
        "values": {HOSTILE: {"`r%}`": 2}},
        "claim": [{"id": HOSTILE, "where": HOSTILE, "note": HOSTILE, "kind": "stable", "at": name}],
    }
    symbolic.report(from_table(content), folder / "a $%#b.tex", folder / "typst.pdf")
    return folder


def test_text_stays_text_in_typst(hostile, text_of):
    text = text_of(hostile / "typst.pdf")
    assert text.count(HOSTILE.replace(" ", "")) >= 3
    assert "Müller-Çelikαβ" in text
    assert r"\x1b[2J" in text


def test_text_stays_text_in_latex(hostile, pdflatex, text_of):
    text = text_of(pdflatex((hostile / "a $%#b.tex").rename(hostile / "audit.tex")))
    assert [part for part in ("A&B5%$x$#1", r"\input{secret}", "<a>*b*@c", "--e", "[U+4E2D]") if part not in text] == []
    assert "figureismissing" not in text


def test_two_appendices_share_a_paper(pdflatex, tmp_path):
    for prefix in ("one", "two"):
        assert rf"\label{{{prefix}:model}}" in symbolic.appendix(LOGISTIC, tmp_path / f"{prefix}.tex", prefix=prefix)
    assert pdflatex(tmp_path / "one.tex", tmp_path / "two.tex").exists()


def test_sections_can_be_chosen_and_still_refer_to_what_is_there(pdflatex, tmp_path):
    paper = symbolic.load(CORPUS / "rosenzweig-macarthur.toml")
    text = symbolic.appendix(paper, tmp_path / "part.tex", sections=["stability", "summary", "figures"])
    assert text.count(r"\subsection") == 4  # with the references
    assert len(list((tmp_path / "part-figures").iterdir())) == text.count(r"\includegraphics") >= 3
    assert pdflatex(tmp_path / "part.tex").exists()


def test_symbols_can_be_set(tmp_path):
    assert r"{\hat{\kappa}_{\max}}" in symbolic.appendix(LOGISTIC, symbols={K: r"\hat{\kappa}_{\max}"})
    symbolic.appendix(LOGISTIC, tmp_path / "a.pdf", symbols={"K": r"\mathcal{K}_0^*", x: r"\tilde u'"})
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_template_can_be_replaced(tmp_path):
    (tmp_path / "latex").mkdir()
    (tmp_path / "latex" / "fragment.tex.j2").write_text("mine: << prefix >>")
    assert symbolic.appendix(LOGISTIC, templates=tmp_path) == "mine: symbolic"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sections": ["jacobian"]}, "did you mean 'jacobians'"),
        ({"sections": "figures"}, "need a path"),
        ({"symbols": {"k": "c"}}, "did you mean 'K'"),
        ({"prefix": "a}b"}, "prefix"),
        ({"path": "a.docx"}, ".tex or .pdf"),
        ({"templates": "no-such-folder"}, "no such folder"),
    ],
)
def test_bad_options(keys, message):
    with pytest.raises(symbolic.InputError, match=message):
        symbolic.appendix(LOGISTIC, **keys)


def test_a_failure_leaves_earlier_files_alone(tmp_path):
    paths = [tmp_path / "a.tex", tmp_path / "a.pdf"]
    for path in paths:
        path.write_text("good")
    with pytest.raises(symbolic.InputError, match="a PDF cannot be set"):
        symbolic.report(symbolic.Paper(LOGISTIC), *paths, symbols={K: r"\mine"})
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(paths, "good")
