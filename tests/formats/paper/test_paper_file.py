import json
import os
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
import sympy as sp

from symbolic import Claim, InputError, Model, Paper
from symbolic.formats.echo import echo
from symbolic.formats.files import write_atomic
from symbolic.formats.paper_file import InputWarning, from_table, load, save, to_table

SAMPLE = Path(__file__).parents[1] / "samples" / "paper.toml"
TEXT = SAMPLE.read_text(encoding="utf-8")
REPORTS = sorted((Path(__file__).parents[3] / "reports").glob("*.toml"))


@pytest.fixture
def edited(tmp_path):
    def read(old, new, encoding="utf-8"):
        assert old in TEXT
        path = tmp_path / "edited.toml"
        path.write_bytes(TEXT.replace(old, new).encode(encoding))
        return load(path)

    return read


def test_what_the_sample_says():
    paper = load(SAMPLE)
    a, d, e, h, x, y = sp.symbols("a d e h x y")
    assert paper.model.equations[y] == e * a * x * y - (d + h) * y
    assert paper.values["example"]["d"] == paper.values["example"]["h"] == sp.Rational(1, 10)
    assert paper.initial == {"example": {"x": 1, "y": sp.S.Half}}
    assert [figure.text for figure in paper.claims[1]["point"].values()] == ["2.00", "1.60"]
    assert paper.claims[0].spelling["iff"] == ["e*a*K < m"]


@pytest.mark.parametrize("path", [SAMPLE, *REPORTS], ids=lambda path: path.stem)
def test_papers_load_without_warnings_and_round_trip(path, tmp_path):
    with warnings.catch_warnings(action="error"):
        paper = load(path)
    assert from_table(json.loads(json.dumps(to_table(paper)))) == paper
    save(paper, tmp_path / "saved.toml")
    assert load(tmp_path / "saved.toml") == paper == pickle.loads(pickle.dumps(paper))


def test_a_paper_from_python_round_trips_with_odd_names_and_exact_numbers(tmp_path):
    x, y, xy, alpha, pi = sp.symbols("x y xy α pi")
    claims = [Claim("p", "equilibrium", point={x: sp.Integer(3), y: "3.0"}, values={alpha: 0.25}, note='"a"\n\\')]
    paper = Paper(Model({x: xy - alpha * x, y: pi - y}, real=[alpha], states="real"), claims, equilibria={"E*": [x]})
    save(paper, tmp_path / "saved.toml")
    with warnings.catch_warnings(action="ignore"):
        assert load(tmp_path / "saved.toml") == paper


def test_plain_files_import_neither_lark_nor_libsbml():
    code = (
        "import sys, symbolic.formats.paper_file as f; f.load(sys.argv[1]); print({'lark', 'libsbml'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code, REPORTS[0]], text=True).strip() == "set()"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_saved(edited, encoding, newline):
    assert edited("\n", newline, encoding) == load(SAMPLE)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("r*x*(1 - x/K) - a*x*y", "r x[1 − x/K] − a×x·y"),
        ('iff = ["e*a*K < m"]', 'iff = "e*a*K < m"'),
        ('E1 = ["x"]', 'E1 = "x"'),
        ('["0", ', "[0, "),
        ("K = 10", 'K\u00a0=\u00a0"10"'),
        ('h = "1/10"', "h = 1e−1"),
        ("strict = false", 'strict = "False"'),
        ('"1.60"', "'$1.60$'"),
        (
            '[\n  ["-r", "-a*K"],\n  ["0", "e*a*K - m"],\n]',
            r"'$\begin{pmatrix} -r & -aK \\ 0 & eaK - m \end{pmatrix}$'",
        ),
    ],
)
def test_files_as_typed(edited, old, new):
    assert edited(old, new) == load(SAMPLE)


@pytest.mark.parametrize(
    ("typed", "text"), [("−1.60", "-1.60"), ("1.60×10⁻³", "1.60e-3"), (r"$1.6 \times 10^{2}$", "1.6e2")]
)
def test_a_figure_stays_a_figure(edited, typed, text):
    assert edited('"1.60"', f"'{typed}'").claims[1]["point"]["y"].text == text


