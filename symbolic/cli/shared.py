"""What the commands have in common."""

from __future__ import annotations

import argparse
import json
import sys
from contextlib import redirect_stdout
from typing import TYPE_CHECKING, Any

from symbolic.render.text import visible

if TYPE_CHECKING:
    from symbolic.model.paper import Paper

OK, FINDING, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 0, 1, 2, 130, 141


def say(message: str) -> None:
    """An error may be several, one to a line."""
    lines = message.replace("\n", "\nerror: ").split("\n") if message.startswith("error: ") else [message]
    for line in lines:
        print(f"symbolic: {visible(line)}", file=sys.stderr)


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data), flush=True)


def load(path: str, options: argparse.Namespace) -> Paper:
    from symbolic.formats.echo import echo
    from symbolic.formats.paper_file import load

    with redirect_stdout(sys.stderr):  # a Python file may print
        paper = load(path, run_python=True, system=options.system, after_switches=options.after_switches)
    if options.echo:
        print(*map(visible, echo(paper).split("\n")), sep="\n", file=sys.stderr)
    return paper


def style_of(options: argparse.Namespace) -> dict[str, Any]:
    return {"symbols": dict(options.symbol), "templates": options.templates, "timeout": options.timeout}
