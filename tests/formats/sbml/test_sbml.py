from pathlib import Path

import libsbml
import pytest
import sympy as sp

from symbolic import InputError
from symbolic.formats.formula import parse_formula
from symbolic.formats.paper_file import load, to_table
from symbolic.formats.sbml.reader import read_sbml

SAMPLE = Path(__file__).parents[1] / "samples" / "model.xml"
math = libsbml.parseL3Formula


class Sample:
    """The reaction 2 A -> B in a cell of size 2, to be changed and read."""

    def __init__(self, level=2):
        self.document = libsbml.readSBML(str(SAMPLE))
        assert level == 2 or self.document.setLevelAndVersion(3, 2, False)
        self.model = self.document.getModel()
        self.reaction = self.model.getReaction(0)

    def law(self, formula):
        self.reaction.getKineticLaw().setMath(math(formula))

    def parameter(self, name, value):
        parameter = self.model.createParameter()
        parameter.setId(name)
        parameter.setValue(value)
        parameter.setConstant(False)

    def rule(self, kind, name, formula):
        rule = getattr(self.model, f"create{kind}")()
        (rule.setSymbol if kind == "InitialAssignment" else rule.setVariable)(name)
        rule.setMath(math(formula))

    def read(self):
        return read_sbml(libsbml.writeSBMLToString(self.document))

    def has_equations(self, **expected):
        return self.read().model.field == {state: parse_formula(text) for state, text in expected.items()}


@pytest.mark.parametrize("level", [2, 3])
def test_concentrations_and_amounts(level):
    sample = Sample(level)
    assert sample.has_equations(A="-2*k*A**2", B="cell*k*A**2")
    content = to_table(sample.read())
    assert content["values"] == {"default": {"cell": "2", "k": "0.3"}}
    assert content["initial"] == {"default": {"A": "1.5", "B": "0.2"}}


def test_a_utf16_file(tmp_path):
    (tmp_path / "m.sbml").write_text(SAMPLE.read_text().replace("UTF-8", "UTF-16"), encoding="utf-16")
    assert load(tmp_path / "m.sbml") == load(SAMPLE)


def test_a_boundary_species_is_a_parameter():
    sample = Sample()
    sample.model.getSpecies("A").setBoundaryCondition(True)
    assert sample.has_equations(B="cell*k*A**2")
    assert sample.read().values["default"]["A"] == sp.Rational(3, 2)


def test_a_catalyst_is_a_parameter():
    sample = Sample()
    sample.reaction.addProduct(sample.model.getSpecies("A"), 2)
    assert sample.has_equations(B="cell*k*A**2")


@pytest.mark.parametrize("level", [2, 3])
def test_a_local_parameter_shadows_a_global_one(level):
    sample = Sample(level)
    law = sample.reaction.getKineticLaw()
    local = law.createParameter() if level == 2 else law.createLocalParameter()
    local.setId("k")
    local.setValue(0)
    paper = sample.read()
    assert (paper.values["default"], paper.model.domains["convert_k"]) == ({"cell": 2, "convert_k": 0}, "nonnegative")


def test_function_arguments_are_not_captured():
    sample = Sample()
    function = sample.model.createFunctionDefinition()
    function.setId("f")
    function.setMath(math("lambda(A, k, A - 2*k)"))
    sample.law("f(k, A)")
    assert sample.read().model.field["B"] == parse_formula("k - 2*A")


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        ("sqrt(A) + root(3, A)", "sqrt(A) + A**(1/3)"),
        ("log10(A) + ln(A)", "log(A)/log(10) + log(A)"),
        ("-A*1.1e-7*exponentiale", "-A*1.1e-7*exp(1)"),
        (" + ".join(f"A^{n}" for n in range(1, 400)),) * 2,
    ],
    ids=lambda text: text[:12],
)
def test_mathematics(formula, plain):
    sample = Sample()
    sample.law(formula)
    assert sample.read().model.field["B"] == parse_formula(plain)


def test_rules_and_initial_assignments():
    sample = Sample()
    for name in ("u", "v", "shown"):
        sample.parameter(name, 9)
    sample.rule("AssignmentRule", "k", "u/v")
    sample.rule("RateRule", "u", "B - u")
    sample.rule("InitialAssignment", "v", "-4*A")
    sample.rule("InitialAssignment", "u", "v^2 + time")
    sample.rule("AssignmentRule", "shown", "sin(time)")
    assert sample.has_equations(A="-2*u*A**2/v", B="cell*u*A**2/v", u="B - u")
    paper = sample.read()
    assert (paper.values["default"]["v"], paper.initial["default"]["u"], paper.model.domains["v"]) == (-6, 36, "real")


