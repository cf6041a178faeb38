"""Sets the project up and runs a task, with nothing but Python 3.11 or later.

    python3 tasks.py reports    audit the papers under reports/, into build/reports/
    python3 tasks.py test       run the tests; further arguments go to pytest
    python3 tasks.py lint       run ruff and mypy
    python3 tasks.py hunt       hunt for wrong verdicts among random claims; further arguments: how many, first seed

Each task makes the virtual environment .venv if there is none, and installs what it needs there.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*arguments: object) -> None:
    status = subprocess.run([PYTHON, "-m", *map(str, arguments)], cwd=ROOT, check=False).returncode
    if status:
        sys.exit(status)


def install(target: str) -> None:
    """Install ``target``, unless that was done since the dependencies last changed."""
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    digest = hashlib.sha256(f"{ROOT} {target}".encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{digest[:16]}"
    if not stamp.exists():
        run("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)
        stamp.touch()


def main(task: str = "", *arguments: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - an older Python gets this message in place of pip's
        sys.exit("symbolic needs Python 3.11 or later")
    if task not in ("reports", "test", "lint", "hunt"):
        sys.exit(__doc__)
    install("." if task == "reports" else ".[dev]")
    if task == "reports":
        papers = sorted(path.relative_to(ROOT) for path in ROOT.glob("reports/*.toml"))
        run("symbolic", "report", *papers, "-o", Path("build", "reports"), *arguments)
    elif task == "test":
        run("pytest", "--numprocesses=2", "--dist=loadgroup", "--no-loadscope-reorder", *arguments)
    elif task == "hunt":
        os.environ["PYTHONPATH"] = str(ROOT / "tests")
        run("hunt", *arguments)
    else:
        run("ruff", "check", ".")
        run("ruff", "format", "--check", ".")
        run("mypy")


if __name__ == "__main__":
    main(*sys.argv[1:])
