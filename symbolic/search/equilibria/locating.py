"""The search for equilibria at given values: simulate, apply Newton's method, and have the kernel certify each."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import arb, ctx, fmpq

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.spectrum import Eigenvalue
from symbolic.kernel.dynamics.fixed_field import FixedField, Laws
from symbolic.kernel.dynamics.rest_points import encloses_an_equilibrium
from symbolic.search.equilibria import eigenvectors, newton
from symbolic.search.equilibria.floating import FloatField
from symbolic.search.equilibria.settling import settle

_PRECISIONS = (256, 1024)
_SIMULATIONS, _KICKS = 3, 4
_ALIKE = 1e-4


class Rest(NamedTuple):
    """A certified equilibrium. A coordinate is exactly zero or has a sign; only a real one may be a ball about 0."""

    box: list[arb]
    jacobian: list[list[arb]]
    eigenvalues: list[Eigenvalue] | None
    """Within the conserved totals. ``None`` if they could not be enclosed, as at a kink."""


class Locator:
    """Each search yields the equilibria that no earlier one did. ``periods`` has those of the angles, by index."""

    def __init__(
        self,
        field: FixedField,
        laws: Laws,
        totals: Mapping[str, fmpq],
        start: Sequence[float] | None,
        periods: Mapping[int, float],
    ) -> None:
        self.field, self.laws, self.totals, self.periods = field, laws, totals, periods
        self.floats = FloatField(field, laws, totals)
        self.start = np.ones(self.floats.size) if start is None else np.array(start)
        self.found: list[Rest] = []
        self.undefined: list[np.ndarray] = []
        """Points at which the rates tend to zero, but the field has no value."""
        self.uncertified = 0
        """How many other points seemed to be at rest."""
        self._tried: list[np.ndarray] = []
        self._random = np.random.default_rng(0)
        given = abs(self.start[self.start != 0])
        self._sizes = np.where(self.start != 0, abs(self.start), np.median(given) if len(given) else 1)
        self._floor = 1e-6 * np.minimum(self._sizes, np.min(given, initial=1))

    def from_start(self) -> Iterator[Rest]:
        yield from self._following(self.start, 3e-3, 1200)

    def widely(self) -> Iterator[Rest]:
        """From scattered starts, and then from beside each unstable equilibrium."""
        count = max(2000 // (self.floats.size + 2) ** 2, 4) * 2
        yield from self._from(np.vstack([self._scattered(count), self._on_faces(count)]))
        for start in self._scattered(_SIMULATIONS):
            yield from self._following(start, 0.1, 150)
        for rest in [rest for rest in self.found if rest.eigenvalues and rest.eigenvalues[0][0] > 0][:_KICKS]:
            for start in self._beside(rest):
                yield from self._following(start, 0.03, 300)

    def on_face(self, nonzero: Collection[str]) -> Iterator[Rest]:
        """From many starts at which just these states are not zero."""
        count = max(4000 // (len(nonzero) + 2) ** 2, 8)
        yield from self._from(self._scattered(count) * [state in nonzero for state in self.field.states])

    def outside(self) -> Iterator[Rest]:
        """Equilibria at which a state that must not be negative is so."""
        starts = self._scattered(max(400 // (self.floats.size + 2) ** 2, 4) * 2)
        yield from self._from(starts * self._random.choice([-1, 1], starts.shape), signed=True)

    def _following(self, start: np.ndarray, tolerance: float, steps: int) -> Iterator[Rest]:
        with np.errstate(all="ignore"):
            points = settle(self.floats, self._with_value(start[None])[0], self._floor, tolerance, steps)
            tail = points[len(points) // 2 :]
        # The mean is for a solution that goes round its equilibrium.
        yield from self._from(np.array([points[-1], points[-1], tail.mean(0), tail.mean(0)]))

    def _scattered(self, count: int) -> np.ndarray:
        """Starts over several orders of magnitude, about the typical sizes or an equilibrium, with the right totals."""
        known = [np.array(rest.box, dtype=float) for rest in self.found]
        centres = np.array([self._sizes, *(np.where(x != 0, abs(x), self._sizes) for x in known)])
        shape = (count, self.floats.size)
        spread = self._random.normal(size=shape) * self._random.uniform(0.5, 4, (count, 1))
        x = centres[self._random.integers(len(centres), size=count)] * np.exp(spread)
        x *= np.where(self.floats.is_real, self._random.choice([-1, 1], shape), 1)
        for k, period in self.periods.items():
            x[:, k] = self._random.uniform(0, period, count)
        weights, totals = self.floats.weights, self.floats.totals
        with np.errstate(all="ignore"):
            for _ in range(20 if len(totals) else 0):  # scale the states of each law in turn, towards its total
                for row, total in zip(weights, totals, strict=True):
                    change = (total - x @ row) / (abs(x) @ row**2)
                    x *= np.exp(np.clip(change[:, None] * row * np.sign(x), -2, 2))
        return x

    def _on_faces(self, count: int) -> np.ndarray:
        """Starts with some states zero: all in the first, and ever fewer in the others."""
        shares = np.linspace(0, 0.9, count)[:, None]
        return self._scattered(count) * (self._random.random((count, self.floats.size)) < shares)

    def _beside(self, rest: Rest) -> Iterator[np.ndarray]:
        """Starts along the most unstable direction, on each side that lies in the state space."""
        x = np.array(rest.box, dtype=float)
        with suppress(np.linalg.LinAlgError):
            values, vectors = np.linalg.eig(np.array(rest.jacobian, dtype=float))
            direction = vectors[:, values.real.argmax()].real
            direction *= 0.01 / abs(direction / np.where(x != 0, x, self._sizes)).max()
            for start in (x + direction, x - direction):
                if (self.floats.is_real | (start > -1e-9 * self._sizes)).all():
                    yield np.where(self.floats.is_real, start, abs(start))

    def _with_value(self, starts: np.ndarray) -> np.ndarray:
        """A start at which the field has no value is moved off the boundary."""
        has_value = np.isfinite(self.floats.rates(starts)).all(1, keepdims=True)
        return np.where(has_value | (starts != 0), starts, 1e-3 * self._floor)

    def _from(self, starts: np.ndarray, signed: bool = False) -> Iterator[Rest]:
        with np.errstate(all="ignore"):
            guesses = list(newton.guesses(self.floats, self._with_value(starts), self._sizes, signed))
        # A continuum gives a new guess from every start, and none can be certified.
        patience = self.uncertified + max(40 // self.floats.size, 2)
        for guess in map(self._in_first_period, guesses):
            point = np.where(guess.vanishing, 0, guess.point)
            is_outside = (point < 0)[~self.floats.is_real].any()
            if is_outside != signed or _is_among(point, self._tried) or self.uncertified >= patience:
                continue
            self._tried.append(point)
            rest = self._certified(guess)
            if rest is None and not signed:
                self._note_failure(point)
            if rest is None or self._is_outside(rest) != signed:
                continue
            is_repeat = any(
                rest.box[k] < 0 or float(rest.box[k]) >= period * (1 - 1e-12) for k, period in self.periods.items()
            )
            if not is_repeat and not any(all(map(arb.overlaps, rest.box, other.box)) for other in self.found):
                self.found += [] if signed else [rest]
                yield rest

    def _in_first_period(self, guess: newton.Guess) -> newton.Guess:
        point, vanishing = guess.point.copy(), guess.vanishing.copy()
        for k, period in self.periods.items():
            point[k] %= period
            if min(point[k], period - point[k]) < 1e-7 * period:
                point[k], vanishing[k] = 0, True
        return newton.Guess(point, vanishing)

    def _is_outside(self, rest: Rest) -> bool:
        return any(not (is_real or x >= 0) for x, is_real in zip(rest.box, self.field.is_real, strict=True))

    def _note_failure(self, point: np.ndarray) -> None:
        if self.field.has_value(self.field.circuit.values([*map(arb, point)], self.field.written)):
            self.uncertified += 1
        else:
            self.undefined.append(point)

    def _certified(self, guess: newton.Guess) -> Rest | None:
        attempts = [
            (zeros, 0 * self._sizes) for zeros in dict.fromkeys(newton.zero_sets(self.field, guess, self._sizes))
        ]
        # A real state may be zero because terms cancel, which balls cannot show. It needs no sign, so it is left free.
        cancelling = self.floats.is_real & (guess.vanishing | (abs(guess.point) < 1e-12 * self._sizes))
        if cancelling.any():
            attempts.append(
                (frozenset(np.flatnonzero(guess.vanishing & ~cancelling).tolist()), cancelling * self._sizes)
            )
        for zeros, floors in attempts:
            rest, point = None, newton.with_zeros(guess.point, self._sizes, zeros)
            for precision in _PRECISIONS:
                with ctx.workprec(precision):
                    box = newton.polished(self.field, self.laws, self.totals, point, floors.tolist())
                    if box is None:
                        break
                    point = box
                    if encloses_an_equilibrium(self.field, self.laws, self.totals, box):
                        rest = self._linearised(box)
                        if rest.eigenvalues is None or eigenvectors.accuracy(rest.eigenvalues) >= eigenvectors.BITS:
                            break
            if rest:
                return rest
        return None

    def _linearised(self, box: list[arb]) -> Rest:
        values, eigenvalues = self.field.circuit.values(box), None
        jacobian = self.field.jacobian(values)
        if all(entry.is_finite() for row in jacobian for entry in row):
            with suppress(UnableError):
                eigenvalues = eigenvectors.eigenvalues(self.field.jacobian_within(self.laws, values))
        return Rest(box, jacobian, eigenvalues)


def _is_among(point: np.ndarray, others: Iterable[np.ndarray]) -> bool:
    return any((abs(point - other) <= _ALIKE * abs(point)).all() for other in others)
