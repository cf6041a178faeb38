"""Ways to count the equilibria of a name, and parameter values at which their number may be out of range."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import sympy as sp
from flint import fmpq

from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import ANY
from symbolic.kernel.algebra.translation import sympy_rational
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.counting import closed_forms
from symbolic.kernel.dynamics.counting.bounds import Construction, at_least, at_most
from symbolic.kernel.dynamics.counting.intermediate_value import sign_change
from symbolic.kernel.dynamics.counting.named import placed, several
from symbolic.kernel.kinds import exists
from symbolic.kernel.kinds.exists import Counted
from symbolic.kernel.logic.formulas import TRUE, Formula, Sign, both, negation
from symbolic.kernel.logic.needs import Need
from symbolic.search import oracle
from symbolic.search.equilibria.constructions import Constructions

_PLAINLY, _SOLVED = Construction(), Construction(solved=True)
Values = Mapping[str, sp.Rational]
Needs = Callable[[Case, Construction], list[Need]]


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    least, most = exists.range_of(case)
    is_promised, has_converse = exists.is_promised(case), exists.has_converse(case)
    if level == 0:
        yield Candidate("empty")
        if most is not None and not case.free_symbols:
            yield from _by_solving(case)
        if has_converse:
            yield from [Candidate("unnecessary"), *[Candidate("never")] * bool(least)]
        if is_promised and most is not None:
            yield Candidate("two")
        if not is_promised and least:
            yield from [Candidate("direct"), Candidate("empty", exists.Exclusion(excluded=True))]
        elif not case.free_symbols or not (least or has_converse):
            yield from [Candidate("direct"), *[Candidate("absent")] * bool(least)]
    if level < 3:
        counter = _Counter(case, level)
        if case.free_symbols:
            yield from counter.refutations()
        if level or case.free_symbols:
            yield from counter.proofs()


def _by_solving(case: Case) -> Iterator[Candidate]:
    if exists.has_converse(case):
        yield Candidate("direct", replace(_SOLVED, too_few=_SOLVED))
        yield Candidate("direct", replace(_SOLVED, too_many=_SOLVED))
        yield Candidate("unnecessary", Counted(how=_SOLVED))
    else:
        yield Candidate("direct", _SOLVED)
    yield Candidate("absent", Counted(how=_SOLVED))


def sampled(case: Case, formula: Formula, seeds: range, level: int) -> Iterator[dict[str, sp.Rational]]:
    """Different parameter values at which ``formula`` can be true."""
    # Naming every symbol makes the search vary those that the formula leaves alone.
    formula = both(formula, *(Sign(case.frame.parameters[name].num, ANY) for name in case.free_symbols))
    for seed in seeds:
        point = oracle.example(case.ring, formula, level, seed, tidy=seed == 0)
        if point is None:
            return
        values = {name: point.at(case.frame.parameters[name]) for name in case.free_symbols}
        if all(isinstance(value, fmpq) for value in values.values()):
            yield {name: sympy_rational(value) for name, value in values.items()}


def explicit_points(case: Case) -> list[dict[str, sp.Expr]]:
    """Formulas in the parameters that may give the claim's equilibrium."""
    return Constructions(case).points


