"""Sentences about a derivation, which the appendix, the terminal and notebooks share."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic.derivation.exposition.parts import Account, Exposition, Location, Names, Part
from symbolic.derivation.exposition.plain import plain, used
from symbolic.derivation.results import Derivation, Equilibrium
from symbolic.model.formulas import name_of
from symbolic.render.content.thresholds import bifurcation
from symbolic.render.content.vocabulary import assignments, conjuncts, names_listed
from symbolic.render.document import Block, Display, Inline, Paragraph, Prose, formulas_of, say
from symbolic.render.maths import names, numbers, tree
from symbolic.render.maths.measuring import clipped
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import ZERO, Node, of, relation
from symbolic.render.text import listed

STABILITY = {
    "stable": "always stable",
    "unstable": "never stable: an eigenvalue has positive real part",
    "never stable": "never stable: an eigenvalue has positive real part",
    "nonhyperbolic": "not hyperbolic, so linearisation does not prove it stable",
    "unstable or nonhyperbolic": "unstable wherever it is hyperbolic",
    "undecided": "of undecided stability",
}
_SLOPES = {
    "negative": "is negative away from the equilibrium",
    "nonpositive": "is never positive",
    "sometimes positive": "is positive at some states, for some admissible parameters",
    "undecided": "has a sign that was not decided",
}
_MOST = 300
"""In ems, how much of a formula is shown. One that is longer tells a reader nothing."""


def is_numeric(equilibrium: Equilibrium) -> bool:
    """Whether it was found at given values of all parameters."""
    values = (*equilibrium.state.values(), *equilibrium.eigenvalues)
    return not equilibrium.factors and bool(equilibrium.eigenvalues) and all(value.is_number for value in values)


def exposition_of(derivation: Derivation, notation: Notation) -> tuple[Exposition, Derivation]:
    """Its exposition, and the derivation with that one's short forms in place of its own."""
    exposition = derivation.exposition or plain(derivation, notation.taken)
    return exposition, replace(derivation, **exposition.restated)


def names_used(blocks: Iterable[Block], names: Names, told: Collection[sp.Symbol] = ()) -> Names:
    """The names in some blocks, and those that their formulas need in turn, but for those ``told`` in place."""
    shown = {node.text for formula in formulas_of(blocks) for node in formula.walk() if node.kind == "atom"}
    wanted = {name for name in names if name_of(name) in {text.partition("^")[0] for text in shown}}
    return used({name: formula for name, formula in names.items() if name not in told}, wanted)


def nonzero(equilibrium: Equilibrium, notation: Notation) -> list[Inline]:
    return listed((notation.label(name_of(state)) for state in equilibrium.nonzero), ", ") or ["none"]


def bounded(formula: Node) -> Node:
    """As a last resort, cut short."""
    return clipped(formula, _MOST)


def formulas(table: Mapping[Any, Any], notation: Notation) -> list[Node]:
    return [*map(bounded, assignments(table, notation))]


def conditions(condition: sp.Basic, notation: Notation) -> list[Node]:
    return [*map(bounded, conjuncts(condition, notation))]


def stability_conditions(account: Account, notation: Notation) -> list[Node]:
    return [bounded(notation(condition)) for condition in account.stable_if]


def equations(location: Location, notation: Notation) -> list[Node]:
    """Those that the roots solve. One in a single state goes by its falling powers."""
    is_alone = len(location.roots) == 1 and not location.equations[0].free_symbols & location.coordinates.keys()
    show = notation.but(falling=name_of(location.roots[0])) if is_alone else notation
    return [relation(bounded(show(equation)), ZERO) for equation in location.equations]


def polynomial(parts: Sequence[Part], notation: Notation) -> Node:
    """The product of their factors of the characteristic polynomial."""
    variable = next(names.unused("lambda xi zeta", notation.taken))
    x, show, found = sp.Symbol(variable), notation.but(falling=variable), []
    for part in parts:
        coefficients = list(part.coefficients) if part.eigenvalue is None else [-part.eigenvalue]
        body = show(sum(c * x**k for k, c in enumerate([*coefficients[::-1], 1])))
        body = tree.bracket(body) if (len(parts) > 1 and body.kind == "sum") or part.multiplicity > 1 else body
        found.append(of("power", body, show(sp.Integer(part.multiplicity))) if part.multiplicity > 1 else body)
    return tree.product(found)


def completeness(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    for face in derivation.continua:
        yield say("There is a continuum of equilibria with ", *names_listed(face, notation), " not zero.")
    if not derivation.complete:
        yield say("The list of equilibria may be incomplete.")
    else:
        generic = [relation(notation(formula), ZERO, "!=") for formula in derivation.assumed_nonzero]
        proviso = [", provided that ", *listed(generic)] if generic else []
        others = "other " * bool(derivation.equilibria or derivation.continua)
        yield say(f"The state space holds no {others}equilibrium", *proviso, ".")
    yield from map(say, derivation.notes)


def conserved(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    laws = [*map(notation, derivation.conserved)]
    if derivation.totals:
        totals = map(relation, laws, map(numbers.exact, derivation.totals))
        yield say("Equilibria and eigenvalues are those within the invariant set where ", *listed(totals), ".")
    elif laws:
        yield say("Along every solution, ", *listed(laws), " is constant." if len(laws) == 1 else " are constant.")


def lyapunov(derivation: Derivation, notation: Notation, label: Callable[[int], str]) -> Iterator[Block]:
    V = names.name(next(names.unused("V L W", notation.taken)))
    for k, item in enumerate(derivation.lyapunov, 1):
        named = [notation.label(e.name) for e in derivation.equilibria if e.nonzero == item.nonzero]
        face = ["the equilibrium with ", *(names_listed(item.nonzero, notation) or ["no state"]), " not zero"]
        yield say("With starred coordinates at ", *(listed(named, " or ") or face), ", the function")
        yield Display([relation(V, notation(item.function))], label(k), end="")
        yield say("has, by the equilibrium's own equations, the derivative")
        yield Display(
            [relation(notation.rate(V), clipped(notation(item.derivative), _MOST))],
            label(k) and f"{label(k)}-rate",
            ",",
        )
        yield say(f"which {_SLOPES[item.sign]}.")
    for proved in derivation.global_stability:
        function: Prose = (
            [" A Lyapunov function is ", relation(V, notation(proved.function)), "."]
            if proved.function is not None
            else []
        )
        theorems = [" The proof rests on ", *listed(proved.theorems), "."] if proved.theorems else []
        claim = [notation.label(proved.equilibrium), " exists", *_when(" and ", proved.condition, notation)]
        yield Paragraph(
            ["Wherever ", *claim, ", it attracts every solution that starts positive.", *function, *theorems]
        )


def _when(opening: str, condition: sp.Basic, notation: Notation) -> list[Inline]:
    return [] if condition is sp.true else [opening, *listed(conjuncts(condition, notation.but(at_rest=True)))]


def long_run(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    limits = [
        relation(of("row", Node("function", "limsup"), tree.bracket(notation(b.function))), notation(b.limit), "<=")
        for b in derivation.bounds
        if b.limit is not None
    ]
    if derivation.bounds:
        yield say(
            "Every solution that starts positive is bounded", *([", and has ", *listed(limits)] if limits else []), "."
        )
    if derivation.persistent_if is not None and derivation.persistent_if is not sp.false:
        yield say("No state that starts positive dies out", *_when(" if ", derivation.persistent_if, notation), ".")


def thresholds(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    return (bifurcation(threshold, notation) for threshold in derivation.thresholds)
