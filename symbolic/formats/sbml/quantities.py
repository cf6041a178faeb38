"""What each id of an SBML model stands for: its rule, if it has one, and its value at the start."""

import warnings
from collections import Counter
from contextlib import AbstractContextManager
from typing import Any

import sympy as sp

from symbolic.formats.obstacles import Obstacles
from symbolic.formats.sbml.mathml import Lookup, Translator, number
from symbolic.model import limits
from symbolic.model.errors import InputError, InputWarning, unknown
from symbolic.model.formulas import names_in


class Quantities:
    def __init__(self, model: Any) -> None:
        self.model, self.obstacles = model, Obstacles()
        references = [r for x in model.getListOfReactions() for r in (*x.getListOfReactants(), *x.getListOfProducts())]
        lists = (model.getListOfSpecies(), model.getListOfCompartments(), model.getListOfParameters(), references)
        self.elements = {element.getId(): element for part in lists for element in part if element.isSetId()}
        self.reactions = {reaction.getId(): reaction for reaction in model.getListOfReactions()}
        rules = [rule for rule in model.getListOfRules() if rule.isSetMath()]  # one with no formula has no effect
        self.assignments = {rule.getVariable(): rule for rule in rules if rule.isAssignment()}
        self.rate_rules = {rule.getVariable(): rule for rule in rules if rule.isRate()}
        self.initial = {item.getSymbol(): item for item in model.getListOfInitialAssignments() if item.isSetMath()}
        for name in (*self.assignments, *self.rate_rules, *self.initial):
            self.symbol(name)
        self.local_names = self._name_local_parameters()
        self.moving, self.at_start = Translator(model, self.obstacles), Translator(model, self.obstacles, sp.S.Zero)
        self._starts: dict[str, sp.Expr | None] = {}
        self._open: set[str] = set()

    def inside(self, element: Any, description: str) -> AbstractContextManager[None]:
        return self.obstacles.at(element.getLine(), description)

    def _name_local_parameters(self) -> dict[tuple[str, str], str]:
        """A local parameter keeps its id where nothing else has it, and takes its reaction's as a prefix otherwise."""
        laws = {name: r.getKineticLaw() for name, r in self.reactions.items() if r.isSetKineticLaw()}
        local = [(name, law.getParameter(i)) for name, law in laws.items() for i in range(law.getNumParameters())]
        counts = Counter(parameter.getId() for _, parameter in local)
        names = {}
        for reaction, parameter in local:
            name = parameter.getId()
            if counts[name] > 1 or name in self.elements or name in self.reactions:
                name = f"{reaction}_{name}"
                while name in self.elements or name in self.reactions or name in counts:
                    name += "_local"
            names[reaction, parameter.getId()] = name
            self.elements[name] = parameter
        return names

    def symbol(self, name: str) -> sp.Symbol:
        if name not in self.elements and name not in self.reactions:
            raise unknown("id", name, self.elements)
        return sp.Symbol(name)

    def is_concentration(self, species: Any) -> bool:
        """Whether the species' id means a concentration rather than an amount."""
        compartment = self.model.getCompartment(species.getCompartment())
        if compartment is None:
            raise InputError(f"the species {species.getId()!r} has no compartment", line=species.getLine())
        return not species.getHasOnlySubstanceUnits() and compartment.getSpatialDimensionsAsDouble() != 0

    def definition(self, name: str, translator: Translator) -> sp.Expr | None:
        """The formula that ``name`` always equals: its assignment rule, or a reaction's rate."""
        if name in self.assignments:
            with self.inside(self.assignments[name], f"the rule for {name!r}"):
                return translator.formula(self.assignments[name].getMath(), self.symbol)
        if name not in self.reactions:
            return None
        with self.inside(self.reactions[name], f"the reaction {name!r}"):
            if not self.reactions[name].isSetKineticLaw():
                raise InputError("there is no kinetic law")
            return translator.formula(self.reactions[name].getKineticLaw().getMath(), self._in_reaction(name))

    def _in_reaction(self, reaction: str) -> Lookup:
        return lambda name: self.symbol(self.local_names.get((reaction, name), name))

    def start(self, name: str) -> sp.Expr | None:
        """The exact value at time zero, if the file gives one."""
        if name not in self._starts:
            if name in self._open:
                raise InputError(f"the initial value of {name!r} depends on itself")
            self._open.add(name)
            formula = self._start_formula(name)
            names = [] if formula is None else sorted(names_in(formula))
            values = {used: self.start(used) for used in names if used not in self.obstacles}
            known = formula is not None and None not in values.values()
            self._starts[name] = value = limits.substitute(formula, values) if known else None
            self.obstacles.refuse_any_in(*[value] * known)
        return self._starts[name]

    def _start_formula(self, name: str) -> sp.Expr | None:
        if name in self.initial:
            with self.inside(self.initial[name], f"the initial assignment to {name!r}"):
                return self.at_start.formula(self.initial[name].getMath(), self.symbol)
        if name in self.assignments or name in self.reactions:
            return self.definition(name, self.at_start)
        with self.inside(self.elements[name], f"the value of {name!r}"):
            return self._stated(self.elements[name])

    def _stated(self, element: Any) -> sp.Expr | None:
        kind = element.getElementName()
        if kind == "species":
            size, concentration = sp.Symbol(element.getCompartment()), self.is_concentration(element)
            if element.isSetInitialAmount():
                return number(element.getInitialAmount()) / (size if concentration else 1)
            if element.isSetInitialConcentration():
                return number(element.getInitialConcentration()) * (1 if concentration else size)
            return None
        if kind == "compartment" and not element.isSetSize():
            warnings.warn(f"the compartment {element.getId()!r} has no size; it is read as 1", InputWarning, 2)
            return sp.S.One
        if kind == "compartment":
            return number(element.getSize())
        if kind == "speciesReference":
            return number(element.getStoichiometry())
        return number(element.getValue()) if element.isSetValue() else None
