"""The steps of a long-run proof: each function, and its derivative in a form whose sign can be seen."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic.derivation.exposition.glossary import Glossary
from symbolic.derivation.exposition.parts import Bracket, Location, Proof, Shape, Step, is_floor
from symbolic.derivation.exposition.scribe import Scribe
from symbolic.kernel.algebra.polynomials import UnableError, coefficients
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.lemmas import Attracts, Ceiling, Falls, Follows, Planar, PlanarLimit, Trap
from symbolic.kernel.dynamics.lemmas.dissipation import Dissipation
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun
from symbolic.kernel.evidence import Hints
from symbolic.kernel.kinds.longrun import Chain, begin
from symbolic.kernel.logic.formulas import has_sign
from symbolic.kernel.logic.needs import Need, Role
from symbolic.model.claim import Claim
from symbolic.model.paper import Paper
from symbolic.model.validation import STAR
from symbolic.search.short_forms.alphabet import Alphabet
from symbolic.search.short_forms.brackets import Grouping
from symbolic.search.short_forms.rewriting import Aim
from symbolic.search.short_forms.sizes import size

_LONGEST = 110
"""The size of a derivative beyond which it tells a reader nothing."""


class Narrator:
    """Tells what follows ``run``. ``location`` is that of its equilibrium, and ``condition`` is assumed."""

    def __init__(
        self, glossary: Glossary, run: LongRun, location: Location | None = None, condition: sp.Basic = sp.true
    ) -> None:
        self.glossary, self.run, self.site = glossary, run, run.moving
        resting = run.rest.coordinates if run.rest else {}
        self.centres = {sp.Symbol(x): sp.Symbol(x + STAR) if value else sp.S.Zero for x, value in resting.items()}
        zeros = {sp.Symbol(x + STAR): sp.S.Zero for x, value in resting.items() if not value}
        self.scribe = scribe = Scribe(glossary, self.site, fixed=zeros)
        self.checker, self.alphabet = scribe.checker, scribe.alphabet
        self.checker.given = run.given
        self.equations = [f for f in map(self._at_rest, glossary.field.values() if resting else ()) if f != 0]
        for equation in self.equations:
            scribe.rewriter.relate(self.alphabet.read_open(equation))
        for state, formula in location.coordinates.items() if location else ():
            scribe.relate(self.centres[state], self._at_rest(formula))
            if formula in glossary.constants:
                self.alphabet.letter(formula, self.checker.signs(formula))
        scribe.assume(condition.xreplace(self.centres))

    def _at_rest(self, formula: sp.Expr) -> sp.Expr:
        return self._opened(formula).xreplace(self.centres)

    def _opened(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace({name: self.checker.expanded(name) for name in self.glossary.moving})

    def _short(self, formula: sp.Expr, aim: Aim = Aim.SHORT) -> sp.Expr:
        return self.scribe.short(self.scribe.here(self.glossary.plain(formula)), aim=aim)

    def steps(self, lemmas: Sequence[Lemma], known: Sequence[Lemma | None] = ()) -> Iterator[Step]:
        """One for each lemma that is not ``known``."""
        run = self.run
        for lemma in lemmas:
            before, (run, needs) = run, run.extended(lemma)
            if lemma not in known:
                alone: Any = lemma
                own = _main(replace(alone, within=()).needs(before) if getattr(lemma, "within", None) else needs)
                yield self._step(Step(lemma, own, tuple(about for about in _main(needs) if about not in own)), lemma)

    def _step(self, step: Step, lemma: Lemma) -> Step:
        """A lemma that has no telling of its own, or whose formulas do not come out, is told by what it ``shows``."""
        with suppress(UnableError, ZeroDivisionError):
            values = {key: getattr(lemma, key, None) for key in ("rate", "supply", "gain", "decay", "level")}
            constants = {key: self._short(x) for key, x in values.items() if isinstance(x, sp.Expr)}
            step = self._told(replace(step, constants=constants), lemma)
        return step

    def _told(self, step: Step, lemma: Lemma) -> Step:
        match lemma:
            case Trap(is_falling=True):
                return self.falling(step, lemma.function)
            case Trap(rate=None):
                return self._plainly(step, lemma.function)
            case Trap():
                limit = {} if lemma.limit is None else {"level": self._short(lemma.limit)}
                constants = {"gain": step.constants["supply"], "decay": step.constants["rate"], **limit}
                return self._compared(replace(step, constants=constants), lemma.function, 1)
            case Follows():
                return self._compared(step, lemma.function, lemma.side)
            case Ceiling(within=None):
                side = -1 if is_floor(lemma.function) else 1
                return self._plainly(
                    replace(step, constants={"level": side * step.constants["level"]}), side * lemma.function
                )
            case Falls() | Attracts():
                return self.falling(step, lemma.function, lemma.dissipation)
            case Planar() if lemma.dulac is not None:
                return self._dulac(step, lemma.dulac, self.site.frame.model.field)
            case PlanarLimit():
                return self._dulac(step, lemma.dulac, lemma.system)
        return step

    # Comparison

    def _compared(self, step: Step, function: sp.Expr, side: int) -> Step:
        """The derivative is ``gain - decay*W`` and a rest whose sign can be seen, if that can be had."""
        plain = self.glossary.plain(function)
        bound = step.constants["gain"] - step.constants["decay"] * plain
        losses = self._as_squares(side * (bound - self.glossary.rate(plain)))
        if losses is None or not self._is_rate(bound - side * sp.Add(*losses), function):
            return self._plainly(step, function)
        rate = tuple(Bracket(sp.Integer(-side), loss, Shape.SIGNED) for loss in losses)
        return replace(step, function=self._function(function), rate=rate)

    def _as_squares(self, slack: sp.Expr) -> list[sp.Expr] | None:
        """Parts that are visibly not negative: the whole, or what is in one state alone and then the rest."""
        states = sorted(self.scribe.states_in(slack) & set(self.glossary.states), key=self.glossary.states.index)
        cores = [slack.xreplace({y: sp.S.Zero for y in states if y != x}) for x in states[:4] if len(states) > 1]
        for parts in ([slack], *([core, slack - core] for core in cores if not core.has(sp.nan, sp.zoo))):
            forms = [self.alphabet.read(self.scribe.short(part, aim=Aim.SIGNED)) for part in parts]
            if not any(self.alphabet.ring.signs(form) & NEGATIVE for form in forms):
                return [*map(self.alphabet.write, forms)]
        return None

    def _plainly(self, step: Step, function: sp.Expr) -> Step:
        rate = self._short(self.glossary.rate(self.glossary.plain(function)))
        is_told = size(rate) <= _LONGEST and self._is_rate(rate, function)
        return replace(step, function=self._function(function), rate=(Bracket(sp.S.One, rate),) * is_told)

    def _is_rate(self, formula: sp.Expr, function: sp.Expr) -> bool:
        return self.checker.is_zero(self.checker.read(formula) - self.site.rate(function), 1)

    # Lyapunov functions

    def falling(self, step: Step, function: sp.Expr, dissipation: Dissipation | None = None) -> Step:
        """With the derivative in brackets: as an identity if their signs show, or else as the lemma's estimate."""
        terms = self._function(function)
        step = replace(step, function=terms)
        whole = sp.Add(
            *(term.weight * (_volterra(term.body) if term.shape == Shape.VOLTERRA else term.body) for term in terms)
        )
        rate = self._opened(self.glossary.rate(whole))
        groups = Grouping(Alphabet(self.checker.signs), self.centres).best(rate, self.equations) if self.centres else []
        found = [self._bracket(*group) for group in groups]
        if not found or any(bracket.shape == Shape.PLAIN for bracket in found):
            single = self._bracket(rate, sp.S.One, False)
            found = found if found and single.shape == Shape.PLAIN else [single]
        brackets = tuple(bracket for bracket in found if bracket.weight != 0) or (
            Bracket(sp.S.One, sp.S.Zero, Shape.SIGNED),
        )
        total = sp.Add(*(bracket.weight * bracket.body for bracket in brackets))
        is_right = size(total) <= _LONGEST and self._is_rate(total, function)
        if (
            dissipation
            and not dissipation.is_empty
            and not (is_right and all(b.shape != Shape.PLAIN for b in brackets))
        ):
            return replace(step, rate=self._dissipated(dissipation), is_estimate=True)
        return replace(step, rate=brackets if is_right else ())

    def _bracket(self, weight: sp.Expr, body: sp.Expr, is_mean: bool) -> Bracket:
        if is_mean:
            weight = self.scribe.short(weight, aim=Aim.SIGNED)
            is_shown = self.scribe.shows_sign(weight) and self._never_positive(weight * body)
            return Bracket(weight, body, Shape.MEAN if is_shown else Shape.PLAIN)
        weight = self.scribe.short(weight, aim=Aim.SIGNED)
        body = self.scribe.short(body) if size(body) > _LONGEST / 4 else body
        is_shown = not self.alphabet.ring.signs(self.alphabet.read(weight * body)) & POSITIVE
        return Bracket(weight, body, Shape.SIGNED if is_shown else Shape.PLAIN)

    def _never_positive(self, formula: sp.Expr) -> bool:
        return self.checker.excludes(has_sign(self.site.ring, self.checker.read(formula), POSITIVE), 1)

    def _dissipated(self, dissipation: Dissipation) -> tuple[Bracket, ...]:
        """The lemma's own certificate, which the kernel has checked, with the means of one weight in one bracket."""
        bodies: dict[sp.Expr, sp.Expr] = {}
        for mean in dissipation.means:
            product = sp.Mul(*(self.scribe.here(x) ** k for x, k in zip(dissipation.ratios, mean.powers, strict=True)))
            number, weight = self._short(mean.weight, Aim.SIGNED).as_coeff_Mul()
            bodies[weight] = bodies.get(weight, sp.S.Zero) + number * (1 - product)
        losses = (Bracket(sp.S.NegativeOne, self._short(loss, Aim.SIGNED), Shape.SIGNED) for loss in dissipation.losses)
        return (*(Bracket(weight, body, Shape.MEAN) for weight, body in bodies.items() if weight != 0), *losses)

    def _function(self, function: sp.Expr) -> tuple[Bracket, ...]:
        """Term by term, with Volterra's recognised. A constant is left out, which changes no derivative."""
        left = self.scribe.here(self.glossary.plain(function))
        if left.has(sp.log):  # the paper may have a name of its own for a coordinate
            names, centres = left.free_symbols & self.glossary.constants.keys(), {*self.centres.values()} - {0}
            inside = {name for logarithm in left.atoms(sp.log) for name in logarithm.free_symbols & names}
            left = left.xreplace({name: x for name in inside for x in centres if self.checker.equal(name, x)})
        terms, moving = [], set(self.glossary.states)
        for logarithm in sorted(left.atoms(sp.log), key=self._place):
            argument, mark = logarithm.args[0], sp.Dummy()
            weight = -left.xreplace({logarithm: mark}).diff(mark)
            is_weight = weight.free_symbols.isdisjoint({*moving, mark}) and not weight.could_extract_minus_sign()
            if argument.free_symbols & moving and is_weight:
                ratio = argument / self.centres[argument] if self.centres.get(argument, 0) != 0 else argument
                terms.append(Bracket(self.scribe.short(weight, aim=Aim.SIGNED), ratio, Shape.VOLTERRA))
                left = left.xreplace({logarithm: sp.S.Zero}) - weight * (ratio - 1)
        value = self.alphabet.read(left)
        if terms and not self.scribe.letters(moving) & set(Ratio(value.den).variables()):
            for state in self.glossary.states:
                v = self.alphabet.letter(state).variables()[0]
                own = value - value.substituted(v, Ratio.of(0))
                terms += [Bracket(sp.S.One, self.scribe.short(self.alphabet.write(own)))] if own else []
                value = value - own
            left = self.alphabet.write(value) if self.scribe.letters(moving) & set(value.variables()) else sp.S.Zero
        terms += [Bracket(sp.S.One, self._term(term)) for term in sp.Add.make_args(left) if term != 0]
        return tuple(sorted((term for term in terms if term.body != 0), key=lambda term: self._place(term.body)))

    def _term(self, term: sp.Expr) -> sp.Expr:
        weight, body = term.as_independent(*self.glossary.states, as_Add=False)
        return self.scribe.short(weight) * body

    def _place(self, formula: sp.Expr) -> int:
        return next(
            (k for k, state in enumerate(self.glossary.states) if formula.has(state)), len(self.glossary.states)
        )

    # The plane

    def _dulac(self, step: Step, dulac: sp.Expr, system: Mapping[str, sp.Expr]) -> Step:
        plain, logarithm = self.glossary.plain, self.scribe.here(self.glossary.plain(dulac))
        parts = (
            self.glossary.partial(plain(f), sp.Symbol(x)) + self.glossary.partial(logarithm, sp.Symbol(x)) * plain(f)
            for x, f in system.items()
        )
        divergence = self._short(sp.Add(*parts), Aim.SIGNED)
        squared = None if self.scribe.shows_sign(divergence) else self._with_square(divergence)
        shape = Shape.SIGNED if squared is not None or self.scribe.shows_sign(divergence) else Shape.PLAIN
        divergence, site = divergence if squared is None else squared, self.site
        truth = sum(
            (site.partial(f, x) + site.partial(dulac, x) * site.read(f) for x, f in system.items()), Ratio.of(0)
        )
        is_told = size(divergence) <= _LONGEST and self.checker.is_zero(self.checker.read(divergence) - truth, 1)
        rate = (Bracket(sp.S.One, divergence, shape),) * is_told
        return replace(step, function=(Bracket(sp.S.One, self._exponential(logarithm)),), rate=rate)

    def _with_square(self, formula: sp.Expr) -> sp.Expr | None:
        """With the square completed in its numerator, if that is quadratic in a state and then shows its sign."""
        value = self.alphabet.read(formula)
        for state in self.glossary.states:
            x = self.alphabet.letter(state)
            parts = [Ratio(part) for part in coefficients(self.alphabet.ring.widen(value.num), x.variables()[0])]
            if len(parts) == 3 and self.alphabet.has_sign(parts[2]) and self.alphabet.has_sign(Ratio(value.den)):
                c, b, a = parts
                centre, rest, scale = (
                    self.scribe.short(self.alphabet.write(part), aim=Aim.SIGNED)
                    for part in (-b / (2 * a), c / a - b * b / (4 * a * a), a / Ratio(value.den))
                )
                if self.alphabet.ring.is_positive(self.alphabet.read(rest)):
                    return scale * ((state - centre) ** 2 + rest)
        return None

    def _exponential(self, logarithm: sp.Expr) -> sp.Expr:
        """As a product of powers, less constant factors."""
        powers, mark = [], sp.Dummy()
        for part in logarithm.atoms(sp.log):
            exponent = logarithm.xreplace({part: mark}).diff(mark)
            if not exponent.has(mark, *self.glossary.states):
                base = sp.factor(part.args[0]).as_independent(*self.glossary.states, as_Add=False)[1]
                powers += [(x, k * exponent) for x, k in base.as_powers_dict().items()]
                logarithm = logarithm.xreplace({part: sp.S.Zero})
        totals = {base: sum(k for other, k in powers if other == base) for base, _ in powers}
        return sp.Mul(*(base ** self.scribe.short(k) for base, k in totals.items()), sp.exp(logarithm))


