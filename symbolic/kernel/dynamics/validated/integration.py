"""Enclosures of the solutions from a small box, by Taylor's method.

**Theorem.** Write x[k](X) for an enclosure of the k-th Taylor coefficients of the solutions that start in a box X. If

    x[0](X) + x[1](X) t + ... + x[p-1](X) t**(p-1) + x[p](W) t**p

lies in the interior of a box W for all t in [0, h], then those solutions last until h, stay in W, and are enclosed by
that sum. The derivative of the flow is enclosed by its own Taylor sum, with the remainder V[p](W) V(t) t**p, and each
entry of V(t) is at most that of exp(|J(W)| h) in size.

So if c is a point of X, and c + e another, the solution from c + e arrives at c' + A e + d. Here c' is any point that
we choose, and the matrix A and the vector d have known enclosures, by the mean value theorem in each row.

**Source.** Corliss and Rihm, "Validating an a priori enclosure using high-order Taylor series" (1996); Nedialkov,
Jackson and Corliss, *Appl. Math. Comput.* 105 (1999).

Applying the maps e -> A e + d one by one would widen the enclosure at every step. They are composed in pairs instead,
like the digits of a binary counter, so that n steps widen it only log n times. The choice of step is no part of the
proof.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, arb_series

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.dynamics.validated.series import MOST_TERMS, AnalyticField, NotAnalyticError, column, identity

MOST_STEPS = 3000
_MOST_HALVINGS = 30


class Affine(NamedTuple):
    """The maps e -> A e + d, for all A in ``matrix`` and d in ``shift``."""

    matrix: arb_mat
    shift: arb_mat

    def __call__(self, offset: arb_mat) -> arb_mat:
        return self.matrix * offset + self.shift

    def after(self, first: "Affine") -> "Affine":
        return Affine(self.matrix * first.matrix, self(first.shift))


class Enclosure:
    """The solutions from ``start + e``, for each e in ``offsets``. Each step has an error near ``10**-order``."""

    def __init__(self, field: AnalyticField, start: Sequence[arb], offsets: Sequence[arb], order: int) -> None:
        if not 2 <= order <= MOST_TERMS:
            raise UnableError("the order of the Taylor method is out of range")
        self._field, self._order, self._offsets = field, order, column(offsets)
        self.centre = [x.mid() for x in start]
        self._maps = [(0, Affine(identity(field.size), column(start) - column(self.centre)))]
        """The composed maps, oldest first, each with how many times it was doubled."""

    @property
    def box(self) -> list[arb]:
        """A box that holds the centre, and each of the solutions at the present time."""
        offsets = self._offsets
        for _, piece in self._maps:
            offsets = piece(offsets)
        return [c.union(c + e) for c, e in zip(self.centre, offsets.entries(), strict=True)]

    @property
    def flow(self) -> Affine:
        """The solution from ``start + e`` is now at ``centre + flow(e)``."""
        whole = self._maps[0][1]
        for _, piece in self._maps[1:]:
            whole = piece.after(whole)
        return whole

    def advance(self, time: arb, least_steps: int = 1) -> Iterator[list[arb]]:
        """Go on for that long. Yields boxes that together hold the solutions on the way."""
        if not time > 0:
            raise UnableError("time has to run forward")
        shortest, longest = time * 1e-8, time * 1.01 / least_steps
        limit = longest
        for _ in range(MOST_STEPS):
            hull, step = self._step(time, limit)
            yield hull
            if step is time:
                return
            if step < shortest:
                break
            time, limit = time - step, longest.min(step * 1.5)
        raise UnableError("the solution needs too many steps to be enclosed")

    def _step(self, time_left: arb, longest: arb) -> tuple[list[arb], arb]:
        field, order, box = self._field, self._order, self.box
        central, spread = field.solution(self.centre, order), field.solution(box, order)
        sizes = [abs(float(x[0])) + 1e-3 * abs(float(x[1] * longest)) + 1e-300 for x in central]
        step = arb(min(float(longest), _natural_step(central, sizes, order)))
        for _ in range(_MOST_HALVINGS):
            step = step if step < time_left else time_left
            if found := self._hull(spread, step):
                hull, over_hull = found
                last = self._last_variation(hull, over_hull, step)
                if _is_accurate(hull, over_hull, last, step, order):
                    ends = [_taylor(x, far[order], order, step) for x, far in zip(central, over_hull, strict=True)]
                    self.centre = [x.mid() for x in ends]
                    self._compose(Affine(self._derivative(spread, last, step), column(ends) - column(self.centre)))
                    return hull, step
            step = (step * 0.6).mid()
        raise UnableError("the solution could not be enclosed any further")

    def _hull(self, spread: list[arb_series], step: arb) -> tuple[list[arb], list[arb_series]] | None:
        """The box W of the theorem, with the series over it, if a guess at it is borne out."""
        order, span = self._order, step.union(0)
        guesses = [_taylor(x, x[order], order, span) for x in spread]
        hull = [x + arb(0, 0.05 * x.rad() + 1e-25 * x.abs_upper() + 1e-300) for x in guesses]
        try:
            over_hull = self._field.solution(hull, order)
        except NotAnalyticError:
            return None
        reached = [_taylor(x, far[order], order, span) for x, far in zip(spread, over_hull, strict=True)]
        is_inside = all(x.is_finite() and x.contains_interior(y) for x, y in zip(hull, reached, strict=True))
        return (hull, over_hull) if is_inside else None

    def _last_variation(self, hull: list[arb], over_hull: list[arb_series], step: arb) -> arb_mat:
        """The coefficient of the remainder in the Taylor sum for the flow's derivative."""
        field, size = self._field, self._field.size
        growth = arb_mat(size, size, [(x * step).abs_upper() for x in field.jacobian(hull).entries()]).exp()
        meanwhile = arb_mat(size, size, [arb(0, x.abs_upper()) for x in growth.entries()])
        return field.variation(over_hull, self._order)[self._order] * meanwhile

    def _derivative(self, spread: list[arb_series], last: arb_mat, step: arb) -> arb_mat:
        total = last
        for coefficient in reversed(self._field.variation(spread, self._order - 1)):
            total = total * step + coefficient
        return total

    def _compose(self, piece: Affine) -> None:
        doublings = 0
        while self._maps and self._maps[-1][0] == doublings:
            piece, doublings = piece.after(self._maps.pop()[1]), doublings + 1
        self._maps.append((doublings, piece))


