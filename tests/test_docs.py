"""Runs the Python examples in the README, in the docs and in docstrings."""

import doctest
import re
import shutil
import tomllib
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from symbolic.formats.paper_file import from_table
from symbolic.model.claim import KINDS
from symbolic.testing import assert_proved

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(pycon|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if BLOCK.search(page.read_text("utf-8"))
]
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("symbolic/**/*.py"))
    if re.search(r"^\s*>>> ", path.read_text("utf-8"), re.MULTILINE)
]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Examples run beside a copy of the papers, with Hypothesis seeded and blind to the clock."""
    shutil.copytree(ROOT / "reports", tmp_path / "reports")
    monkeypatch.chdir(tmp_path)
    settings.register_profile("outside", settings())
    settings.register_profile(
        "examples", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
    )
    settings.load_profile("examples")
    yield
    settings.load_profile("outside")


def failures(test):
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    runner.run(test, out=report.append, clear_globs=False)
    return "".join(report)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    """A page's blocks share their names. A ``python`` block is run, and so is each ``test_`` function in it."""
    text, names = page.read_text("utf-8"), {"__name__": "example"}
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start(2))
        if block[1] == "python":
            exec(compile("\n" * line + block[2], str(page), "exec"), names)
            for name in re.findall(r"^def (test_\w+)", block[2], re.MULTILINE):
                names[name]()
        else:
            test = doctest.DocTestParser().get_doctest(block[2], names, page.name, str(page), line)
            assert test.examples, f"{page.name}:{line}: the block has no example"
            assert not (report := failures(test)), report
            names = test.globs


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    tests = [test for test in doctest.DocTestFinder().find(import_module(name)) if test.examples]
    assert tests
    assert not (report := "".join(map(failures, tests))), report


def test_the_manual_has_a_proved_example_of_each_kind():
    text = (ROOT / "docs" / "paper-files.md").read_text("utf-8")
    blocks = re.findall(r"^```toml\n(claim = .*?)^```", text, re.MULTILINE | re.DOTALL)
    papers = [from_table(tomllib.loads(block, parse_float=Decimal)) for block in blocks]
    assert {claim.kind for paper in papers for claim in paper.claims} == set(KINDS)
    for paper in papers:
        assert_proved(paper)
