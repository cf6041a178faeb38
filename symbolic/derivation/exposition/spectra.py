"""The spectrum at an equilibrium: coefficients through named entries, and conditions through named coefficients."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import sympy as sp

from symbolic.derivation.exposition.parts import Invasion, Names, Part, Test
from symbolic.derivation.exposition.plain import free_letters, hurwitz_quantities, is_positive, parts_of, within
from symbolic.derivation.exposition.scribe import Scribe, is_manageable
from symbolic.derivation.results import Criterion, Equilibrium, Factor
from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.search.short_forms.rewriting import LONGEST, Aim
from symbolic.search.short_forms.sizes import size
from symbolic.search.writer import Writer

_ENTRY, _CONDITION, _VALUE, _COEFFICIENTS, _MINORS = 7, 26, 60, 70, 220
"""The sizes up to which these are written out."""


def jacobian_at(scribe: Scribe, general: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """A diagonal entry less the state's growth rate per capita, which is zero, is often the shorter."""
    states, site = scribe.glossary.states, scribe.checker.site

    def entry(i: int, j: int) -> sp.Expr:
        if not site.jacobian[i][j]:
            return sp.S.Zero
        rate = scribe.glossary.field[states[i]]
        forms = [general[i, j], scribe.glossary.partial(rate, states[j])]
        forms += [forms[1] - rate / states[i]] * (i == j and bool(site.coordinates[states[i].name]))
        forms = [*filter(is_manageable, map(scribe.here, forms))]
        if (
            not forms or not scribe.checker.expanded(forms[0]).is_rational_function()
        ):  # the kernel may have settled a kink or a power
            forms.append(scribe.here(Writer(site.ring)(site.jacobian[i][j])))
        return scribe.short(*forms, aim=Aim.SIGNED)

    return sp.ImmutableMatrix(len(states), len(states), entry)


def _restricted(scribe: Scribe, jacobian: sp.ImmutableMatrix, follows: Names) -> sp.ImmutableMatrix:
    """The Jacobian within a level set. The rows and columns of the states that it fixes are left in, and not used."""
    states = scribe.glossary.states
    directions = sp.Matrix([follows.get(state, state) for state in states]).jacobian(states)
    return sp.ImmutableMatrix(jacobian * directions).applyfunc(lambda entry: scribe.short(entry, aim=Aim.SIGNED))