def test_greek_keys(tmp_path):
    (tmp_path / "p.toml").write_text('[model.equations]\nθ = "-α₁θ"\n[values.a]\nα₁ = 2\n', encoding="utf-8")
    assert to_table(load(tmp_path / "p.toml"))["values"] == {"a": {"alpha1": "2"}}


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("format = 1", "format = 2", 1, "newer than this version"),
        ("[definitions]", "[definition]", 15, "did you mean 'definitions'"),
        ("a = 0.5", "a = 0,5", 25, "decimal comma"),
        ("a = 0.5", 'a = "0,5"', 25, "decimal comma"),
        ("a = 0.5", "a = nan", 25, "expected a rational number"),
        ("a = 0.5", "a = 0", 25, "list it under 'nonnegative'"),
        ('h = "1/10"', "h = 1/10", 28, "in quotes"),
        ('"d + h"', "“d + h”", 16, "straight quotes"),
        ('"d + h"', r'"$\delta + h$"', 16, "single quotes"),
        ('"d + h"', '"d + h + m"', 16, "circular definition: m -> m"),
        ("$eaxy - my$", "$eaxy - e^{-a}my$", 13, "the exponential or a power"),
        ('"stable"', '"stabel"', 36, "claim 'theorem', kind: unknown kind 'stabel'; did you mean 'stable'"),
        ("iff =", "onlyif =", 38, "did you mean 'only_if'"),
        ("e*a*K < m", "e*a*k < m", 38, "claim 'theorem', iff[1]: unknown name 'k'; did you mean 'K'"),
        ('id = "point"', 'id = "theorem"', 41, "repeated"),
        ('id = "point"\n', "", 40, "claim 2: the key 'id' is missing"),
        ('["-r", "-a*K"]', '["-r"]', 50, "must be 2 by 2"),
        ("e*a*K - m", "e*a*K -", 52, "claim 'matrix', matrix[2][2]"),
        ('"x < K"', '"x < Q"', 20, "unknown name 'Q'"),
        ("[initial.example]", "[initial.exampel]", 30, "did you mean 'example'"),
    ],
)
def test_errors_give_file_line_and_cause(edited, old, new, line, message):
    with pytest.raises(InputError) as caught:
        edited(old, new)
    assert f"edited.toml:{line}: " in str(caught.value)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read"),
        (b"", "is missing"),
        (b"\x89PNG\0\x01" + b"a" * 40, "not a text"),
        (b"\xce\xb1\xff", "UTF-8"),
    ],
)
def test_files_that_are_no_paper(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "p.toml").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        load(tmp_path / "p.toml")


@pytest.mark.parametrize(
    ("extra", "warning"),
    [
        ("alpha1 - alpha_1", "two spellings"),
        ("betaxy", r"not as beta\*x\*y"),
        ("t", "not as time"),
        ("pi", "3.14159"),
    ],
)
def test_likely_slips_earn_a_warning(edited, extra, warning):
    with pytest.warns(InputWarning, match=warning):
        edited("a*x*y", f"a*x*y + {extra}")


def test_a_marked_state_read_as_a_definition_earns_a_warning(tmp_path):
    claim = '[[claim]]\nid = "c"\nkind = "holds"\nat = "E"\nthat = "$x^* = a$"'
    text = f'[model.equations]\nx = "a - x"\n[definitions]\nxstar = "a"\n[equilibria]\nE = ["x"]\n{claim}'
    (tmp_path / "p.toml").write_text(text)
    with pytest.warns(InputWarning, match="read as the definition 'xstar'"):
        load(tmp_path / "p.toml")


def test_declared_parameters_settle_a_reading():
    paper = from_table({"model": {"parameters": ["xy", "pi"], "equations": {"x": "pi - xy*x", "y": "-y"}}})
    assert [str(name) for name in paper.model.parameters] == ["pi", "xy"]


def test_both_forms_of_a_greek_letter_stay_apart():
    paper = from_table({"model": {"equations": {"x": r"$\epsilon x$", "y": r"$\varepsilon y$"}}})
    assert [str(name) for name in paper.model.parameters] == ["epsilon", "varepsilon"]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    write_atomic(tmp_path / "out", "good")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_atomic(tmp_path / "out", b"bad")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["good"]


def test_echo_shows_each_reading():
    lines = echo(load(SAMPLE)).splitlines()
    assert {"  y' = a*e*x*y - m*y", "nonnegative parameters: h", "  point: x = 2.00, y = 1.60"} <= set(lines)
