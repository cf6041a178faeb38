"""A model from an SBML file of Level 2 or 3. Each name means what its id means in the file's own formulas."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from symbolic.derivation.outflow import turns_negative
from symbolic.formats import assembly
from symbolic.formats.events import Event
from symbolic.formats.sbml.document import open_document
from symbolic.formats.sbml.mathml import RATE_OF, number
from symbolic.formats.sbml.quantities import Quantities
from symbolic.formats.switches import as_condition
from symbolic.model import limits
from symbolic.model.definitions import Definitions
from symbolic.model.errors import InputError
from symbolic.model.formulas import names_in
from symbolic.model.paper import Paper


def read_sbml(text: str, after_switches: bool = False) -> Paper:
    """The model in the text of an SBML file, with its own values and initial state as ``default``."""
    document = open_document(text)
    reader = _Reader(document.getModel())
    return assembly.assemble(reader.contents(), reader.state_space, after_switches)


class _Reader:
    """Translates only what the rates reach, so that time in a rule for a plotted quantity does no harm."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.quantities = Quantities(model)
        self.definitions: dict[str, sp.Expr] = {}
        self.reached: set[str] = set()

    def contents(self) -> assembly.Contents:
        rates = self._rates()
        equations = {name: rates[name] for name in self.quantities.elements if rates.get(name, 0) != 0}
        self._reach(equations.values())
        events = self._events(equations)
        self._define_rates(rates)
        numbers = {}
        for name in self.quantities.elements:
            if name in equations or (name in self.reached and name not in self.definitions):
                value = self.quantities.start(name)
                if value is not None and (name in equations or value.is_Rational):
                    numbers[name] = assembly.rounded(value, name)
                elif value is not None:
                    self.definitions[name] = value
        title = self.model.getName() or self.model.getId()
        rules = {**self.quantities.elements, **self.quantities.assignments, **self.quantities.rate_rules}
        lines = {name: element.getLine() for name, element in rules.items()}
        sets = {assembly.DEFAULT: numbers}
        return assembly.Contents(equations, self.definitions, sets, self.quantities.obstacles, lines, events, title)

    def state_space(self, field: Mapping[str, sp.Expr], numbers: assembly.Numbers) -> list[str] | None:
        """A state is real if it starts negative, or if a rule or a real state is seen to take it below 0."""
        species = {name for name in field if self.model.getSpecies(name) is not None}
        constants = {name: value for name, value in numbers.items() if name not in field}
        real = {name for name in field if numbers.get(name, 0) < 0}
        real |= {name for name in field.keys() - species if turns_negative(name, field[name], constants)}
        real |= {x for x in field.keys() & self.quantities.rate_rules.keys() if turns_negative(x, field[x], numbers)}
        while True:
            held = {name: value for name, value in numbers.items() if name not in real}
            driven = [name for name in field.keys() - real if names_in(field[name]) & real]
            if not (more := {name for name in driven if turns_negative(name, field[name], held, real)}):
                return sorted(real) if real or len(species) == len(field) else None
            real |= more

    def _events(self, equations: Mapping[str, sp.Expr]) -> list[Event]:
        """Those that set something on which the rates depend, directly or through other events."""
        events: list[Event] = []
        pending = [event for event in self.model.getListOfEvents() if event.isSetTrigger()]
        while relevant := [event for event in pending if self._assigned(event).keys() & {*self.reached, *equations}]:
            pending = [event for event in pending if event not in relevant]
            events += map(self._event, relevant)
        return events

    def _assigned(self, event: Any) -> dict[str, Any]:
        return {item.getVariable(): item.getMath() for item in event.getListOfEventAssignments() if item.isSetMath()}

    def _event(self, event: Any) -> Event:
        name, quantities = event.getId() or event.getName(), self.quantities
        description = f"an event{f' ({name})' * bool(name)}"
        nodes = [event.getTrigger().getMath(), *self._assigned(event).values()]
        nodes += [event.getDelay().getMath()] if event.isSetDelay() else []
        with quantities.inside(event, description):
            trigger, *formulas = (quantities.moving.formula(node, quantities.symbol) for node in nodes)
        self._reach([trigger, *formulas])
        changes = dict(zip(self._assigned(event), formulas, strict=False))
        delay = formulas[-1] if event.isSetDelay() else sp.S.Zero
        fires_at_start = not event.getTrigger().getInitialValue()
        return Event(description, event.getLine(), as_condition(trigger), changes, delay, fires_at_start)

    def _define_rates(self, rates: Mapping[str, sp.Expr]) -> None:
        for name in sorted(name for name in self.reached if name.startswith(RATE_OF)):
            quantity = name.removeprefix(RATE_OF)
            if quantity in self.quantities.assignments or quantity not in self.quantities.elements:
                raise InputError(
                    f"rateOf is supported only for a quantity that has no assignment rule, not {quantity!r}"
                )
            self.definitions[name] = rates.get(quantity, sp.S.Zero)

    def _reach(self, formulas: Iterable[sp.Expr]) -> None:
        """Translate the rules that ``formulas`` use, directly or not."""
        pending = sorted(names_in(*formulas))
        while pending:
            name = pending.pop()
            if name not in self.reached:
                self.reached.add(name)
                formula = self.quantities.definition(name, self.quantities.moving)
                if formula is not None:
                    self.definitions[name] = formula
                    pending += sorted(names_in(formula))

    def _rates(self) -> dict[str, sp.Expr]:
        quantities, rates, sizes = self.quantities, {}, {}
        for name, rule in quantities.rate_rules.items():
            with self.quantities.inside(rule, f"the rate rule for {name!r}"):
                rates[name] = quantities.moving.formula(rule.getMath(), quantities.symbol)
        flows = self._flows()
        for species in self.model.getListOfSpecies():
            name = species.getId()
            if name not in rates and name not in quantities.assignments:
                if quantities.is_concentration(species):
                    sizes[name] = sp.Symbol(species.getCompartment())
                factor = self._conversion(species) / sizes.get(name, 1)
                rates[name] = limits.apply(sp.Add, [sp.Mul(factor, *flow) for flow in flows[name]])
        growth = {size: self._growth(size, rates, sizes) for size in dict.fromkeys(sizes.values())}
        for name, size in sizes.items():
            rates[name] -= sp.Symbol(name) * growth[size] / size
        return rates

    def _flows(self) -> dict[str, list[tuple[sp.Expr, sp.Expr]]]:
        """For each species, the net stoichiometry and the rate of each reaction that changes its amount."""
        flows = defaultdict(list)
        for name, reaction in self.quantities.reactions.items():
            net: dict[str, sp.Expr] = defaultdict(int)
            with self.quantities.inside(reaction, f"the reaction {name!r}"):
                for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
                    for reference in filter(self._is_changed, references):
                        net[reference.getSpecies()] += sign * self._stoichiometry(reference)
            rate = self.quantities.definition(name, self.quantities.moving) if net else None
            for species, count in net.items():
                flows[species].append((count, rate))
        return flows

    def _is_changed(self, reference: Any) -> bool:
        species = self.model.getSpecies(reference.getSpecies())
        if species is None:
            raise InputError(f"unknown species {reference.getSpecies()!r}")
        if species.getBoundaryCondition() or species.getConstant():
            return False
        if species.getId() in self.quantities.rate_rules or species.getId() in self.quantities.assignments:
            raise InputError(f"{species.getId()!r} also has a rule, so it must be marked as a boundary species")
        return True

    def _stoichiometry(self, reference: Any) -> sp.Expr:
        quantities, name = self.quantities, reference.getId()
        if reference.isSetStoichiometryMath():
            return quantities.moving.formula(reference.getStoichiometryMath().getMath(), quantities.symbol)
        if name in quantities.assignments or name in quantities.rate_rules or name in quantities.initial:
            return sp.Symbol(name)
        if self.model.getLevel() == 3 and not reference.isSetStoichiometry():
            raise InputError(f"{reference.getSpecies()!r} has no stoichiometry")
        return number(reference.getStoichiometry()) / reference.getDenominator()

    def _conversion(self, species: Any) -> sp.Expr:
        name = species.getConversionFactor() or self.model.getConversionFactor()
        return self.quantities.symbol(name) if name else sp.S.One

    def _growth(self, size: sp.Symbol, rates: dict[str, sp.Expr], diluted: dict[str, sp.Symbol]) -> sp.Expr:
        """The rate of change of a compartment's size, which dilutes what is in it."""
        self._reach([size])
        formula = Definitions(self.definitions).expand(size)
        for name in sorted(names_in(formula) & diluted.keys()):
            if rates[name] != 0 or diluted[name].name in {*self.quantities.assignments, *self.quantities.rate_rules}:
                raise InputError(
                    f"a compartment ({size}) whose size depends on a concentration ({name}) is not supported"
                )
        return sp.Add(*(formula.diff(s) * rates[s.name] for s in formula.free_symbols if s.name in rates))
