import json
import re
from pathlib import Path

import jobs
import pytest
from benchmarks.journal import verdicts

from symbolic.audit import auditing
from symbolic.batch import digests


def reused(run, line="check papers -o out --resume"):
    return sorted(re.findall(r"000(\d)\.toml: unchanged", run(line)[1]))


def test_an_interrupted_run_goes_on_where_it_stopped(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("symbolic.render.terminal.show_audit", interrupt)
        assert run("check papers -o out")[0] == 130
    (written,) = Path("out").iterdir()
    assert reused(run) == [written.stem[-1]]
    assert run("check papers -o whole")[0] == 1
    assert verdicts(Path("out")) == verdicts(Path("whole"))
    assert Path("out/summary.csv").read_bytes() == Path("whole/summary.csv").read_bytes()


def test_reused_results_are_printed_and_set_the_status(run):
    first, second = run("check papers -o out --json"), run("check papers -o out --json --resume")
    assert (first[0], sorted(first[1].splitlines())) == (second[0], sorted(second[1].splitlines()))


def test_only_the_same_paper_is_reused(run):
    run("check papers -o out")
    for name, old, new in (("0000", "K < d", "K > d"), ("0001", "[equilibria]", "# a remark\n[equilibria]")):
        path = Path(f"papers/{name}.toml")
        path.write_text(path.read_text().replace(old, new))
    assert reused(run) == ["1", "2"]


def test_other_options_or_another_engine_reuse_nothing(run, monkeypatch):
    line = "check papers -o out --claim exists"
    run(line)
    assert reused(run, line) == []
    for more in (" --resume --timeout 99", " --claim inner"):
        line += more
        assert reused(run, line) == []
    assert len(reused(run, line)) == 3
    monkeypatch.setattr(digests, "of_engine", lambda: "another")
    assert reused(run, line) == []


@pytest.mark.parametrize("damage", [lambda text: text[:99], lambda _: "[]", lambda text: text.replace("proved", "?")])
def test_a_damaged_record_is_made_anew(run, damage):
    run("check papers -o out")
    Path("out/0000.json").write_text(damage(Path("out/0000.json").read_text()))
    assert reused(run) == ["1", "2"]


def test_a_crash_costs_one_claim_and_is_tried_again(run, monkeypatch):
    Path("papers/0000.toml").write_text(Path("papers/0000.toml").read_text().replace('id = "inner"', 'id = "1"'))
    with monkeypatch.context() as patch:
        patch.setattr(auditing, "_decide", jobs.decide_or_crash)
        run("check papers -o out")
    assert [key for key, verdict in verdicts(Path("out")).items() if verdict == "undecided"] == [("0000", "1")]
    assert reused(run) == ["1", "2"]


def test_a_report_is_reused_only_while_its_files_are_intact(run):
    line = "report papers -o out --no-figures --resume"
    assert run(line)[0] == 0
    Path("out/0001.pdf").write_text("another")
    assert reused(run, line) == ["0", "2"]
    assert Path("out/0001.pdf").read_bytes().startswith(b"%PDF")
    assert len(json.loads(Path("out/0001.json").read_text())["claims"]) == 5
