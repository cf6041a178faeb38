"""Where an equilibrium is and when it exists, with the proof, and its reproduction numbers."""

from collections.abc import Callable, Iterator

import sympy as sp

from symbolic.derivation.exposition.parts import Account, Invasion
from symbolic.derivation.results import Equilibrium
from symbolic.model.formulas import name_of
from symbolic.render.content.equilibria import conditions, equations, formulas
from symbolic.render.content.propositions import Propositions, Text, joined, set_out
from symbolic.render.content.vocabulary import names_listed
from symbolic.render.document import Block, Display, Inline, Paragraph, flow
from symbolic.render.maths import names, tree
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import ZERO, Node, relation

_POINT = 18


class Whereabouts:
    """``label`` gives the label of a display, by its topic."""

    def __init__(self, e: Equilibrium, account: Account, notation: Notation, label: Callable[[str], str]) -> None:
        self.e, self.account, self.location, self.label = e, account, account.location, label
        self.moving, self.show, self.name = notation, notation.but(at_rest=True), notation.label(e.name)

    def blocks(self, propositions: Propositions) -> Iterator[Block]:
        location = self.location
        if location.exists_if is sp.true and not location.roots:
            first, *rest = flow(self._statement())
            yield from (Paragraph(first.prose, stands_apart=True), *rest) if isinstance(first, Paragraph) else ()
        else:
            yield from propositions.state(self._statement(), self._proof())

    def _outline(self) -> Node:
        return relation(self.name, tree.vector(self.show(s) if x != 0 else ZERO for s, x in self.e.state.items()))

    def _statement(self) -> Text:
        location, show = self.location, self.show
        if location.roots:
            return self._by_roots()
        values = [location.coordinates.get(state, x) for state, x in self.e.state.items()]
        point = relation(self.name, tree.vector(map(show, values)))
        is_whole = width(point) < _POINT and not any(x.free_symbols & {*self.e.nonzero} for x in values)
        text: Text = ["The equilibrium ", point if is_whole else self._outline()]
        text += [", in which ", *names_listed(self.e.free, show), " may vary,"] if self.e.free else []
        text += self._existence(" always exists. ", " exists exactly when ")
        if is_whole or not location.coordinates:
            return text
        return [*text, "It has", Display(formulas(location.coordinates, show), self.label("point"))]

    def _existence(self, always: str, when: str) -> Text:
        if self.location.exists_if is sp.true:
            return [always]
        found = conditions(self.location.exists_if, self.show)
        return [when, *set_out(found, ".", self.label("exists") * (not fits_a_cell(found)))]

    def _by_roots(self) -> Text:
        location, show = self.location, self.show
        roots, is_one = names_listed(location.roots, show), location.is_unique or location.root is not None
        if is_one:
            text: Text = ["The equilibrium ", self._outline()]
            text += self._existence(" always exists. ", " exists exactly when ")
            text += ["It is unique, and ", *roots, " is the positive root of"] if location.is_unique else []
            text += [] if location.is_unique else ["There ", *roots, " is a root of"]
        else:
            text = ["The equilibria ", self._outline(), " are given by the solutions ", *roots, " of"]
        more = bool(location.coefficients or location.root is not None or location.coordinates)
        text += [Display(equations(location, show), self.label("root1"), "," if more else ".")]
        if location.coefficients:
            is_last = location.root is None and not location.coordinates
            text += ["where ", *set_out(formulas(location.coefficients, show), "." if is_last else ",")]
        found = {} if location.root is None else {location.roots[0]: location.root}
        if found := found | location.coordinates:
            opening = "so that " if location.root is not None else "with "
            text += [opening, *set_out(formulas(found, show), ".", self.label("point") * (len(found) > 1))]
        if not is_one:
            text += [
                "A solution counts if it is positive"
                if not {*location.roots} <= {*self.e.nonzero}
                else "A solution counts if it lies in the state space",
                *self._existence(". ", " and "),
            ]
        return text

    def _proof(self) -> Text:
        location, show = self.location, self.show
        steps: list[list[Inline]] = [
            [show(state), " from the equation for ", self.moving(source)] for state, source in location.sources.items()
        ]
        others = [state for state in location.coordinates if state not in location.sources]
        if not set(location.roots) <= set(self.e.nonzero):
            force = show(location.roots[0])
            text: Text = ["For a fixed ", force, " the equations are linear, and give the coordinates. "]
            return [*text, "With these, the definition of ", force, " becomes its equation. ", *self._counting()]
        text = ["Set the derivatives to zero", *([", and take ", *joined(steps)] if steps else []), ". "]
        text += ["Eliminating the other states gives ", *names_listed(others, show), ". "] if others else []
        if location.roots:
            spent = {*location.sources.values()}
            left = [state for state in self.e.nonzero if state not in spent]
            is_known = len(left) == len(location.roots)
            subject: Text = ["The equation" + "s" * (len(left) > 1), " for ", *names_listed(left, self.moving)]
            text += subject if is_known else ["What remains"]
            verb = "give" if is_known and len(left) > 1 else "gives"
            text += [f" {verb} the condition on ", *names_listed(location.roots, show), ". "]
        return [*text, *self._counting()]

    def _counting(self) -> Text:
        location, text = self.location, Text()
        if location.is_unique:
            text += [
                "Its leading coefficient is positive, and the signs of its coefficients change once if the constant "
                "term is negative"
                + (", as it is. " if location.exists_if is sp.true else ", and otherwise not at all. "),
                "Descartes' rule of signs counts the positive roots",
                ", and the other coordinates are then positive." if location.coordinates else ".",
            ]
        elif location.exists_if is not sp.true:
            text += [
                "The point lies in the state space, with these states not zero, exactly under the stated condition."
            ]
        return text


def fits_a_cell(found: list[Node]) -> bool:
    return max(map(width, found), default=0) < 10.5 and len(found) < 4


def reproduction(name: Node, invasion: Invasion, notation: Notation, label: str = "") -> Text:
    """How the number is found, at the equilibrium of this name."""
    show, number = notation.but(at_rest=True), notation(invasion.name)
    infected = names_listed([*map(name_of, invasion.infected)], notation)
    value = set_out([relation(number, show(invasion.value))], ".", label)
    if len(invasion.infected) == 1:
        rates: Text = [" is gained at the rate ", show(invasion.F[0]), " and lost at the rate ", show(invasion.V[0])]
        return ["At ", name, ", per capita, ", *infected, *rates, ". Their ratio is its invasion number", *value]
    F, V = names.bold("F"), names.bold("V")
    inverse = tree.product([F, tree.of("power", V, show(sp.Integer(-1)))])
    return [
        *("At ", name, ", take ", *infected, " as the infected states. "),
        "The new infections and the transitions have the matrices",
        Display([relation(F, show(invasion.F)), relation(V, show(invasion.V))], end=","),
        *("and ", inverse, " has the spectral radius", *value),
    ]