def _main(needs: Iterable[Need]) -> tuple[str, ...]:
    return tuple(need.about for need in needs if need.role == Role.MAIN)


def _volterra(u: sp.Expr) -> sp.Expr:
    return u - 1 - sp.log(u)


def claim_proof(paper: Paper, claim: Claim, hints: Hints) -> Proof | None:
    """For a claim that a chain of lemmas proves, or that names a Lyapunov function."""
    case = Case(paper, claim, hints.values if isinstance(hints, Chain) else None)
    paper = copy.copy(paper)
    paper.definitions = paper.definitions_for(claim).formulas
    glossary = Glossary(paper, {sp.Symbol(name): value for name, value in case.frame.fixed.items()})
    narrator = Narrator(glossary, begin(case), condition=sp.And(*map(glossary.plain, claim.get("if", ()))))
    if isinstance(hints, Chain):
        steps = tuple(narrator.steps(hints.lemmas))
    elif claim.kind != "lyapunov":
        return None
    else:
        weights = {sp.Symbol(name): weight for name, weight in getattr(hints, "weights", {}).items()}
        steps = (narrator.falling(Step(Trap(())), claim["V"].xreplace(weights)),)
    names = {name: formula for name, formula in glossary.constants.items() if name not in glossary.own}
    return Proof(steps, names) if any(step.rate or step.shows for step in steps) else None
