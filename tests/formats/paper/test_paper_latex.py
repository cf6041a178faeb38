"""The papers' formulas in LaTeX read as their transcriptions do, or are refused."""

import random
import tomllib
from functools import cache
from pathlib import Path

import pytest
import sympy as sp
from sympy.core.relational import Relational

from symbolic import InputError
from symbolic.formats.formula import parse_condition, parse_formula
from symbolic.formats.paper.table_reader import scope_of
from symbolic.formats.paper_file import from_table, load, to_table

HERE = Path(__file__).parent
LATEX = tomllib.loads((HERE / "paper_latex.toml").read_text(encoding="utf-8"))
CASES = [(name, place) for name, table in LATEX.items() for place in table]
# The paper means a/(bc) by a/bc, which others mean as (a/b)c.
AMBIGUOUS = [("tolcha2018", "theorem-1-y at_most"), ("tolcha2018", "E7-x-root-1 that")]


@cache
def paper(name):
    return load(HERE.parents[2] / "reports" / f"{name}.toml")


@cache
def with_latex_model(name):
    """The model and definitions in LaTeX, with no values to declare the parameters."""
    content = {key: to_table(paper(name))[key] for key in ("model", "definitions")}
    tables = {"equations": content["model"]["equations"], "definitions": content["definitions"]}
    for place, latex in LATEX[name].items():
        table, key, *_ = place.split()
        tables.get(table, {})[key] = f"${latex}$"
    return from_table(content)


def readings(name, place):
    head, *keys = place.split()
    if head == "equations":
        return [p.model.written[keys[0]] for p in (with_latex_model(name), paper(name))], None
    if head == "definitions":
        return [p.definitions[keys[0]] for p in (with_latex_model(name), paper(name))], None
    claim = expected = next(claim for claim in paper(name).claims if claim.id == head)
    for key in keys + ["0"] * (keys == ["that"]):
        expected = expected[int(key) if key.isdecimal() else key]
    parse = parse_formula if isinstance(expected, sp.Expr) else parse_condition
    return [parse(f"${LATEX[name][place]}$", scope_of(paper(name), claim)), expected], claim


def fingerprint(part, definitions):
    """The structure of a condition, with each formula's value at one generic point."""
    if isinstance(part, sp.Expr):
        formula = definitions.expand(part)
        atoms = formula.free_symbols | {f for f in formula.atoms(sp.Function) if hasattr(f, "letter")}
        return f"{complex(formula.xreplace({a: sp.Float(random.Random(str(a)).random()) for a in atoms})):.9g}"
    parts = [fingerprint(argument, definitions) for argument in part.args]
    return type(part).__name__, parts if isinstance(part, Relational) else sorted(parts)


@pytest.mark.parametrize(("name", "place"), [case for case in CASES if case not in AMBIGUOUS])
def test_latex_reads_as_the_transcription(name, place):
    (read, transcribed), claim = readings(name, place)
    definitions = paper(name).definitions_for(claim)
    assert fingerprint(read, definitions) == fingerprint(transcribed, definitions)


@pytest.mark.parametrize(("name", "place"), AMBIGUOUS)
def test_a_product_after_a_slash_is_refused(name, place):
    with pytest.raises(InputError, match="after a division"):
        readings(name, place)
