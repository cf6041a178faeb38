"""Guesses at the lemmas that bound solutions and keep them positive."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import chain, combinations, product

import sympy as sp

from symbolic.kernel.algebra.polynomials import terms as monomials
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE
from symbolic.kernel.dynamics.conservation import conservation_laws
from symbolic.kernel.dynamics.lemmas import Term, Trap
from symbolic.kernel.dynamics.lemmas.trapping import Form
from symbolic.kernel.dynamics.limit_sets import CEILING, LongRun
from symbolic.kernel.logic.formulas import has_sign
from symbolic.search.known_signs import Known
from symbolic.search.lemmas.field_terms import Terms, weighted_sum
from symbolic.search.writer import Writer

Powers = dict[int, Ratio]
"""A polynomial in one state, by the coefficient of each power."""


class Traps:
    def __init__(self, run: LongRun, write: Writer, known: Known) -> None:
        self.frame, self.ring, self.write, self.known = run.frame, run.ring, write, known
        self.terms, self.site = Terms(run.moving), run.moving
        self.rows = {state: self.terms.of(f) for state, f in run.frame.model.field.items()}
        self.ceiling = run.constants.read(CEILING)
        self.is_real = bool(self.frame.real_states)

    def candidates(self, bounded: frozenset[str], rates: Sequence[sp.Expr]) -> Iterator[Trap]:
        """Traps for further states. ``rates`` are decay rates to try first, such as a proof's free constant."""
        left = [state for state in self.frame.states if state not in bounded]
        seen: list[dict[str, str]] = []
        starts = [dict.fromkeys(left, Ratio.of(1))] * self._is_one_population(left) + [
            {state: Ratio.of(1)} for state in left
        ]
        starts.append(dict.fromkeys(left, Ratio.of(1)))
        grown = (
            self._cancelled(start, known) for known in dict.fromkeys([frozenset[str](), bounded]) for start in starts
        )
        for weights in self._squares(left) if self.is_real else chain(self._conserved(bounded), grown, starts[-1:]):
            if (key := {state: repr(weight) for state, weight in weights.items()}) not in seen:
                seen.append(key)
                yield from self._lemmas(weights, bounded, rates)
        for state in left if not self.is_real else ():
            for name in (
                sorted(self.frame.model.field[state].free_symbols, key=str)
                if self.frame.model.field[state].has(sp.log)
                else ()
            ):
                if self.frame.domains.get(name.name) == "positive":
                    yield Trap(self._linear({state: Ratio.of(1)}), level=name)

    def _conserved(self, bounded: frozenset[str]) -> Iterator[dict[str, Ratio]]:
        """Conserved sums with no negative weight."""
        laws = list(conservation_laws(self.site).values())[:4]
        for multiples in sorted(product((0, 1, 2), repeat=len(laws)), key=sum):
            total = {
                s: sum(m * law.get(s, 0) for m, law in zip(multiples, laws, strict=True)) for s in self.frame.states
            }
            weights = {state: Ratio.of(weight) for state, weight in total.items() if weight}
            if min(total.values()) >= 0 and weights.keys() - bounded:
                yield weights

    def total_limits(self) -> Iterator[tuple[int, sp.Expr]]:
        """Long-run bounds from above (1) and below (-1) on the sum of all states, where its equation is linear."""
        total = weighted_sum(self.rows, dict.fromkeys(self.frame.states, Ratio.of(1)))
        inflow = total.pop(repr(Ratio.of(1)), None)
        decays = [-total.pop(repr(x), Ratio.of(0)) for x in self.site.coordinates.values()]
        if inflow and all(decays) and not total and not self.is_real and len(decays) > 1:
            parts = [*map(_summands, decays)]
            yield -1, self.write(inflow / sum({k: x for part in parts for k, x in part.items()}.values(), Ratio.of(0)))
            yield from ((1, self.write(inflow / rate)) for rate in self._common(decays))

    def _is_one_population(self, states: list[str]) -> bool:
        """Whether many states share a death rate, as the classes of an epidemic do."""
        rates = (self.rows[state].get(repr(self.site.coordinates[state]), Ratio.of(0)) for state in states)
        return len(states) > 3 and bool(set.intersection(*(set(_summands(rate)) for rate in rates)))

    def _linear(self, weights: Mapping[str, Ratio]) -> list[Term]:
        form: Form = "square" if self.is_real else "linear"
        return [Term(state, form, self.write(weight)) for state, weight in weights.items()]

    def _rate(self, weights: Mapping[str, Ratio]) -> dict[str, Ratio]:
        if not self.is_real:
            return weighted_sum(self.rows, weights)
        rows = {state: self.terms.of(2 * sp.Symbol(state) * self.frame.model.field[state]) for state in weights}
        return weighted_sum(rows, weights)

    def _squares(self, left: list[str]) -> Iterator[dict[str, Ratio]]:
        """Weights for sums of squares, of one state or of two whose product cancels."""
        one = Ratio.of(1)
        yield from ({state: one} for state in left)
        for first, second in combinations(left, 2):
            a, b = self._rate({first: one}), self._rate({second: one})
            yield from (
                {first: one, second: -a[key] / b[key]}
                for key in a
                if key in b and self.known.signs(a[key] * b[key]) == NEGATIVE
            )

    def _cancelled(self, weights: dict[str, Ratio], bounded: frozenset[str]) -> dict[str, Ratio]:
        """More states are added, each to cancel a gain that the sum so far cannot absorb."""
        for _ in range(2 * len(self.rows)):
            total = self._rate(weights)
            gains = [
                key
                for key, c in total.items()
                if self.known.signs(c) != NEGATIVE and not self._is_absorbed(key, total, weights, bounded)
            ]
            payers = (
                (key, s)
                for key in gains
                for s, row in self.rows.items()
                if key in row and self.known.signs(row[key]) == NEGATIVE
            )
            key, state = next(payers, ("", ""))
            if not state:
                break
            gain = sum(
                (w * self.rows[s][key] for s, w in weights.items() if s != state and key in self.rows[s]), Ratio.of(0)
            )
            weights = {**weights, state: -gain / self.rows[state][key]}
        return weights

    def _is_absorbed(
        self, key: str, total: Mapping[str, Ratio], weights: Mapping[str, Ratio], bounded: frozenset[str]
    ) -> bool:
        shape = self.terms.shapes[key]
        if self.terms.moves(shape) <= bounded:
            return True
        found = self.majorant(shape, bounded)
        if found is None or len(found[1]) > 1 or not found[1].keys() <= weights.keys():
            return False
        own = ((self.terms.exponents(self.terms.shapes[k]) or {}, c) for k, c in total.items())
        return not found[1] or any(
            e.keys() == found[1].keys() and sum(e.values()) > sum(found[1].values()) and self.known.signs(c) == NEGATIVE
            for e, c in own
        )

    def majorant(self, shape: Ratio, bounded: frozenset[str]) -> tuple[Ratio, dict[str, int]] | None:
        """A constant, and powers of unbounded states, whose product is at least the size of the shape."""
        options = []
        if len(shape.num) != 1 or self.ring.signs(Ratio(shape.den)) & NEGATIVE:
            return None
        for monomial, c in monomials(shape.den):
            rest, powers = Ratio(shape.num, shape.den.context().term(c, monomial)), {}
            for v in rest.variables():
                x, atom = self.ring.generator(v), self.ring.variables[v].atom
                power = int(rest.num.degrees()[v] - rest.den.degrees()[v])
                if not self.terms.moves(x):
                    continue
                if atom and (atom.function in ("sin", "cos", "tanh") if power > 0 else self._is_above_one(v)):
                    rest = rest / x**power
                elif atom or power < 0:
                    break
                elif self.terms.states[v] in bounded:
                    rest = rest * (self.ceiling / x) ** power
                else:
                    rest, powers[self.terms.states[v]] = rest / x**power, power
            else:
                options.append((rest, powers))
        return min(options, key=lambda option: (sum(option[1].values()), len(option[0].variables())), default=None)

    def _is_above_one(self, v: int) -> bool:
        atom = self.ring.variables[v].atom
        return bool(atom and atom.function == "exp" and not self.ring.signs(atom.arguments[0]) & NEGATIVE)

    def _separated(self, weights: Mapping[str, Ratio], bounded: frozenset[str]) -> dict[str, Powers] | None:
        """An upper bound on the sum's derivative, as a polynomial in each state; the constant is under ``""``."""
        result: dict[str, Powers] = {state: {} for state in ("", *weights)}
        for key, c in self._rate(weights).items():
            shape, signs = self.terms.shapes[key], self.known.signs(c)
            shape, factor = (
                self._at_ceiling(shape, bounded - weights.keys()) if signs == NEGATIVE else (shape, Ratio.of(1))
            )
            powers = self.terms.exponents(shape)
            if (
                powers is None
                or len(powers) > 1
                or not powers.keys() <= weights.keys()
                or min(powers.values(), default=0) < 0
            ):
                if signs == NEGATIVE and not self.ring.signs(shape) & NEGATIVE:
                    continue
                found = self.majorant(shape, bounded - weights.keys()) or (None, {})
                if found[0] is None or len(found[1]) > 1 or not found[1].keys() <= weights.keys():
                    found = self.majorant(shape, bounded) or (None, {})
                if found[0] is None or len(found[1]) > 1 or not found[1].keys() <= weights.keys():
                    return None
                factor, powers = found
                c = c if signs == POSITIVE else -c if signs == NEGATIVE else (1 + c * c) / 2
            state, power = next(iter(powers.items()), ("", 0))
            result[state][power] = c * factor + result[state].get(power, 0)
        return result

    def _at_ceiling(self, shape: Ratio, bounded: frozenset[str]) -> tuple[Ratio, Ratio]:
        """A loss is least where the bounded states in its denominator are largest. Gives what is left, and a factor."""
        below = Ratio(shape.den)
        if (
            self.is_real
            or not self.terms.moves(below) <= bounded
            or any(self.ring.variables[v].atom for v in below.variables())
        ):
            return shape, Ratio.of(1)
        for state in self.terms.moves(below):
            below = below.substituted(self.site.coordinates[state].variables()[0], self.ceiling)
        return Ratio(shape.num), 1 / below

    def _lemmas(
        self, weights: Mapping[str, Ratio], bounded: frozenset[str], rates: Sequence[sp.Expr]
    ) -> Iterator[Trap]:
        terms = self._linear(weights)
        parts = self._separated(weights, bounded)
        if parts is None:
            return
        if all(self.known.excludes(has_sign(self.ring, c, POSITIVE)) for part in parts.values() for c in part.values()):
            yield Trap(terms)
        own = 2 if self.is_real else 1
        decays = [-parts[s][own] / w for s, w in weights.items() if max(parts[s], default=0) == own]
        for rate in [*map(self.site.read, rates), *self._common(decays)]:
            peaks = [
                self._peak({**parts[s], own: rate * w + parts[s].get(own, 0)}, s in bounded) for s, w in weights.items()
            ]
            if all(peak is not None for peak in peaks):
                supply = sum(filter(None, peaks), parts[""].get(0, Ratio.of(0)))
                yield Trap(terms, self.write(rate), self.write(supply))
        if len(weights) == 1 and not self.is_real and (powers := {**parts[""], **parts[next(iter(weights))]}):
            gains = (
                c if self.known.signs(c) == POSITIVE else 1 + c * c
                for k, c in powers.items()
                if self.known.signs(c) != NEGATIVE
            )
            yield Trap(terms, level=self.write(1 - sum(gains, Ratio.of(0)) / powers[max(powers)]))

    def _common(self, decays: list[Ratio]) -> Iterator[Ratio]:
        """Rates that are at most each of ``decays``: a term that they share, or their harmonic sum."""
        halved = 2 if self.is_real else 1
        if not decays or not all(self.known.signs(decay) == POSITIVE for decay in decays):
            yield from [] if decays else [Ratio.of(1)]
            return
        shared = reduce(lambda a, b: {k: x for k, x in a.items() if k in b}, map(_summands, decays))
        harmonic = 1 / sum((1 / decay for decay in decays), Ratio.of(0))
        rate = sum(shared.values(), Ratio.of(0))
        yield (rate if rate and self.known.signs(rate) == POSITIVE else harmonic) / halved

    def _peak(self, powers: Powers, is_bounded: bool) -> Ratio | None:
        """An upper bound on a polynomial in a state that has no constant term."""
        powers = {k: c for k, c in powers.items() if c}
        zero, top = Ratio.of(0), max(powers, default=0)
        if top <= 1 and not self.is_real:
            grows = top and self.known.signs(powers[1]) == POSITIVE
            return zero if not grows else powers[1] * self.ceiling if is_bounded else None
        if top == 2:
            return -(powers.get(1, zero) ** 2) / (4 * powers[2])
        if top == 4 and 3 not in powers:  # a*x <= a**2/4 + x**2, and the rest is quadratic in x**2
            return powers.get(1, zero) ** 2 / 4 - (powers.get(2, zero) + 1) ** 2 / (4 * powers[4])
        return None if powers else zero

    def floor(self, state: str) -> sp.Expr:
        """A lower bound on the per-capita rate that has no pole: the losses, each with its denominator cut down."""
        x, total = self.site.coordinates[state], Ratio.of(0)
        for key, c in self.rows[state].items():
            shape = self.terms.shapes[key] / x
            if self.known.signs(c) != POSITIVE:
                found = self.majorant(shape, frozenset())
                powers = (self.site.coordinates[s] ** k for s, k in found[1].items()) if found else ()
                bound = reduce(Ratio.__mul__, powers, found[0]) if found else shape
                total = total + bound * (c if self.known.signs(c) == NEGATIVE else -1 - c * c)
        return self.write(total)


def _summands(value: Ratio) -> dict[str, Ratio]:
    parts = (Ratio(value.num.context().term(c, m), value.den) for m, c in value.num.terms())
    return {repr(part): part for part in parts}