def solution_at(field: AnalyticField, start: Sequence[arb], time: arb) -> list[arb]:
    """A box that holds the solution from ``start`` after ``time``, to some eight digits."""
    solution = Enclosure(field, start, [arb(0)] * field.size, order=11)
    deque(solution.advance(time), maxlen=0)
    return solution.box


def _taylor(series: arb_series, last: arb, order: int, time: arb) -> arb:
    """The sum of the series' terms below ``order``, and of one of that order with the coefficient ``last``."""
    return arb_poly([*(series[k] for k in range(order)), last])(time)


def _natural_step(central: list[arb_series], sizes: list[float], order: int) -> float:
    """An eighth of the radius of convergence, as the last coefficient suggests it."""
    reach = max(abs(float(x[order])) / size for x, size in zip(central, sizes, strict=True)) ** (1 / order)
    return 1 / (8 * reach + 1e-300)


def _is_accurate(hull: list[arb], over_hull: list[arb_series], last: arb_mat, step: arb, order: int) -> bool:
    """Whether the remainders are small: the solution's beside its size, and that of the derivative's diagonal."""
    power, tolerance = step**order, arb(10) ** (2 - order)
    is_close = all(
        (far[order] * power).rad() <= tolerance * x.abs_upper() for x, far in zip(hull, over_hull, strict=True)
    )
    return is_close and all((last[k, k] * power).rad() <= 1e6 * tolerance for k in range(len(hull)))