class _Counter:
    def __init__(self, case: Case, level: int) -> None:
        self.case, self.level = case, level
        self.least, self.most = exists.range_of(case)
        self._found = cache(partial(Constructions, case))
        self._seeds = range(2) if level == 0 else range(8 * level - 8, 8 * level)

    def refutations(self) -> Iterator[Candidate]:
        case, least = self.case, self.least
        if exists.is_promised(case) and least:
            given = exists.sufficient(case)
            yield from self._at_samples("absent", given, least > 1)
            if (site := self._found(least).site).regular is not TRUE:
                # The equilibrium is lost where the field has no value at it.
                yield from self._at_samples("absent", both(given, negation(site.regular)), least > 1)
            yield from self._at_samples("absent", both(given, self._constructions_fail(least)), least > 1)
        if exists.has_converse(case) and self.most is not None and self.level == 1:
            site, premise = case.setting() if least else (case.nowhere, case.given(case.nowhere))
            failing = both(premise, exists.necessary(case, site).fails)
            if least > 1:
                failing = both(failing, several(case, least, [site])[1])
            yield from self._at_samples("unnecessary", failing, True)
            # The number is most often in range by accident where two equilibria meet, or one reaches a face.
            yield from self._at_samples("unnecessary", both(failing, self._constructions_fail(self.most + 1)), True)

    def _at_samples(self, rule: str, formula: Formula, is_count: bool) -> Iterator[Candidate]:
        for values in sampled(self.case, formula, self._seeds, self.level):
            yield Candidate(rule, Counted(values, self._way_at(values) if is_count else _PLAINLY))

    def _way_at(self, values: Values) -> Construction:
        try:
            at_most(self.case.fresh(values), TRUE, 0, _SOLVED)
        except UnableError:
            return _PLAINLY
        return _SOLVED

    def _constructions_fail(self, least: int) -> Formula:
        """Parameters at which every construction fails are the likeliest to have too few equilibria."""
        case, found = self.case, self._found(least)
        inside = [placed(case, point, case.nowhere)[0] for point in found.points]
        too_few_points = negation(closed_forms.enough(case, found.points, inside, least))
        return both(too_few_points, *(negation(sign_change(case, root)) for root in found.roots))

    def proofs(self) -> Iterator[Candidate]:
        case, least, most = self.case, self.least, self.most
        if exists.is_promised(case) and least == 1 and self.level == 0:
            yield from (Candidate("direct", way) for way in self._from_below(1))
        if most is None and not exists.has_converse(case):
            return
        below, above, converse = _PLAINLY, _PLAINLY, _PLAINLY
        with suppress(UnableError):
            if exists.is_promised(case) and least:
                below = self._best(self._from_below(least), _promise_from_below)
            if exists.is_promised(case) and most is not None:
                above = self._best(self._from_above(most), _promise_from_above)
            if exists.has_converse(case):
                converse = self._best(self._converses(), exists.converse)
            chosen = replace(below, descartes=above.descartes, rolle=above.rolle)
            yield Candidate("direct", replace(chosen, too_few=converse.too_few, too_many=converse.too_many))

    def _from_below(self, least: int) -> Iterator[Construction]:
        found = self._found(least)
        if not self.case.free_symbols:
            yield _PLAINLY
        if len(found.points) >= least:
            yield Construction(found.points, found.is_piecewise)
        yield from (Construction(root=root) for root in found.roots)

    def _from_above(self, most: int) -> Iterator[Construction]:
        found = self._found(max(self.least, 1))
        if most <= 1:
            yield _PLAINLY
        yield from (Construction(descartes=polynomial) for polynomial in found.polynomials)
        for equation in found.equations if most else ():
            for side in (1, -1):
                yield Construction(rolle=replace(equation, function=side * equation.function))
        if most > 1:
            yield _PLAINLY

    def _converses(self) -> Iterator[Construction]:
        if self.least == 1:
            yield _PLAINLY
        if self.least:
            ways = (way for way in self._from_above(self.least - 1) if self.least > 1 or way != _PLAINLY)
            yield from (Construction(too_few=way) for way in ways)
        if self.most is not None:
            yield from (Construction(too_many=way) for way in self._from_below(self.most + 1))
        if self.least > 1:
            yield _PLAINLY

    def _best(self, ways: Iterator[Construction], needs: Needs) -> Construction:
        """The first way whose needs are met with the least effort, or else the first that is not seen to fail."""
        hopeful = list(ways)
        for effort in range(min(self.level, 1) + 1):
            tried, hopeful = hopeful[: 24 if effort == 0 else 4], []
            for way in tried:
                outcome = _outcome(self.case.fresh(), needs, way, effort)
                if outcome:
                    return way
                hopeful += [way] * (outcome is None)
        if not hopeful:
            raise UnableError("no way to count the equilibria serves")
        return hopeful[0]


def _promise_from_below(case: Case, way: Construction) -> list[Need]:
    return at_least(case, exists.sufficient(case), exists.range_of(case).least, way)


def _promise_from_above(case: Case, way: Construction) -> list[Need]:
    return at_most(case, exists.sufficient(case), exists.range_of(case).most, way)


def _outcome(case: Case, needs: Needs, way: Construction, effort: int) -> bool | None:
    """Whether the needs are all met, or one is seen to fail. ``None`` if one stays open."""
    try:
        built = needs(case, way)
        claims = [need.formula for need in built if not need.is_witness]
        # Sampling is cheap, so every need gets it before any gets a proof.
        if any(oracle.example(case.ring, formula) for formula in claims):
            return False
        for formula in claims:
            answer = oracle.settle(case.ring, formula, effort)
            if answer is not True:
                return None if answer is False else False
    except UnableError:
        return False
    return True
