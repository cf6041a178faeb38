"""Collects paper files and manuscripts as tests, one for each claim. See ``docs/testing.md``.

pytest loads this module on every run, so it imports nothing of the engine until there is a paper to collect.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from symbolic import Claim, Paper

_MODEL_TABLE = re.compile(r"^\s*(\[\s*model\s*[].]|model\s*[.=])", re.MULTILINE)
_COMMENT = re.compile(r"^\s*<!--\s*symbolic:", re.MULTILINE)


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("symbolic", "claims in paper files")
    group.addoption(
        "--symbolic", action="store_true", help="collect paper files, and manuscripts with a 'symbolic:' comment"
    )
    group.addoption("--symbolic-strict", action="store_true", help="a claim with no 'expect' must be proved")
    group.addoption("--symbolic-timeout", type=float, metavar="SECONDS", help="the time limit for each claim")
    parser.addini("symbolic_papers", "patterns of paper files and manuscripts that are always collected", "args")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "symbolic: a claim collected from a paper file")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> "PaperFile | None":
    config = parent.config
    is_listed = any(map(file_path.match, config.getini("symbolic_papers")))
    if is_listed or (config.getoption("symbolic") and _is_paper_file(file_path)):
        return PaperFile.from_parent(parent, path=file_path)
    return None


def _is_paper_file(path: Path) -> bool:
    """Whether a TOML file has a model, or a manuscript a comment for us.

    Neither is parsed, so that a broken paper is an error and is not passed over.
    """
    suffix = path.suffix.lower()
    if suffix not in (".toml", ".tex", ".md"):
        return False
    from symbolic import InputError
    from symbolic.formats.files import read_text

    try:
        text = read_text(path)
    except InputError:
        return suffix == ".toml"
    if suffix == ".toml":
        return bool(_MODEL_TABLE.search(text))
    if suffix == ".tex":
        return r"\begin{document}" in text and _is_under_test(path)
    return bool(_COMMENT.search(text))


def _is_under_test(path: Path) -> bool:
    """The comment may be in any file that the main one includes."""
    from symbolic import InputError
    from symbolic.formats.manuscript.text.project import read_project

    try:
        return bool(read_project(path).directives)
    except InputError:
        return True


class PaperFile(pytest.File):
    def collect(self) -> Iterator["ClaimItem"]:
        from symbolic import InputError, load

        try:
            paper = load(self.path, run_python=True)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for claim in paper.claims:
            yield ClaimItem.from_parent(self, name=claim.id, paper=paper, claim=claim)


class ClaimItem(pytest.Item):
    def __init__(self, *, paper: "Paper", claim: "Claim", **node: Any) -> None:
        super().__init__(**node)
        self.paper, self.claim = paper, claim
        self.add_marker("symbolic")

    def runtest(self) -> None:
        from symbolic import InputError, testing

        seconds = self.config.getoption("symbolic_timeout")
        limit = {} if seconds is None else {"timeout": seconds}
        expected = self.claim.get("expect", "proved" if self.config.getoption("symbolic_strict") else None)
        try:
            if expected is None:
                testing.assert_not_refuted(self.paper, self.claim.id, **limit)
            else:
                testing.assert_verdict(self.paper, self.claim.id, expected, **limit)
        except (AssertionError, InputError) as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None

    def reportinfo(self) -> tuple[Path, int, str]:
        where = f" ({self.claim['where']})" if "where" in self.claim else ""
        return self.path, 0, self.name + where
