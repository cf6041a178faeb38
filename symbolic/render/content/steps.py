"""The steps of a long-run proof in words and formulas. A lemma with no telling of its own is told by what it shows."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import sympy as sp

from symbolic.derivation.exposition.parts import Bracket, Shape, Step, is_floor
from symbolic.kernel.dynamics.lemmas import (
    Attracts,
    Ceiling,
    Falls,
    Follows,
    Invades,
    Lasts,
    Planar,
    PlanarLimit,
    Repels,
    Stays,
    Trap,
    Vanishes,
)
from symbolic.kernel.dynamics.limit_sets import CEILING, Lemma
from symbolic.render.content import equilibria
from symbolic.render.content.proofs import sentences
from symbolic.render.content.propositions import CERTIFIED, Propositions, Text, set_out
from symbolic.render.document import Display
from symbolic.render.maths import names, tree
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import ONE, ZERO, Node, of, relation
from symbolic.render.text import listed

_CONSTANT = 16
"""In ems, the widest constant of a differential inequality that is worth showing."""


class Teller:
    """Tells proofs one after another. A bound that one has shown, the next takes as known."""

    def __init__(self, notation: Notation, propositions: Propositions) -> None:
        self.propositions = propositions
        self.W, self.V, self.g, self.B = (
            names.name(next(names.unused(x, notation.taken))) for x in ("W U", "V L", "g h", "B D")
        )
        self.show = notation.but(symbols={**notation.symbols, CEILING.name: next(names.unused("M C", notation.taken))})
        self.known: list[Lemma | None] = []

    def proof(self, steps: Sequence[Step]) -> Text:
        routine = [step for step in steps if isinstance(step.lemma, Stays | Lasts)]
        new = [step for step in steps if step not in routine and step.lemma not in self.known]
        text: Text = []
        if len(routine) + len(new) < len(steps):
            text += ["Solutions stay positive, and obey the bounds above. "]
        elif any(isinstance(step.lemma, Lasts) for step in routine):
            text += ["No state grows or falls faster than exponentially, so solutions stay finite and positive. "]
        elif routine:
            text += ["No state falls faster than exponentially, so solutions stay positive. "]
        for _, group in groupby(new, _topic):
            first, *rest = group
            if isinstance(first.lemma, Vanishes):
                text += self._vanishing([step.lemma for step in (first, *rest) if isinstance(step.lemma, Vanishes)])
            elif (
                rest
                and len({is_floor(step.lemma.function) for step in (first, *rest) if isinstance(step.lemma, Ceiling)})
                == 2
            ):
                text += self._squeezed(first)
            else:
                text += [part for step in (first, *rest) for part in self.step(step)]
        return text

    def step(self, step: Step) -> Text:
        lemma = step.lemma
        if step.function:
            match lemma:
                case Trap(is_falling=True) | Falls() | Attracts() | None:
                    return self._falling(step)
                case Trap(rate=None):
                    level = relation(self._named(step), self.show(step.constants["level"]), ">")
                    return [*self._derivative(step, ","), "which is not positive where ", level, ". So it is bounded. "]
                case Trap() | Follows():
                    return self._compared(step, isinstance(lemma, Follows) and lemma.is_floor)
                case Ceiling(within=None) if step.rate:
                    return self._ceiling(step, is_floor(lemma.function))
                case Planar() | PlanarLimit():
                    return self._dulac(step)
        return self._invasion(step, lemma) if isinstance(lemma, Repels | Invades) else self._in_general(step)

    def _invasion(self, step: Step, lemma: Repels | Invades) -> Text:
        states = [*map(self.show.name, lemma.weights if isinstance(lemma, Repels) else lemma.states)]
        face = tree.joined([*states, ZERO], tree.sign("="))
        text: Text = ["Suppose that the limit set met the face ", face, ". "]
        if step.shows_within:
            text += ["That part of it would be invariant, and the following would hold on it. "]
            text += sentences(step.shows_within, self.show)
        if isinstance(lemma, Invades):
            theorem = self.propositions.cite("the Perron–Frobenius theorem")
            text += ["There the block of ", *listed(states), f" is unstable, so by {theorem} a weighted sum of them "]
        else:
            total = sp.Add(*(weight * sp.Symbol(state) for state, weight in lemma.weights.items()))
            text += ["Near that part, ", self.show(total), " "]
        return [*text, "grows, so the solution cannot approach it. Hence the limit set avoids this face. "]

    def _in_general(self, step: Step) -> Text:
        theorems = [*map(self.propositions.cite, step.lemma.theorems())] if step.lemma else []
        return [*sentences(step.shows, self.show), *(["This uses ", *listed(theorems), ". "] if theorems else [])]

    # Formulas

    def _sum(self, brackets: Iterable[Bracket]) -> Node:
        return tree.total(term for bracket in brackets if bracket.body != 0 for term in self._terms(bracket))

    def _terms(self, bracket: Bracket) -> list[tuple[bool, Node]]:
        weight, body = bracket.weight, self.show(bracket.body)
        if bracket.shape == Shape.VOLTERRA:
            body = of("row", self.g, tree.bracket(body))
        elif bracket.shape == Shape.MEAN or (bracket.body.is_Add and weight not in (1, -1)):
            body = tree.bracket(body)
        else:
            return tree.terms_of(self.show(weight * bracket.body))
        if weight == 1:
            return [(False, body)]
        ((is_negative, factor),) = (
            tree.terms_of(self.show(weight)) if not weight.is_Add else [(False, tree.bracket(self.show(weight)))]
        )
        return [(is_negative, tree.product([factor, body]))]

    def function(self, step: Step) -> Text:
        return [relation(self.V, self._sum(step.function)), *self._volterra(step)[:2]]

    def _is_state(self, step: Step) -> bool:
        return len(step.function) == 1 and self._sum(step.function).kind == "atom"

    def _named(self, step: Step) -> Node:
        return self._sum(step.function) if self._is_state(step) else self.W

    def _subject(self, step: Step) -> Text:
        if self._is_state(step):
            return ["We have "]
        return ["The function ", relation(self.W, self._sum(step.function)), *self._volterra(step), " has "]

    def _volterra(self, step: Step) -> Text:
        u = names.name(next(names.unused("u s w", self.show.taken)))
        formula = tree.total([(False, u), (True, ONE), (True, tree.applied("ln", u))])
        is_used = any(term.shape == Shape.VOLTERRA for term in step.function)
        return [", where ", relation(of("row", self.g, tree.bracket(u)), formula), ","] * is_used

    def _derivative(self, step: Step, end: str) -> Text:
        if not step.rate:
            return [*self._subject(step), f"a derivative{end} "]
        rate = relation(self.show.rate(self._named(step)), self._sum(step.rate))
        return [*self._subject(step), *set_out([rate], end)]

    # Lemmas

    def _compared(self, step: Step, is_floor: bool) -> Text:
        W, constants, order = self._named(step), step.constants, ">=" if is_floor else "<="
        principle = self.propositions.cite("the comparison principle")
        if any(width(self.show(value)) > _CONSTANT for value in constants.values()):
            linear = f"a derivative that is at {'least' if is_floor else 'most'} a linear function of "
            ending = f", {CERTIFIED}. By {principle}, this bounds it in the long run. "
            return [*self._subject(step), linear, W, ending]
        mark = sp.Symbol(W.text)
        show = self.show.but(states=(*self.show.states, W.text))
        bound = tree.terms_of(show(constants["gain"])) * (constants["gain"] != 0)
        bound += tree.terms_of(show(-constants["decay"] * mark)) * (constants["decay"] != 0)
        limit = tree.total(bound) if bound else ZERO
        if step.rate and all(bracket.shape == Shape.SIGNED for bracket in step.rate):
            losses = [term for bracket in step.rate if bracket.body != 0 for term in self._terms(bracket)]
            right = relation(tree.total([*bound, *losses]), limit, order) if losses else limit
            text = [*self._subject(step), *set_out([relation(show.rate(W), right)], ".")]
        else:
            side = "least" if is_floor else "most"
            text = [*self._derivative(step, ","), f"which is at {side} ", limit, f", {CERTIFIED}. "]
        if any(value.has(CEILING) for value in constants.values()):
            text += ["Here ", self.show(CEILING), " bounds the states that were dealt with before. "]
        is_driven = any(symbol.name in self.show.states for x in constants.values() for symbol in x.free_symbols)
        text += [f"By {principle}{' and what is known so far' * is_driven}, "]
        if "level" not in constants:
            return [*text, W, " is bounded. "]
        return [
            *text,
            relation(tree.applied("liminf" if is_floor else "limsup", W), show(constants["level"]), order),
            ". ",
        ]

    def _ceiling(self, step: Step, is_floor: bool) -> Text:
        W, level = self._named(step), self.show(step.constants["level"])
        words, beyond, limit, order = (
            ("positive", "<", "liminf", ">=") if is_floor else ("negative", ">", "limsup", "<=")
        )
        return [
            *self._derivative(step, "."),
            *(f"On the limit set this is {words} wherever ", relation(W, level, beyond)),
            f". By {self.propositions.cite('the fluctuation lemma')}, ",
            *(relation(tree.applied(limit, W), level, order), ". "),
        ]

    def _falling(self, step: Step) -> Text:
        opening = "On the limit set, consider" if isinstance(step.lemma, Attracts) else "Let"
        volterra = self._volterra(step)
        text: Text = [opening, Display([relation(self.V, self._sum(step.function))], end="," if volterra else ".")]
        text += ["where ", volterra[1], ". "] if volterra else []
        falls = relation(self.show.rate(self.V), ZERO, "<=")
        if not step.rate:
            return [*text, "Then ", falls, f", {CERTIFIED}. "] if step.lemma else text
        rate = relation(self.show.rate(self.V), self._sum(step.rate), "<=" if step.is_estimate else "=")
        is_starred = any(name.name.endswith("_star") for bracket in step.rate for name in bracket.body.free_symbols)
        text += ["By the equilibrium's equations," if is_starred else "Along solutions,", Display([rate])]
        shapes = {bracket.shape for bracket in step.rate}
        if Shape.MEAN in shapes and (step.lemma or Shape.PLAIN not in shapes):
            scope = "Taken with their weights, the fractions" if step.is_estimate else "The fractions in each bracket"
            text += [f"{scope} have product 1, so the inequality of arithmetic and geometric means applies. "]
        if Shape.PLAIN not in shapes:
            others = "The other terms are not positive either" if Shape.MEAN in shapes else "No term is positive"
            text += [f"{others}, so " if Shape.SIGNED in shapes else "Hence ", falls, ". "]
        elif step.lemma:
            text += ["That ", falls, f" is shown {CERTIFIED}. "]
        if isinstance(step.lemma, Falls):
            principle = self.propositions.cite("LaSalle's invariance principle")
            text += [f"By {principle}, every one of these terms is zero on the limit set. "]
        return [*text, *sentences(step.shows[-1:], self.show)] if isinstance(step.lemma, Attracts) else text

    def _squeezed(self, step: Step) -> Text:
        """A ceiling and a floor at one level."""
        W, level = self._named(step), self.show(step.constants["level"])
        return [
            *self._derivative(step, "."),
            *("On the limit set this is negative wherever ", relation(W, level, ">"), ", and positive wherever "),
            *(relation(W, level, "<"), f". By {self.propositions.cite('the fluctuation lemma')}, "),
            *(relation(W, level, "to"), ". "),
        ]

    def _vanishing(self, lemmas: list[Vanishes]) -> Text:
        found = [
            listed(self.show(equilibria.as_equation(function)) for function in lemma.functions) for lemma in lemmas
        ]
        text: Text = []
        if lemmas[0].falling is not None:
            principle = self.propositions.cite("LaSalle's invariance principle")
            text += [f"By {principle}, ", relation(self.show.rate(self.V), ZERO), " on the limit set, which needs "]
            text += [*found.pop(0), ". "]
        if found:
            text += ["The limit set is invariant, so whatever is constant on it has derivative zero there. This gives "]
            text += [*(part for k, phrase in enumerate(found) for part in (", then " * bool(k), *phrase)), ". "]
        return text

    def _dulac(self, step: Step) -> Text:
        is_reduced = isinstance(step.lemma, PlanarLimit) and len(self.show.states) > 2
        system: Text = ["On the limit set, two of the states obey a planar system. " * is_reduced]
        text = [*system, "Multiply the field by", Display([relation(self.B, self._sum(step.function))])]
        if step.rate:
            (rate,) = step.rate
            text += ["Its divergence is then ", self.B, " times ", *set_out([self.show(rate.body)], ",")]
            text += ["which has one sign" + f", {CERTIFIED}" * (rate.shape == Shape.PLAIN) + ". "]
        else:
            text += [f"Its divergence then has one sign, {CERTIFIED}. "]
        dulac, bendixson = map(self.propositions.cite, ("Dulac's criterion", "the Poincaré–Bendixson theorem"))
        return [*text, f"By {dulac} there is no cycle, and by {bendixson} the solution tends to the equilibrium. "]


def _topic(step: Step) -> object:
    """The same for neighbouring steps that are told together."""
    if isinstance(step.lemma, Ceiling) and step.rate:
        return step.function, step.constants["level"]
    return Vanishes if isinstance(step.lemma, Vanishes) else step
