"""A paper's abbreviation for a coordinate, read as that coordinate.

Papers name the disease-free level that solves a quadratic, and write R0 with it. Written out, its square root buries
every later formula. If the abbreviation equals the coordinate at every equilibrium of the claim's name, which is the
one need, a claim about those equilibria means the same with the coordinate in its place.

Proviso: the claim takes no derivative by a parameter, and has no region of its own. Such a claim is refused.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, Rule
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import both, negation
from symbolic.kernel.logic.needs import Need
from symbolic.model.formulas import Sensitivity


@dataclass(frozen=True)
class Coordinates(Hints):
    names: Mapping[str, str]
    """For each abbreviation, its state."""


def by_coordinates(direct: Rule) -> Rule:
    """The rule that proves a claim as ``direct`` does with no hints, once the abbreviations are coordinates."""

    def argue(case: Case, hints: Coordinates) -> Argument:
        other, needs = _with_coordinates(case, hints.names)
        argument = direct.argue(other, direct.hints())
        return replace(argument, needs=[*needs, *argument.needs])

    return Rule(argue, Coordinates)


def _with_coordinates(case: Case, names: Mapping[str, str]) -> tuple[Case, list[Need]]:
    """The case in which each abbreviation in ``names`` is the state beside it, and what allows that."""
    claim, definitions = case.claim, case.frame.definitions
    if any(definitions.expand(part).has(Sensitivity) for _, part in claim.parts()) or "region" in claim:
        raise UnableError("the abbreviations cannot be read as coordinates here")
    renamed = {name: sp.Symbol(state) for name, state in names.items()}
    if case.uses_states(map(sp.Symbol, names)) or not set(names.values()) <= set(case.frame.states):
        raise UnableError("only a formula in the parameters can be read as a coordinate")
    other = Case(case.paper, claim.changed(definitions={**claim.get("definitions", {}), **renamed}))
    other.claim = claim
    site, is_equilibrium = other.equilibrium(" (named)")
    needs = []
    for name, state in names.items():
        agrees = site.compare(site.read(definitions.write_out(sp.Symbol(name))), "==", site.coordinates[state])
        failure = both(other.frame.admissible, is_equilibrium, negation(agrees.holds))
        needs.append(Need(f"{name} is the coordinate {state} of {claim['at']}", failure))
    return other, needs
