"""Sentences about a derivation, which the appendix, the terminal and notebooks share."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic.derivation.exposition.parts import Account, Exposition, Location, Names, Part
from symbolic.derivation.exposition.plain import plain, used
from symbolic.derivation.results import Derivation, Equilibrium, GlobalStability, LyapunovDerivative
from symbolic.model.formulas import name_of
from symbolic.render.content.thresholds import bifurcation
from symbolic.render.content.vocabulary import assignments, conjuncts, names_listed
from symbolic.render.document import Block, Display, Inline, Paragraph, Prose, formulas_of, say
from symbolic.render.maths import names, numbers, tree
from symbolic.render.maths.measuring import clipped, width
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
SLOPES = {
    "negative": "is negative away from the equilibrium",
    "nonpositive": "is never positive",
    "sometimes positive": "is positive at some states, for some admissible parameters",
    "undecided": "has a sign that was not decided",
}
_PROVISOS = 45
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
        if sum(width(condition, _PROVISOS) for condition in generic) > _PROVISOS:
            proviso = [", but perhaps for special parameters; the key assumed_nonzero of the JSON output gives them"]
        others = "other " * bool(derivation.equilibria or derivation.continua)
        yield say(f"The state space holds no {others}equilibrium", *proviso, ".")


def conserved(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    laws = [*map(notation, derivation.conserved)]
    if derivation.totals:
        totals = map(relation, laws, map(numbers.exact, derivation.totals))
        yield say("Equilibria and eigenvalues are those within the invariant set where ", *listed(totals), ".")
    elif laws:
        yield say("Along every solution, ", *listed(laws), " is constant." if len(laws) == 1 else " are constant.")


def lyapunov(derivation: Derivation, notation: Notation, label: Callable[[int], str]) -> Iterator[Block]:
    """The derivatives of the paper's own functions, in the derivation's own formulas."""
    V = names.name(next(names.unused("V L W", notation.taken)))
    for k, item in enumerate(derivation.lyapunov, 1):
        yield say("With starred coordinates at ", *face_of(item, derivation, notation), ", the function")
        yield Display([relation(V, notation(item.function))], label(k), end="")
        yield say("has, by the equilibrium's own equations, the derivative")
        yield Display([relation(notation.rate(V), bounded(notation(item.derivative)))], end=",")
        yield say(f"which {SLOPES[item.sign]}.")


def face_of(item: LyapunovDerivative, derivation: Derivation, notation: Notation) -> Prose:
    named = [notation.label(e.name) for e in derivation.equilibria if e.nonzero == item.nonzero]
    return listed(named, " or ") or [
        "the equilibrium with ",
        *(names_listed(item.nonzero, notation) or ["no state"]),
        " not zero",
    ]


def attraction(proved: GlobalStability, derivation: Derivation, notation: Notation) -> Prose:
    name, ending = notation.label(proved.equilibrium), " attracts every solution that starts positive."
    if derivation[proved.equilibrium].exists_if is not sp.true or derivation[proved.equilibrium].eliminants:
        return ["Wherever ", name, " exists", *_when(" and ", proved.condition, notation), ", it", ending]
    return [*_when("If ", proved.condition, notation), ", then " * (proved.condition is not sp.true), name, ending]


def _when(opening: str, condition: sp.Basic, notation: Notation) -> list[Inline]:
    return [] if condition is sp.true else [opening, *listed(conditions(condition, notation.but(at_rest=True)))]


def boundedness(derivation: Derivation, notation: Notation) -> Prose:
    """A bound on part of a sum that has the same bound goes without saying."""
    known = [b for b in derivation.bounds if b.limit is not None]
    sums = [(set(sp.Add.make_args(b.function)), b.limit) for b in known]
    limits = [
        relation(tree.applied("limsup", notation(b.function)), notation(b.limit), "<=")
        for b, (terms, limit) in zip(known, sums, strict=True)
        if not any(terms < others and limit == level for others, level in sums)
    ]
    ending: Prose = [", and has ", *listed(limits)] if limits else []
    return ["Every solution that starts positive is bounded", *ending, "."] if derivation.bounds else []


def invariance(derivation: Derivation, notation: Notation) -> Prose:
    region = [node for condition in derivation.invariant_region for node in conditions(condition, notation)]
    return ["No solution leaves the part of the state space where ", *listed(region), "."] if region else []


def persistence(derivation: Derivation, notation: Notation) -> Prose:
    if derivation.persistent_if is None or derivation.persistent_if is sp.false:
        return []
    return ["No state that starts positive dies out", *_when(" if ", derivation.persistent_if, notation), "."]


def long_run(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    return (
        Paragraph(prose)
        for prose in (tell(derivation, notation) for tell in (boundedness, invariance, persistence))
        if prose
    )


def as_equation(zero: sp.Expr) -> sp.Basic:
    """That a formula is zero, with no minus sign before a term."""
    losses = sp.Add(*(-term for term in sp.Add.make_args(zero) if term.as_coeff_Mul()[0] < 0))
    return sp.Eq(zero + losses, losses, evaluate=False)


def thresholds(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    return (bifurcation(threshold, notation) for threshold in derivation.thresholds)
