"""Sentences about a derivation, which the appendix, the terminal and notebooks share."""

from collections.abc import Callable, Iterator

import sympy as sp

from symbolic.derivation.results import Derivation, Equilibrium, Reproduction
from symbolic.model.formulas import name_of
from symbolic.render.content.vocabulary import assignments, conjuncts, names_listed
from symbolic.render.document import Block, Display, Inline, Paragraph, Prose, say
from symbolic.render.maths import names, numbers, tree
from symbolic.render.maths.measuring import clipped, width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import ZERO, Node, of, relation
from symbolic.render.text import listed

STABILITY = {
    "stable": "always stable",
    "unstable": "never stable: an eigenvalue has positive real part",
    "never stable": "never stable",
    "nonhyperbolic": "not hyperbolic, so linearisation does not decide its stability",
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
_BIFURCATIONS = {
    "transcritical": ("transcritical", "an eigenvalue is zero"),
    "fold": ("fold", "an eigenvalue is zero"),
    "hopf": ("Hopf", "a Hurwitz determinant vanishes and a pair of eigenvalues is imaginary"),
}
_FACES = ("mathbf", "mathbf", "mathcal")


def is_numeric(equilibrium: Equilibrium) -> bool:
    """Whether it was found at given values of all parameters."""
    values = (*equilibrium.state.values(), *equilibrium.eigenvalues)
    return not equilibrium.factors and bool(equilibrium.eigenvalues) and all(value.is_number for value in values)


def point(equilibrium: Equilibrium, notation: Notation) -> Node:
    return tree.vector(map(notation.but(at_rest=True), equilibrium.state.values()))


def nonzero(equilibrium: Equilibrium, notation: Notation) -> list[Inline]:
    return listed((notation.label(name_of(state)) for state in equilibrium.nonzero), ", ") or ["none"]


def coordinates(equilibrium: Equilibrium, notation: Notation) -> list[Node]:
    """Equations for the coordinates that have a formula and are not zero."""
    explicit = {state: x for state, x in equilibrium.state.items() if x not in (0, state)}
    return assignments(explicit, notation.but(at_rest=True))


def eliminant(state: sp.Symbol, polynomial: sp.Expr, notation: Notation) -> Node:
    return relation(notation.but(at_rest=True, falling=name_of(state))(polynomial), ZERO)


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


def thresholds(derivation: Derivation, notation: Notation, matrices: bool) -> Iterator[Block]:
    for item in derivation.reproduction:
        yield _reproduction(item, notation, matrices and len(item.infected) > 1)
    for threshold in derivation.thresholds:
        kind, in_words = _BIFURCATIONS[threshold.kind]
        condition = _when(" where ", threshold.condition, notation)
        if sum(width(part) for part in condition if isinstance(part, Node)) > _MOST / 2:
            condition = [f" where {in_words}; written out, that condition is too long to print"]
        yield say(notation.label(threshold.equilibrium), f" can have a {kind} bifurcation", *condition, ".")
    if derivation.thresholds:
        yield say("That these bifurcations are not degenerate was not checked.")


def _reproduction(item: Reproduction, notation: Notation, matrices: bool) -> Paragraph:
    show = notation.but(at_rest=True)
    F, V, R = (Node("accent", face, (Node("letter", x),)) for x, face in zip("FVR", _FACES, strict=True))
    prose: list[Inline] = ["At ", notation.label(item.equilibrium), ", with ", *names_listed(item.infected, notation)]
    prose += [" taken as infected or invading, "]
    if matrices:
        both = listed([relation(F, show(item.F)), relation(V, show(item.V))])
        prose += ["the new infections and the transitions are ", *both, ", and "]
    radius = relation(tree.atom("R0", tree.script(R, ZERO)), show(item.value))
    return say(*prose, "the next-generation matrix has the spectral radius ", radius, ".")
