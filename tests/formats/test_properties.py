"""Printing then parsing changes nothing, and no input raises anything but InputError."""

import contextlib
import random
import re
import warnings
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic import C, InputError, J, Paper
from symbolic.formats.formula import parse_condition, parse_formula
from symbolic.formats.formulas.spelling import spell, spell_number
from symbolic.formats.manuscript.starter import starter
from symbolic.formats.paper_file import load
from symbolic.model.formulas import condition as normal_condition

SAMPLES = Path(__file__).parent / "samples"
seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)


def formulas(names, extra=()):
    leaves = st.sampled_from([*map(sp.Symbol, names), *map(sp.Rational, ["2", "-3", "1/2", "-5/7"]), *extra])
    exponents = st.sampled_from([2, -1, -2, sp.S.Half, sp.Rational(-3, 2), sp.Symbol("n"), -sp.Symbol("n")])

    def grow(parts):
        return st.one_of(
            st.builds(sp.Add, parts, parts),
            st.builds(sp.Mul, parts, parts, parts),
            st.builds(sp.Pow, parts, exponents),
            st.builds(lambda f, part: f(part), st.sampled_from([sp.exp, sp.log, sp.tanh]), parts),
        )

    return st.recursive(leaves, grow, max_leaves=8).filter(lambda formula: not formula.has(sp.zoo, sp.nan))


PLAIN = formulas(["x", "E", "I", "lambda", "pi", "and", "exp", "α", "x^*"], [sp.pi, sp.E, sp.I, J[1, 2], C[1]])
RELATIONS = st.builds(
    lambda relation, left, right: relation(left, right, evaluate=False),
    st.sampled_from([sp.Lt, sp.Ge, sp.Eq, sp.Ne]),
    st.sampled_from(sp.symbols("a b c")),
    st.sampled_from([sp.S.One, sp.E, sp.Symbol("x") - 1]),
)
CONDITIONS = st.recursive(
    RELATIONS, lambda c: st.builds(sp.And, c, c) | st.builds(sp.Or, c, c) | st.builds(sp.Not, c), max_leaves=5
)


@seeded
@given(PLAIN)
def test_a_spelled_formula_reads_back(formula):
    assert parse_formula(spell(formula)) == formula


@seeded
@given(CONDITIONS | st.sampled_from([sp.true, sp.false]))
def test_a_spelled_condition_reads_back(condition):
    normal = normal_condition(condition, {})
    assert parse_condition(spell(normal)) == normal


@seeded
@given(st.fractions() | st.decimals(allow_nan=False, allow_infinity=False, places=12))
def test_a_spelled_number_reads_back(value):
    number = sp.Rational(*value.as_integer_ratio())
    assert parse_formula(spell_number(number)) == number


@seeded
@given(formulas(["x", "E", "alpha12", "N1", "gamma"]).filter(lambda formula: not formula.has(sp.I)))
def test_sympys_latex_reads_back_to_the_same_value(formula):
    point = {s: sp.Float(random.Random(s.name).uniform(0.5, 1)) for s in formula.free_symbols}
    latex = re.sub(r"\be(?=\^|\b)", r"\\mathrm{e}", sp.latex(formula))
    try:
        read = parse_formula(f"${latex}$", [s.name for s in point])
    except InputError as error:
        assert "ambiguous" in error.cause
    else:
        assert abs((read - formula).xreplace(point).evalf()) <= 1e-9 * (1 + abs(formula.xreplace(point).evalf()))


PLAIN_PIECES = "x y e 1 0 9 2.5 1e3 1j + - * / ** ^ ( ) ( ) [ ] , < = and not sqrt log Max J t ² α ₁ ` ."
LATEX_PIECES = r"x e J t 1 0 + - * / ^ _ { } { } ( ) [ ] | , = ' . \frac \sqrt \bar \ln \max \left \text \pi \over \\"


@pytest.mark.parametrize(("pieces", "frame"), [(PLAIN_PIECES, "{}"), (LATEX_PIECES, "${}$")])
def test_random_text_is_read_or_refused(pieces, frame):
    generator, read = random.Random(0), []
    for _ in range(4000):
        text = frame.format(" ".join(generator.choices(pieces.split(), k=generator.randint(1, 7))))
        with contextlib.suppress(InputError):
            read.append(generator.choice([parse_formula, parse_formula, parse_condition])(text, ["x", "y"]))
    assert len(read) > 50
    assert all(isinstance(part, sp.Basic) for part in read)


def mutated(text, generator):
    words = re.findall(r"\w+|\s+|.", text)
    for _ in range(generator.randint(1, 2)):
        index = generator.randrange(len(words))
        words[index] = generator.choice(["", "0", "[]", "{}", "true", generator.choice(words), words[index] * 2])
    return "".join(words)


@pytest.mark.parametrize("name", ["paper.toml", "model.ode", "model.xml", "manuscript.tex"])
def test_a_damaged_file_is_read_or_refused(name, tmp_path):
    generator, path, outcomes = random.Random(0), tmp_path / name, set()
    for _ in range(120):
        path.write_text(mutated((SAMPLES / name).read_text(encoding="utf-8"), generator), encoding="utf-8")
        with warnings.catch_warnings(action="ignore"):
            try:
                outcomes.add(type(starter(path) if path.suffix == ".tex" else load(path)))
            except InputError as error:
                outcomes.add(error.file)
    assert outcomes == {str if path.suffix == ".tex" else Paper, str(path)}
