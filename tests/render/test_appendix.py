"""The appendix that the docs show is the one that the engine writes."""

import os
from pathlib import Path

import symbolic

ROOT = Path(__file__).parent.parent.parent
SHOWN = ROOT / "docs" / "seir-appendix.tex"


def test_the_appendix_in_the_docs_is_current(pdflatex, tmp_path):
    """With the environment variable REBUILD set, it is written anew."""
    paper = symbolic.load(ROOT / "tests" / "corpus" / "seir-births.toml")
    text = symbolic.appendix(paper, tmp_path / "seir.tex", standalone=True, prefix="seir")
    if os.environ.get("REBUILD"):
        SHOWN.write_text(text, encoding="utf-8")
    assert text == SHOWN.read_text(encoding="utf-8")
    assert pdflatex(tmp_path / "seir.tex").exists()
