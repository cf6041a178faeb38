"""Input past a limit is refused before it can use up time or memory."""

import pytest

from symbolic import InputError, Model
from symbolic.formats.formula import parse_formula
from symbolic.formats.manuscript.starter import starter
from symbolic.formats.paper_file import load
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.dynamics.state_space import Frame

FORMULAS = [
    "9**9**9**9",
    "(x+a+b+c+d+e)**100000",
    "((9**999)**999)**999",
    "(x**999)**999",
    "1e999999999",
    "1" * 5000,
    "exp(exp(exp(exp(9))))",
    "exp(10**99*log(9))",
    "12**(10**20/(10**20 + 1))",
    "(" * 20_000 + "x" + ")" * 20_000,
    "x**" * 20_000 + "x",
    "x+" * 100_000 + "x",
    "$" + "(" * 20_000 + "x" + ")" * 20_000 + "$",
    "$" + r"\sqrt{" * 5000 + "x" + "}" * 5000 + "$",
    f"Max({','.join(f'a{i}' for i in range(3000))})",
    "$9^{9^{9^{9}}}$",
]


def levels(step, count=60):
    return "\n".join(step.format(new=i + 1, old=i) for i in range(count))


MODEL = '[model.equations]\nx = "d60 - x"\n[definitions]\n'
CLAIM = '[model.equations]\nx = "-a*x"\n[[claim]]\nid = "c"\nkind = "holds"\nthat = "d60 > 0"\n[definitions]\n'
FILES = {
    "squares.toml": MODEL + 'd0 = "a + x"\n' + levels('d{new} = "d{old}*d{old}"'),
    "digits.toml": MODEL + 'd0 = "9"\n' + levels('d{new} = "d{old}**d{old}"'),
    "parts.toml": CLAIM + 'd0 = "a"\n' + levels('d{new} = "sin(d{old}) + cos(d{old})"'),
    "number.toml": '[model.equations]\nx = "-a*x"\n[values.v]\na = 1e999999999',
    "integer.toml": "format = " + "9" * 10_000,
    "exponent.toml": '[model.equations]\nx = "1 - x**n"\n[values.v]\nn = 1e9',
    "lists.toml": "a = " + "[" * 20_000 + "]" * 20_000,
    "keys.toml": "a" + ".a" * 20_000 + " = 1",
    "large.toml": "#" * 5_000_001,
    "functions.ode": "x'=f60(x)\nf0(u)=u*(1-u)\n" + levels("f{new}(u)=f{old}(f{old}(u))"),
    "long.ode": "x'=" + "x+" * 100_000 + "x",
    "deep.xml": "<sbml>" + "<a>" * 20_000 + "</a>" * 20_000 + "</sbml>",
    "macros.tex": r"\def\a{\a\a} \[ x' = \a \]",
}


@pytest.mark.parametrize("text", FORMULAS, ids=lambda text: text[:24])
def test_formulas(text):
    with pytest.raises(InputError, match="the limit is"):
        parse_formula(text)


@pytest.mark.parametrize("name", FILES)
def test_files(name, tmp_path):
    (tmp_path / name).write_text(FILES[name])
    with pytest.raises(InputError, match="the limit is"):
        (starter if name.endswith(".tex") else load)(tmp_path / name)


@pytest.mark.parametrize("text", ["(x+a+b+c+d+e)**100", "*".join(f"(x + a{i})" for i in range(40))])
def test_a_formula_with_too_many_terms_is_read_but_never_multiplied_out(text):
    frame = Frame(Model({"x": parse_formula(text)}))
    with pytest.raises(UnableError, match="terms"):
        frame.site(frame.interior).read(frame.field["x"])


def test_xml_entities_are_never_expanded(tmp_path):
    entities = '<!ENTITY e0 "x">' + levels('<!ENTITY e{new} "&e{old};&e{old};">')
    (tmp_path / "m.xml").write_text(f"<!DOCTYPE sbml [{entities}]><sbml>&e60;</sbml>")
    with pytest.raises(InputError, match="XML entities"):
        load(tmp_path / "m.xml")
