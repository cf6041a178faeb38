"""An equilibrium's stability as a proposition, proved from its Jacobian and characteristic polynomial."""

from collections.abc import Callable, Sequence
from itertools import groupby

import sympy as sp

from symbolic.derivation.exposition.parts import Account, Part, Test
from symbolic.derivation.results import Equilibrium
from symbolic.render.content.equilibria import bounded, formulas, polynomial, stability_conditions
from symbolic.render.content.locations import fits_a_cell
from symbolic.render.content.propositions import CERTIFIED, Propositions, Text, are, joined, set_out
from symbolic.render.content.vocabulary import names_listed
from symbolic.render.document import Display
from symbolic.render.maths import tree
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import ZERO, Node, relation
from symbolic.render.text import listed

_OUTCOMES = {
    "stable": " is locally asymptotically stable wherever it exists. ",
    "unstable": " is unstable. ",
    "never stable": " is unstable. ",
    "nonhyperbolic": " has an eigenvalue on the imaginary axis, so it is not hyperbolic. ",
    "unstable or nonhyperbolic": " is unstable wherever it is hyperbolic. ",
}


class Spectrum:
    """``label`` gives the label of a display, by its topic."""

    def __init__(self, e: Equilibrium, account: Account, notation: Notation, label: Callable[[str], str]) -> None:
        self.e, self.account, self.label = e, account, label
        self.moving, self.show, self.name = notation, notation.but(at_rest=True), notation.label(e.name)

    @property
    def positive_eigenvalue(self) -> sp.Expr | None:
        """One that a reader can see to be positive."""
        growing = (p for p in self.account.parts if p.tests[0].holds is sp.false and p.tests[0].is_evident)
        return next((p.eigenvalue for p in growing if p.eigenvalue not in (None, 0)), None)

    def statement(self) -> Text:
        found = stability_conditions(self.account, self.show)
        when = set_out(found, ".", self.label("stable") * (not fits_a_cell(found)))
        name: Text = ["Within its level set, ", self.name] if self.e.follows else [self.name]
        if self.e.stability in _OUTCOMES:
            if found and self.account.fails_only_by_zeros:
                return [*name, " has the eigenvalue 0. Its others have negative real part exactly when ", *when]
            return [*name, _OUTCOMES[self.e.stability]]
        place = "Where it exists" + ", and within its level set" * bool(self.e.follows)
        is_constant = self.account.location.exists_if is sp.true and not self.account.location.roots
        text: Text = [
            *(name if is_constant else [f"{place}, ", self.name]),
            " is locally asymptotically stable if ",
            *when,
        ]
        if all(isinstance(condition, sp.Gt | sp.Lt) for condition in self.account.stable_if):
            text += [f"It is unstable if {'this inequality' if len(found) == 1 else 'one of these'} is reversed."]
        return text

    def proof(self, propositions: Propositions) -> Text:
        parts = self.account.parts
        if self.e.stability == "unstable":  # one reason is enough
            failing = (part for part in parts if any(test.holds is sp.false and test.value != 0 for test in part.tests))
            parts = tuple(sorted(failing, key=lambda part: len(part.states))[:1]) or parts
        text = self._within()
        if len({part.states for part in self.account.parts}) > 1:
            text += ["With its states reordered, the Jacobian at ", self.name, " is block triangular. "]
        text += self._eigenvalues([part for part in parts if len(part.states) == 1], "Its diagonal gives the ")
        for states, group in groupby((part for part in parts if len(part.states) > 1), lambda part: part.states):
            text += self._block(states, list(group), propositions)
        return [*text, "The claim follows."] if isinstance(text[-1], Display) else text

    def _within(self) -> Text:
        if not self.e.follows:
            return []
        fixed = names_listed(self.e.follows, self.moving)
        return ["The totals that are constant fix ", *fixed, ", so the Jacobian is taken for the other states alone. "]

    def _eigenvalues(self, parts: Sequence[Part], opening: str) -> Text:
        if not parts:
            return []
        values = [bounded(self.show(part.eigenvalue)) for part in parts for _ in range(part.multiplicity)]
        text: Text = [opening + "eigenvalue" + "s " * (len(values) > 1) + " " * (len(values) == 1)]
        if all(part.tests[0].holds is sp.true and part.tests[0].is_evident for part in parts):
            return [*text, *set_out(values, ","), f"which{are(values)} negative. "]
        text += set_out(values, ".")
        for place, part in enumerate(parts):
            test, subject = part.tests[0], _ordinal(place, parts)
            if test.holds in (sp.true, sp.false) and part.eigenvalue != 0:
                side = "negative" if test.holds is sp.true else "positive"
                is_told = not test.is_evident or test.holds is sp.false
                text += [f"{subject} is {side}{f', {CERTIFIED}' * (not test.is_evident)}. "] * is_told
            elif part.eigenvalue != 0:
                text += [f"{subject} is negative exactly when ", *self._when(test)]
        if any(part.tests[0].holds is sp.true and part.tests[0].is_evident for part in parts):
            text += ["The rest are visibly negative. "]
        return text

    def _when(self, test: Test) -> Text:
        found = [bounded(self.show(part)) for part in sp.And.make_args(test.holds)]
        if test.is_implied:
            return [*set_out(found, ","), "which follows from the other conditions. "]
        return set_out(found, ".")

    def _block(self, states: tuple[sp.Symbol, ...], parts: list[Part], propositions: Propositions) -> Text:
        is_whole = len({part.states for part in self.account.parts}) == 1
        subject: Text = (
            ["The Jacobian at ", self.name] if is_whole else ["The block of ", *names_listed(states, self.moving)]
        )
        if (number := parts[0].invasion) is not None:
            theorem = propositions.cite("the theorem of van den Driessche and Watmough")
            sides = (relation(self.show(number), tree.ONE, sign) for sign in "<>")
            return [
                *(*subject, " is the difference of the matrices that define "), self.show(number), f". By {theorem}, ",
                *("its eigenvalues have negative real part if ", next(sides), ", and one has positive real part if "),
                *(next(sides), ". "),
            ]  # fmt: skip
        text = [*subject, " is", *self._matrix(states)] if states in self.account.blocks else []
        if parts[0].by_minors:
            criterion = propositions.cite("the M-matrix criterion")
            opening = f"No entry off its diagonal is negative. By {criterion}, it is stable exactly when the leading "
            return [
                *text,
                opening + "principal minors of its negative, suitably ordered, satisfy ",
                *self._tests(parts[0]),
            ]
        text += ["Its characteristic polynomial is "] if text else [*subject, " has the characteristic polynomial "]
        text += self._polynomial(parts)
        linear = [part for part in parts if part.eigenvalue is not None]
        text += self._eigenvalues(linear, "The linear factors give the " if len(linear) > 1 else "It has the ")
        for part in (part for part in parts if part.eigenvalue is None):
            text += [f"By {propositions.cite('the Routh–Hurwitz criterion')}, the roots"]
            text += [" of the factor with ", self.show(next(iter(part.coefficients)))] if len(parts) > 1 else []
            text += [" have negative real part exactly when ", *self._tests(part)]
        return text

    def blocks_alone(self) -> Text:
        text: Text = []
        for states in self.account.blocks:
            text += [
                "At ",
                self.name,
                ", the block of ",
                *names_listed(states, self.moving),
                " is",
                *self._matrix(states),
            ]
        return text

    def polynomials_alone(self, with_entries: bool) -> Text:
        text: Text = []
        polynomials = [part for part in self.account.parts if not (part.invasion or part.by_minors)]
        for states, group in groupby(polynomials, lambda part: part.states):
            text += ["At ", self.name, ", the block of ", *names_listed(states, self.moving), " has the polynomial "]
            text += self._polynomial(list(group))
        if with_entries and self.account.entries:
            text += ["Here", Display(formulas(self.account.entries, self.show))]
        return text

    def _matrix(self, states: tuple[sp.Symbol, ...]) -> Text:
        block = self.account.blocks[states]
        entries = {name: value for name, value in self.account.entries.items() if name in block.free_symbols}
        label = self._numbered("jacobian", states)
        text: Text = [Display([self.show(block)], label, "," if entries else ".")]
        return [*text, "where", Display(formulas(entries, self.show))] if entries else text

    def _numbered(self, topic: str, states: tuple[sp.Symbol, ...]) -> str:
        place = list(
            dict.fromkeys(part.states for part in self.account.parts if not part.invasion and len(part.states) > 1)
        )
        return self.label(topic + (str(place.index(states) + 1) if place.index(states) else ""))

    def _polynomial(self, parts: Sequence[Part]) -> Text:
        coefficients = {name: value for part in parts for name, value in part.coefficients.items()}
        known = {name: value for name, value in coefficients.items() if value is not None}
        text: Text = [polynomial(parts, self.show)]
        if known:
            return [*text, ", with", Display(formulas(known, self.show), self._numbered("polynomial", parts[0].states))]
        if coefficients:
            k = sp.Symbol("k" if "k" not in self.show.taken else "j")
            general = self.show(sp.Symbol(f"{next(iter(coefficients)).name[:-1]}_{k}"))
            text += [
                ", where ",
                general,
                " is the sum of the principal minors of order ",
                self.show(k),
                " of its negative",
            ]
        return [*text, ". "]

    def _tests(self, part: Part) -> Text:
        text = set_out([self._asked(test) for test in part.tests], ".")
        seen = [
            test for test in part.tests if test.holds is sp.true and test.is_evident and not self._is_new(test, part)
        ]
        if seen:
            text += ["Here ", *listed(self.show(test.quantity) for test in seen), f"{are(seen)} visibly positive. "]
        for test in (test for test in part.tests if test not in seen):
            text += self._test(test, part)
        unseen = [self.show(test.quantity) for test in part.tests if test.holds is sp.true and not test.is_evident]
        if unseen:
            text += ["That ", *listed(unseen), f"{are(unseen)} positive is shown {CERTIFIED}. "]
        return text

    def _asked(self, test: Test) -> Node:
        return relation(self.show(test.quantity), ZERO, ">")

    def _is_new(self, test: Test, part: Part) -> bool:
        """Whether it has a value that has not been displayed as a coefficient."""
        return test.value is not None and test.quantity not in part.coefficients

    def _test(self, test: Test, part: Part) -> Text:
        text: Text = []
        if self._is_new(test, part):
            value = self.show(test.value)
            value = relation(value, ZERO, ">") if test.holds is sp.true and test.is_evident else value
            text += ["We have ", *set_out([relation(self.show(test.quantity), value)], ".")]
        if test.holds is sp.false:
            return [
                *text,
                "So ",
                self._asked(test),
                f" never holds{f', {CERTIFIED}' * (not test.is_evident and test.value != 0)}. ",
            ]
        if test.holds is sp.true:
            return text
        if test.holds == sp.Gt(test.quantity, 0, evaluate=False):
            return [*text, self._asked(test), " follows from the other conditions. "] if test.is_implied else text
        return [*text, "Now ", self._asked(test), " exactly when ", *self._when(test)]


def _ordinal(place: int, parts: Sequence[Part]) -> str:
    if len(parts) == 1:
        return "It"
    place = sum(part.multiplicity for part in parts[:place])
    words = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
    return f"The {words[place]}" if place < len(words) else f"Number {place + 1}"


def unstable_at_sight(spectra: Sequence[Spectrum]) -> tuple[Text, Text]:
    """One proposition for several equilibria, and its proof."""
    statement: Text = [*listed(s.name for s in spectra), f"{are(spectra)} unstable."]
    found = joined([s.show(s.positive_eigenvalue), " at ", s.name] for s in spectra)
    return statement, ["The Jacobian has the positive eigenvalue ", *found, "."]
