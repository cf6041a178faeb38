"""At least so many equilibria, because a function changes sign so often.

Theorem (Bolzano). A function that is continuous on [a, b], and has opposite signs at a and b, vanishes in between.
So if its signs alternate at a < c_1 < ... < c_(k-1) < b, it has k roots. A polynomial may have an end at infinity,
where it has the sign of its leading term. So may a polynomial in x and one ``exp(k*x)``, which outgrows every power of
x. A function that is zero at a, and smooth there, has just above a the sign of its slope, unless that is zero too.

Provisos, and their needs: the points are in order and the signs alternate ("changes sign"); continuity ("is
continuous"); a root gives an equilibrium of the name ("each root"); and, for k > 1, the root can be read off from
the equilibrium, so that different roots give different ones ("tells the equilibria apart").
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.counting.named import placed, site_at
from symbolic.kernel.dynamics.counting.scalar_equation import Equation, polynomial_in
from symbolic.kernel.logic.formulas import TRUE, Formula, all_of, both, has_sign, negation, some_of
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.statements import defined

THEOREM = "the intermediate value theorem"


@dataclass(frozen=True)
class Root(Equation):
    cuts: Sequence[sp.Expr] = ()
    """The points between the ends that set the roots apart."""


def _at_infinity(case: Case, root: Root, side: int) -> Ratio:
    """A value that, unless it is zero, has the sign of the function far out on that side."""
    ring, site = case.ring, root.site(case)
    x, value = site.coordinates[root.state], site.read(root.function)
    (v,) = x.variables()
    by_growth = [value]
    for u in value.variables():
        atom = ring.variables[u].atom
        rate = atom.arguments[0] / x if atom and atom.function == "exp" else None
        if rate and v not in ring.sources(rate.variables()) and ring.signs(rate) in (POSITIVE, NEGATIVE):
            by_power = [part for part in polynomial_in(ring, value, u) if part]
            by_growth = by_power if ring.is_positive(rate * side) else by_power[::-1]
            break
    # Each has to be a polynomial, or a slower one might hide a faster function.
    *_, fastest = (polynomial_in(ring, part, v) for part in by_growth)
    return fastest[-1] * side ** (len(fastest) - 1)


def sign_change(case: Case, root: Root) -> Formula:
    """That the ends and the cuts are in order, and that the function's signs alternate at them."""
    ring = case.ring
    finite = [case.nowhere.read(x) for x in (root.lower, *root.cuts, root.upper) if x is not None]
    values = [root.site(case, x).read(root.function) for x in finite]
    is_smooth: Formula = TRUE
    if root.lower is None:
        values.insert(0, _at_infinity(case, root, -1))
    elif not values[0]:
        start = root.site(case, finite[0])
        values[0] = start.partial(root.function, root.state)
        is_smooth = start.has(Grade.SMOOTH, root.function, moving=[root.state])
    if root.upper is None:
        values.append(_at_infinity(case, root, 1))
    in_order = all_of(has_sign(ring, right - left, POSITIVE) for left, right in pairwise(finite))
    alternate = some_of(
        all_of(has_sign(ring, value * first, (POSITIVE, NEGATIVE)[k % 2]) for k, value in enumerate(values))
        for first in (1, -1)
    )
    return both(defined(ring, *finite, *values), is_smooth, in_order, alternate)


def at_least(case: Case, given: Formula, least: int, root: Root) -> list[Need]:
    if root.point is None or len(root.cuts) + 1 < least:
        raise UnableError("the sign changes do not give so many equilibria")
    unknown, name = root.state, case.claim["at"]
    changes_sign = sign_change(case, root)
    anywhere, site = root.site(case), root.inner_site(case)
    is_continuous = anywhere.has(Grade.CONTINUOUS, root.function, moving=[unknown])
    up_to_ends = root.between(case, anywhere.coordinates[unknown], ">=")
    x, value = site.coordinates[unknown], site.read(root.function)
    at_root = both(given, root.between(case, x), site.compare(value, "==").holds)
    needs = [
        Need(f"the function of {unknown} changes sign", both(given, negation(changes_sign))),
        Need("it is continuous in between", both(given, up_to_ends, negation(is_continuous))),
        Need(f"each root in between gives {name}", both(at_root, negation(both(*placed(case, root.point, site))))),
    ]
    if least > 1:
        is_recovered = site.compare(root.measured(site_at(root.point, site)), "==", x).holds
        needs.append(Need(f"{unknown} tells the equilibria apart", both(at_root, negation(is_recovered))))
    return needs
