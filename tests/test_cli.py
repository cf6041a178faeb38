import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from symbolic.cli import main

SAMPLES = Path(__file__).parent / "formats" / "samples"
COMMAND = [sys.executable, "-m", "symbolic"]
PAPER = """
[paper]
title = "[bold]Harvest\\u001b[2J"
[model.equations]
x = "r*x*(1 - x/K) - h*x"
[equilibria]
E0 = []
E1 = ["x"]
[values.example]
r = 2
K = 3
h = 1
[[claim]]
id = "true"
kind = "stable"
at = "E1"
[[claim]]
id = "false"
where = "Theorem 2"
kind = "stable"
at = "E0"
note = "Für α."
"""


@pytest.fixture(autouse=True)
def paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("paper.toml").write_text(PAPER, "utf-8")


@pytest.fixture
def run(capsys):
    return lambda *arguments: (main([*map(str, arguments)]), *capsys.readouterr())


def test_check_puts_findings_first_in_plain_text(run):
    status, out, err = run("check", "paper.toml")
    assert (status, err) == (1, "")
    assert out.startswith("paper.toml  [bold]Harvest\\x1b[2J\nrefuted  false  Theorem 2: ")
    assert out.endswith("2 claims: 1 proved, 1 refuted.\n")


def test_one_claims_story(run):
    assert run("check", "paper.toml", "--claim", "true")[0] == 0
    out = run("check", "paper.toml", "--claim", "false")[1]
    assert re.findall(r"^  (\w+)", out, re.MULTILINE)[:3] == ["claim", "outcome", "witness"]
    assert "Für α." in out


def test_json_is_one_line_a_file_and_nothing_else(run):
    status, out, err = run("check", "paper.toml", "paper.toml", "--json", "--echo")
    verdicts = [[claim["verdict"] for claim in json.loads(line)["claims"]] for line in out.splitlines()]
    assert (status, verdicts) == (1, [["proved", "refuted"]] * 2)
    assert "x' = " in err
    assert "\x1b" not in err


def test_a_python_file_may_print(run):
    Path("paper.py").write_text("import symbolic\nprint('hello')\npaper = symbolic.load('paper.toml')\n")
    assert len(json.loads(run("check", "paper.py", "--json")[1])["claims"]) == 2


def test_derive(run):
    out = run("derive", "paper.toml")[1]
    assert "stable exactly when h > r" in out
    assert "always stable" in out
    found = json.loads(run("derive", "paper.toml", "--values", "example", "--json")[1])["equilibria"]
    assert [(float(e["state"]["x"]), e["stability"]) for e in found] == [(0, "unstable"), (1.5, "stable")]
    assert "x = 1.5" in run("derive", "paper.toml", "--values", "example")[1]


def test_verify_accepts_sound_evidence_without_search(run):
    Path("result.json").write_text(run("check", "paper.toml", "--json")[1])
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "verify", "result.json"], capture_output=True, text=True
    )
    assert done.returncode == 0
    assert "2 verdicts re-checked, none failed" in done.stdout
    assert "symbolic.kernel.logic.checker" in done.stderr
    assert not re.search(r"symbolic\.(prover\.search|claims\.tactics)| (matplotlib|typst|rich)\b", done.stderr)


def test_verify_rejects_a_changed_verdict(run):
    Path("result.json").write_text(run("check", "paper.toml", "--json")[1].replace('"refuted"', '"proved"'))
    status, out, _ = run("verify", "result.json")
    assert status == 1
    assert "FAILED false" in out


def test_report_and_appendix_take_a_bare_model(run):
    assert run("report", SAMPLES / "model.ode", "-o", "out", "--no-figures")[0] == 0
    assert sorted(path.name for path in Path("out").iterdir()) == ["model.pdf", "model.tex"]
    out = run("appendix", "paper.toml", "--sections", "model", "--symbol", r"K=\kappa")[1]
    assert r"\label{paper:model}" in out
    assert r"\kappa" in out


def test_init_does_not_overwrite(run):
    assert run("init", SAMPLES / "model.ode", "-o", "paper.toml")[0] == 2
    assert Path("paper.toml").read_text("utf-8") == PAPER
    assert run("init", SAMPLES / "model.ode", "-o", "paper.toml", "--force")[0] == 0
    assert run("init", SAMPLES / "model.ode")[1] == Path("paper.toml").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check paper.toml absent.toml", "absent.toml: cannot read"),
        ("check paper.toml --claim flase", "did you mean 'false'"),
        ("derive paper.toml --values exemple", "did you mean 'example'"),
        ("verify paper.toml", "not JSON"),
        ("report paper.toml -o paper.toml", "paper.toml: "),
        ("report paper.toml ./paper.toml", "both be written"),
    ],
)
def test_bad_input_is_one_line(run, arguments, message):
    status, out, err = run(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.filterwarnings("default")
def test_doubts_go_to_standard_error(run):
    Path("doubt.toml").write_text('[model.equations]\nx = "alpha1 - alpha_1*x"')
    status, _, err = run("check", "doubt.toml")
    assert status == 0
    assert err.startswith("symbolic: warning: doubt.toml")


def test_an_interrupt_is_quiet(run, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("symbolic.processes.Pool.outcome", interrupted)
    assert run("check", "paper.toml") == (130, "", "")


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "check", "paper.toml"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def on_a_terminal(**environment):
    outer, inner = pytest.importorskip("pty").openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "50", "NO_COLOR": "", **environment}
    subprocess.run([*COMMAND, "check", "paper.toml", "--claim", "false"], stdout=inner, env=environment)
    os.close(inner)
    data = b""
    with suppress(OSError):
        while chunk := os.read(outer, 4096):
            data += chunk
    os.close(outer)
    return data.decode()


def test_a_terminal_gets_colour():
    assert "\x1b[1;31mrefuted" in on_a_terminal()


def test_a_plain_terminal_gets_wrapped_text():
    out = on_a_terminal(NO_COLOR="1", PYTHONIOENCODING="ascii")
    assert "\x1b" not in out
    assert r"F\xfcr \u03b1." in out
    assert max(map(len, out.splitlines())) <= 50


def test_derive_can_leave_out_the_dynamics(capsys):
    found = []
    for flags in ([], ["--no-dynamics"]):
        assert main(["derive", "paper.toml", "--json", *flags]) == 0
        found.append(json.loads(capsys.readouterr().out))
    assert found[0]["equilibria"] == found[1]["equilibria"]
    assert [len(data["global_stability"]) for data in found] == [2, 0]


@pytest.mark.parametrize("command", ["derive", "check"])
def test_the_command_leaves_the_heavy_libraries_to_its_workers(command):
    code = "import sys; from symbolic.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, command, "paper.toml"], capture_output=True, text=True)
    modules = set(run.stdout.splitlines()[-1].split())
    assert "sympy" in modules
    assert modules.isdisjoint({"numpy", "scipy", "z3", "lark", "matplotlib", "jinja2", "symbolic.search"})


def test_a_determinant_is_not_shown_as_a_matrix(capsys):
    rates = "".join(f'x{k} = "{"a - b*x5" if k == 1 else f"x{k - 1}"} - c*x{k}"\n' for k in range(1, 6))
    Path("loop.toml").write_text(f"[model.equations]\n{rates}")
    for flags, expected in (([], "det([[c1, c3"), (["--json"], "det([[5*c, 10*c")):
        main(["derive", "loop.toml", "--no-dynamics", *flags])
        assert expected in capsys.readouterr().out
