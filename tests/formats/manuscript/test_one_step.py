"""The commands and the pytest plugin take a manuscript as they take a paper file."""

import json
from pathlib import Path

import pytest

from symbolic.batch import sources
from symbolic.cli import main
from symbolic.pytest_plugin import _is_paper_file

TEXT = r"""\begin{document}
\[ \dot x = rx(1 - x) \] has the equilibrium $E_1 = (1)$.
% symbolic: name E0 =
% symbolic: stable at E0
It dies out.
\end{document}
"""


def test_check_finds_what_a_comment_states(tmp_path, capsys):
    (tmp_path / "m.tex").write_text(TEXT)
    assert main(["check", str(tmp_path / "m.tex"), "--json", "--claim", "stable-E0"]) == 1
    assert [claim["verdict"] for claim in json.loads(capsys.readouterr().out)["claims"]] == ["refuted"]


@pytest.mark.parametrize(("folder", "name"), [(".", "m-audit"), ("out", "m")])
def test_a_report_never_takes_the_place_of_its_manuscript(tmp_path, folder, name):
    found = sources.find([str(tmp_path / "m.tex")])
    assert [source.name for source in sources.sparing(found, tmp_path / folder)] == [name]


def test_pytest_collects_a_main_file_with_a_comment_in_any_of_its_files(tmp_path):
    texts = {
        "main.tex": r"\begin{document} \input{part} \end{document}",
        "part.tex": "% symbolic: positive",
        "plain.tex": r"\begin{document} Words. \end{document}",
        "scan.md": "<!-- symbolic: positive -->",
        "manual.md": "Write `<!-- symbolic: positive -->`.",
    }
    for name, text in texts.items():
        Path(tmp_path, name).write_text(text)
    assert [name for name in texts if _is_paper_file(tmp_path / name)] == ["main.tex", "scan.md"]
