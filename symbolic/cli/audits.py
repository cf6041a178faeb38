"""``check`` and ``report``, which take any number of papers."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symbolic import processes
from symbolic.cli.shared import BAD_INPUT, FINDING, OK, load, print_json, say, style_of
from symbolic.model.errors import InputError
from symbolic.render.text import visible

if TYPE_CHECKING:
    from symbolic.batch.tasks import Done


def _warm(options: argparse.Namespace) -> None:
    """Workers start up while this process imports and reads, unless they may not be needed."""
    if not (options.scheduler or options.resume):
        processes.warm(1 if getattr(options, "claim", None) else processes.usual_workers(), "symbolic.audit.deciding")


def run_check(options: argparse.Namespace) -> int:
    _warm(options)

    from symbolic.formats.results import audit_data

    def show(done: Done, is_first: bool) -> None:
        if options.json and done.data:
            print_json(done.data)
        elif done.audit is None:
            _show_reused(done)
        elif options.json:
            print_json(audit_data(done.audit))
        elif done.audit.results or not options.claim:
            from symbolic.render.terminal import show_audit

            show_audit(done.source.path, done.audit, bool(options.claim), is_first)

    if options.resume and options.output is None:
        raise InputError("--resume needs -o DIR, the folder that results are kept in")
    return _audit(options, show, is_batch=options.output is not None, ids=options.claim)


def run_report(options: argparse.Namespace) -> int:
    _warm(options)

    from symbolic.batch.typesetting import SUFFIXES
    from symbolic.render.content.audit import tally

    def show(done: Done, _: bool) -> None:
        if done.audit is None:
            _show_reused(done)
        else:
            paths = ", ".join(str(Path(options.output, done.source.name + suffix)) for suffix in SUFFIXES)
            print(visible(f"{paths}: {tally(done.audit)}"), flush=True)

    templates = options.templates and os.path.abspath(options.templates)  # a worker has its own current folder
    style = {**style_of(options), "templates": templates, "figures": options.figures, "brief": options.brief}
    return _audit(options, show, is_batch=False, style=style)


def _audit(options: argparse.Namespace, show: Callable[[Done, bool], None], is_batch: bool, **keys: Any) -> int:
    """Audit the papers, and show each one's result, with whether it is the first."""
    from symbolic.audit.auditing import SECONDS
    from symbolic.audit.results import FINDINGS
    from symbolic.batch import records, running, sources, summary, tasks

    is_batch = is_batch or options.resume or any(map(os.path.isdir, options.paths))
    folder = None if options.output is None else Path(options.output)
    plan = tasks.Plan(options.timeout or SECONDS, folder=folder, resume=options.resume, is_batch=is_batch, **keys)
    papers = sources.sparing(sources.find(options.paths), folder)
    results = running.run(papers, lambda path: load(path, options), plan, options.scheduler)
    rows, status = list[summary.Row](), OK
    with closing(results):
        for done in results:
            say(f"error: {done.error}") if done.error else show(done, not rows)
            is_finding = plan.style is None and any(verdict in FINDINGS for verdict in done.verdicts.values())
            status = max(status, BAD_INPUT if done.error else FINDING if is_finding else OK)
            rows.append(summary.row(done))
    if is_batch:
        if folder:
            records.write_files(folder, {summary.FILE: summary.as_csv(rows)})
        print("", *summary.lines(rows), sep="\n", file=sys.stderr if getattr(options, "json", False) else sys.stdout)
    return status


def _show_reused(done: Done) -> None:
    print(visible(f"{done.source.path}: unchanged, so its result is reused"), flush=True)