def test_stoichiometry_maths():
    sample = Sample()
    sample.reaction.getProduct(0).createStoichiometryMath().setMath(math("k/2"))
    assert sample.has_equations(A="-2*k*A**2", B="cell*k**2*A**2/2")


def test_a_stoichiometry_by_id_and_a_conversion_factor():
    sample = Sample(3)
    sample.parameter("c", 5)
    sample.model.getSpecies("A").setConversionFactor("c")
    sample.reaction.getProduct(0).setId("n")
    sample.rule("InitialAssignment", "n", "c + 1")
    assert sample.has_equations(A="-2*c*k*A**2", B="n*cell*k*A**2")
    assert sample.read().values["default"]["n"] == 6


def test_a_growing_compartment_dilutes():
    sample = Sample()
    sample.rule("RateRule", "cell", "k*cell")
    assert sample.has_equations(A="-2*k*A**2 - k*A", B="cell*k*A**2", cell="k*cell")


@pytest.mark.parametrize(
    ("kind", "name", "formula", "cause"),
    [
        ("AssignmentRule", "k", "exp(-time)", "rule for 'k': explicit time"),
        ("AssignmentRule", "k", "piecewise(1, time > 2, 0)", "explicit time"),
        ("AssignmentRule", "k", "delay(A, 1)", "a delay"),
        ("AssignmentRule", "k", "piecewise(1, A > 2, 0)", "the switch at A > 2 is not supported"),
        ("AssignmentRule", "k", "k + 1", "circular"),
        ("AssignmentRule", "k", "kk", "unknown id 'kk'"),
        ("AssignmentRule", "cell", "A", "depends on a concentration"),
        ("InitialAssignment", "k", "2*k", "depends on itself"),
        ("RateRule", "A", "1", "also has a rule"),
        ("AlgebraicRule", "", "A - 1", "algebraic rule"),
    ],
)
def test_refusals_name_their_cause(kind, name, formula, cause):
    sample = Sample()
    sample.rule(kind, name, formula)
    with pytest.raises(InputError, match=cause):
        sample.read()


def test_an_event_is_refused_by_name():
    sample = Sample()
    event = sample.model.createEvent()
    event.setId("dose")
    event.createTrigger().setMath(math("A < 1"))
    assignment = event.createEventAssignment()
    assignment.setVariable("A")
    assignment.setMath(math("2"))
    with pytest.raises(InputError, match=r"an event \(dose\)"):
        sample.read()


@pytest.mark.parametrize(
    ("trigger", "delay", "value"),
    [("time > 5", None, 3), ("time >= 0", None, 3), ("time > 1 && time < 2", "10", 3), ("cell > 9", None, "3/10")],
)
def test_the_values_after_an_event_in_time(trigger, delay, value):
    sample = Sample(level=3)
    event = sample.model.createEvent()
    event.setUseValuesFromTriggerTime(True)
    made = event.createTrigger()
    made.setMath(math(trigger))
    made.setInitialValue(False)
    made.setPersistent(True)
    if delay:
        event.createDelay().setMath(math(delay))
    sample.parameter("gain", 0.3)
    sample.law("gain*A")
    assignment = event.createEventAssignment()
    assignment.setVariable("gain")
    assignment.setMath(math("3" if delay else "10*gain"))
    paper = read_sbml(libsbml.writeSBMLToString(sample.document), after_switches=True)
    assert paper.values["default"]["gain"] == sp.Rational(value)
    assert paper.initial


def test_a_voltage_is_real_and_the_species_are_not():
    sample = Sample(level=3)
    sample.parameter("v", 0)
    sample.rule("RateRule", "v", "piecewise(rateOf(B), cell > 1 && !(cell > 5), 1/0) - 65 - v")
    assert sample.has_equations(A="-2*k*A**2", B="cell*k*A**2", v="cell*k*A**2 - 65 - v")
    assert sample.read().model.real_states == ("v",)


def test_level_1_is_converted():
    sample = Sample()
    sample.model.getSpecies("B").setHasOnlySubstanceUnits(False)
    wanted = sample.read().model
    assert sample.document.setLevelAndVersion(1, 2, False)
    assert sample.read().model == wanted
