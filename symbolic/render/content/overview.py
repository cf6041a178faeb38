"""A derivation at a glance, for the terminal and for notebooks."""

from collections.abc import Iterable, Iterator

import sympy as sp

from symbolic.derivation.results import Derivation, Equilibrium
from symbolic.model.formulas import name_of
from symbolic.render.content import equilibria, witnesses
from symbolic.render.content.vocabulary import conjuncts, names_listed
from symbolic.render.document import Block, Display, Heading, Paragraph, fields, say
from symbolic.render.maths import numbers
from symbolic.render.maths.measuring import clipped, width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node, relation
from symbolic.render.text import listed

_MOST = 120


def overview(derivation: Derivation, notation: Notation) -> Iterator[Block]:
    if derivation.values:
        fixed = (relation(notation.label(name_of(s)), numbers.exact(x)) for s, x in derivation.values.items())
        yield say("With ", *listed(fixed, ", "), ".")
    for equilibrium in derivation.equilibria:
        yield from described(equilibrium, notation)
    yield Heading(3, ["In all"])
    yield from equilibria.completeness(derivation, notation)
    yield from equilibria.conserved(derivation, notation)
    yield from equilibria.long_run(derivation, notation)
    yield from equilibria.thresholds(derivation, notation, matrices=False)
    yield from equilibria.lyapunov(derivation, notation, lambda _: "")


def described(equilibrium: Equilibrium, notation: Notation) -> list[Block]:
    face = ["non-zero: ", *equilibria.nonzero(equilibrium, notation)]
    return [Heading(3, [notation.label(equilibrium.name)], face), fields(_fields(equilibrium, notation))]


def _short(nodes: Iterable[Node]) -> list[Block]:
    return [Display([clipped(node, _MOST)], end="") for node in nodes]


def _fields(e: Equilibrium, notation: Notation) -> Iterator[tuple[str, Iterable[Block]]]:
    if equilibria.is_numeric(e):
        values = (relation(notation.label(name_of(state)), numbers.rounded(x)) for state, x in e.state.items())
        yield "Point", [Paragraph(listed(values, ", "))]
        yield "Eigenvalues", [Paragraph(witnesses.eigenvalues(e.eigenvalues))]
        yield "Stability", [say(e.stability)]
        return
    at_rest = notation.but(at_rest=True)
    roots = [equilibria.eliminant(state, polynomial, notation) for state, polynomial in e.eliminants.items()]
    free = [say("any ", *names_listed(e.free, at_rest))] if e.free else []
    yield "Point", [*_short([*equilibria.coordinates(e, notation), *roots]), *free] or [say("the origin")]
    always = "at each root in the state space" if roots else "always"
    yield (
        "Exists",
        [say(always)]
        if e.exists_if is sp.true
        else _when(f"{always} where" if roots else "exactly when", e.exists_if, at_rest),
    )
    yield "Eigenvalues", _eigenvalues(e, at_rest)
    if e.stability == "conditional":
        yield "Stability", _when("stable exactly when", e.stable_if, at_rest)
    else:
        yield "Stability", [say(equilibria.STABILITY[e.stability])]


def _eigenvalues(e: Equilibrium, notation: Notation) -> Iterator[Block]:
    short = [node for node in map(notation, e.eigenvalues) if width(node, _MOST) < _MOST / 4]
    others = len(e.state) - len(short)
    if short:
        yield say(*listed(short, ", "), f", and {others} with no short formula" * bool(others))


def _when(opening: str, condition: sp.Basic, notation: Notation) -> list[Block]:
    first, *rest = (clipped(node, _MOST) for node in conjuncts(condition, notation))
    return [say(opening + " ", first), *(say("and ", node) for node in rest)]