class Spectrum:
    def __init__(self, scribe: Scribe, e: Equilibrium, jacobian: sp.ImmutableMatrix) -> None:
        self.scribe, self.alphabet, self.e = scribe, scribe.alphabet, e
        self.jacobian = _restricted(scribe, jacobian, e.follows) if e.follows else jacobian
        self.blocks: dict[tuple[sp.Symbol, ...], sp.ImmutableMatrix] = {}
        self.entries: Names = {}
        self.thresholds: dict[sp.Basic, sp.Basic] = {}
        """For each inequality among the derivation's criteria, one whose margin has the same sign."""
        self._first_forms: dict[sp.Expr, sp.Expr] = {}
        """For a coefficient, its form in the Jacobian's own entries, in which terms of a determinant cancel."""
        self._letter = next(free_letters("a j", scribe.glossary.taken))

    def parts(self, invasions: Sequence[Invasion]) -> Iterator[Part]:
        pairs = list(zip(within(self.e), parts_of(self.e, self.scribe.glossary.taken), strict=True))
        for invasion in invasions:
            own = [pair for pair in pairs if set(pair[0].states) <= set(invasion.infected)]
            if len(invasion.infected) > 1 and {x for factor, _ in own for x in factor.states} == set(invasion.infected):
                yield self._by_generations(invasion, own)
                pairs = [pair for pair in pairs if pair not in own]
        for states, group in groupby(pairs, lambda pair: pair[0].states):
            number = next((invasion.name for invasion in invasions if invasion.infected == states), None)
            yield from (self._by_number(part, number) for part in self._of_block(states, list(group)))

    def _by_number(self, part: Part, number: sp.Symbol | None) -> Part:
        """One state's eigenvalue is negative exactly when its invasion number is below 1."""
        if number is None or (test := part.tests[0]).holds in (sp.true, sp.false):
            return part
        holds = sp.Lt(number, 1, evaluate=False)
        self.thresholds = {old: holds if new == test.holds else new for old, new in self.thresholds.items()}
        return replace(part, tests=(replace(test, holds=holds),))

    def _by_generations(self, invasion: Invasion, own: list[tuple[Factor, Part]]) -> Part:
        tests = [test for _, part in own for test in part.tests]
        holds = sp.Lt(invasion.name, 1, evaluate=False)
        conditions = [c.holds for factor, _ in own for c in factor.criteria if c.holds is not sp.true]
        if len(conditions) == 1:
            self.thresholds[conditions[0]] = holds
        if all(test.holds is sp.true for test in tests) or any(test.holds is sp.false for test in tests):
            holds = sp.And(*(test.holds for test in tests))
        test = Test(1 - invasion.name, holds, is_implied=all(test.is_implied for test in tests))
        return Part(invasion.infected, (test,), invasion=invasion.name)

    def _of_block(self, states: tuple[sp.Symbol, ...], pairs: list[tuple[Factor, Part]]) -> list[Part]:
        indices = [self.scribe.glossary.states.index(state) for state in states]
        block = self.jacobian.extract(indices, indices)
        if len(states) == 1:
            return [self._judged(pairs[0][0], pairs[0][1], [-block[0]])]
        self.blocks[states] = block
        if pairs[0][1].by_minors:
            return [self._judged(*pairs[0], [])]
        if len(pairs) == 1 and pairs[0][0].multiplicity == 1:
            found = [self._coefficients(block)]
        else:
            found = [[self.scribe.short(c, aim=Aim.SIGNED) for c in factor.coefficients] for factor, _ in pairs]
        if all(values and sum(map(size, values)) <= _COEFFICIENTS for values in found):
            return [self._judged(*pair, values) for pair, values in zip(pairs, found, strict=True)]
        return [self._by_entries(states, indices, pairs)]

    def _coefficients(self, block: sp.ImmutableMatrix) -> list[sp.Expr]:
        """None, unless they may be short."""
        if block.rows > 5 or sum(map(size, block)) > _COEFFICIENTS:
            return []
        monic = [Ratio.of(c) for c in matrices.charpoly([[*map(self.alphabet.read, row)] for row in block.tolist()])]
        if sum(map(len, monic)) > _COEFFICIENTS:
            return []
        forms = [self.alphabet.write(c) for c in monic]
        found = [self.scribe.short(form, aim=Aim.SIGNED) for form in forms]
        self._first_forms |= dict(zip(found, forms, strict=True))
        return found

    def _by_entries(self, states: tuple[sp.Symbol, ...], indices: list[int], pairs: list[tuple[Factor, Part]]) -> Part:
        """The whole block's polynomial, in names for its entries."""
        block = self.blocks[states].as_mutable()
        for i, row in enumerate(indices):
            for j, column in enumerate(indices):
                if size(block[i, j]) > 1.5:
                    name = sp.Symbol(f"{self._letter}{row + 1}{'_' * (self.jacobian.rows > 9)}{column + 1}")
                    sign = -1 if block[i, j].could_extract_minus_sign() and self.scribe.shows_sign(block[i, j]) else 1
                    name = next((x for x, value in self.entries.items() if value == sign * block[i, j]), name)
                    self.entries[name] = self.scribe.names[name] = sign * block[i, j]
                    block[i, j] = sign * name
        self.blocks[states] = sp.ImmutableMatrix(block)
        values: Sequence[sp.Expr | None] = [None] * len(states)
        if len(states) <= 6:
            monic = matrices.charpoly([[*map(self.alphabet.read, row)] for row in block.tolist()])
            found = [self.alphabet.write(Ratio.of(c)) for c in monic if len(Ratio.of(c)) <= LONGEST]
            values = found if len(found) == len(monic) and sum(map(size, found)) <= _MINORS else values
        factor, part = max(pairs, key=lambda pair: len(pair[0].coefficients))
        if len(factor.coefficients) == len(states):
            return self._judged(factor, part, values)
        letter = next(iter(part.coefficients), sp.Symbol("c1")).name[:-1]
        names = [sp.Symbol(f"{letter}{k + 1}") for k in range(len(states))]
        always = all(test.holds is sp.true for _, other in pairs for test in other.tests)
        tests = tuple(Test(q, sp.true if always else is_positive(q)) for q in hurwitz_quantities(names).values())
        return Part(states, tests, coefficients=dict(zip(names, values, strict=True)))

    def _judged(self, factor: Factor, part: Part, values: Sequence[sp.Expr | None]) -> Part:
        """``values`` are the factor's coefficients."""
        if part.eigenvalue is not None and values[0] is not None:
            eigenvalue = self.scribe.short(-values[0], aim=Aim.SIGNED)
            part = replace(part, eigenvalue=eigenvalue, tests=(replace(part.tests[0], quantity=-eigenvalue),))
        elif values:
            part = replace(part, coefficients=dict(zip(part.coefficients, values, strict=True)))
        criteria: Sequence[Criterion | None] = factor.criteria or [None] * len(part.tests)
        return replace(part, tests=tuple(self._test(part, *pair) for pair in zip(part.tests, criteria, strict=True)))

    def _test(self, part: Part, test: Test, criterion: Criterion | None) -> Test:
        value = self._value(part, test, criterion) if test.value is None else test.value
        if test.holds in (sp.true, sp.false):
            return replace(test, value=value, is_evident=value is not None and self.scribe.shows_sign(value))
        forms = [] if value is None else [self.scribe.condition(is_positive(value))]
        if criterion and not criterion.value.has(sp.Determinant) and (not forms or size(forms[0]) > _ENTRY):
            forms.append(self.scribe.condition(criterion.holds))
        holds = min(forms, key=size, default=None)
        holds = holds if holds is None else self._in_parameters(holds)
        most = _ENTRY if holds is not None and holds.free_symbols & self.entries.keys() else _CONDITION
        if holds is None or (size(holds) > most and part.eigenvalue is None):
            holds = is_positive(test.quantity)
        if criterion:
            self.thresholds[criterion.holds] = holds
        return replace(test, value=value, holds=holds)

    def _in_parameters(self, condition: sp.Basic) -> sp.Basic:
        """With the coordinates put in, if they have formulas and that makes it little longer."""
        e = self.e
        is_local = not condition.free_symbols.isdisjoint([*self.scribe.names, *self.scribe.glossary.moving])
        if (
            e.eliminants
            or e.free
            or is_local
            or condition.free_symbols.isdisjoint(e.nonzero)
            or not is_manageable(sp.Tuple(*e.state.values()))
        ):
            return condition
        explicit = self.scribe.condition(condition.xreplace(e.state), avoid=e.nonzero)
        return explicit if explicit.is_Relational and size(explicit) <= size(condition) + _ENTRY / 2 else condition

    def _value(self, part: Part, test: Test, criterion: Criterion | None) -> sp.Expr | None:
        if part.eigenvalue is not None:
            return test.quantity
        if test.quantity in part.coefficients:
            return part.coefficients[test.quantity]
        if part.by_minors and criterion:
            forms = [criterion.value]
        elif None in part.coefficients.values() or test.quantity.has(sp.Determinant):
            return None
        else:
            first = {name: self._first_forms.get(value, value) for name, value in part.coefficients.items()}
            forms = [test.quantity.xreplace(values) for values in (part.coefficients, first)]
        if not is_manageable(forms[0]) or len(self.alphabet.read(forms[0])) > LONGEST / 2:
            return None
        found = self.scribe.short(*forms, aim=Aim.SIGNED)
        is_helpful = part.by_minors or found not in forms or self.scribe.shows_sign(found)
        return found if size(found) <= _VALUE and is_helpful else None
