"""Every real solution of a polynomial system with rational coefficients, exactly."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import count, product
from typing import TypeAlias

from flint import arb, ctx, fmpq, fmpq_poly

from symbolic.kernel.algebra import numbers
from symbolic.kernel.algebra.elimination import Chain, Elimination
from symbolic.kernel.algebra.numbers import Algebraic, Exact, Field
from symbolic.kernel.algebra.polynomials import Poly, UnableError, coefficients, context, evaluate, terms, variables
from symbolic.kernel.algebra.signs import Signs, sign_of

_LARGEST_DEGREE = 72
Solution: TypeAlias = dict[int, Exact]
"""Values that all lie in one field."""


def solve(
    equations: Iterable[Poly],
    unknowns: Sequence[int],
    domains: Sequence[Signs],
    nonzero: Iterable[Poly] = (),
    limit: int = 20_000,
    may_fit: Callable[[dict[int, arb]], bool] = lambda _: True,
) -> Iterator[Solution]:
    """The solutions in ``domains``. Raises :class:`UnableError` where the complex solutions are not isolated.

    A field for the numbers of several fields is dear, so ``may_fit`` is first asked about balls around them.
    """
    equations, nonzero = [p for p in equations if p], list(nonzero)
    if any(p.is_constant() for p in equations):
        return
    found: list[list[Solution]] = []
    for group in _independent(equations, unknowns):
        own = [[p for p in polys if group.issuperset(variables(p))] for polys in (equations, nonzero)]
        found.append([])
        for chain in Elimination(group, domains, limit).chains(*own):
            if len(chain.steps) < len(group):
                raise UnableError("the equations have a continuum of solutions")
            found[-1] += solutions(chain, domains, {})
        if not found[-1]:
            return
    for parts in product(*found):
        is_mixed = sum(_field_of(part) is not None for part in parts) > 1
        if is_mixed and not may_fit({v: numbers.ball(x) for part in parts for v, x in part.items()}):
            continue
        solution = reduce(_merge, parts, Solution())
        if all(evaluate(p, solution) for p in nonzero):
            yield solution


def _independent(equations: list[Poly], unknowns: Sequence[int]) -> list[set[int]]:
    """The unknowns, in groups that share no equation."""
    groups = [{v} for v in unknowns]
    for used in map(set, map(variables, equations)):
        groups = [g for g in groups if not g & used] + [set().union(*(g for g in groups if g & used))]
    return groups


def _field_of(solution: Solution) -> Field | None:
    return next((value.field for value in solution.values() if isinstance(value, Algebraic)), None)


def _moved(solution: Solution, generator: Exact) -> Solution:
    """The same values in a field in which their field's generator is ``generator``."""
    return {v: numbers.polynomial_at(_coefficients(x), generator) for v, x in solution.items()}


def _merge(first: Solution, second: Solution) -> Solution:
    old, new = _field_of(first), _field_of(second)
    if old is None or new is None:
        return first | second
    if (old.modulus, old.index) == (new.modulus, new.index):
        return first | _moved(second, old.root)
    pairs = _adjoin(old, new.modulus.coeffs())
    generator, root = next(pair for pair in pairs if _index(pair[1], new.modulus) == new.index)
    return _moved(first, generator) | _moved(second, root)


def solutions(chain: Chain, domains: Sequence[Signs], start: Solution) -> list[Solution]:
    """The real points of a chain within ``domains``; ``start`` gives the variables that it leaves free."""
    found = [start]
    for v, p in reversed(chain.steps):
        parts = coefficients(p, v)
        extended = (new for old in found for new in _extend(old, v, [evaluate(part, old) for part in parts]))
        found = [solution for solution in extended if sign_of(solution[v]) & domains[v]]
    return [solution for solution in found if all(evaluate(p, solution) for p in chain.nonzero)]


def fields(p: fmpq_poly) -> Iterator[Field]:
    """A field for each distinct real root of ``p``."""
    for factor, _ in p.factor()[1]:
        for index in range(1 if factor.degree() == 1 else len(numbers.real_roots(factor))):
            yield Field(factor, index)


def _extend(solution: Solution, v: int, p: list[Exact]) -> Iterator[Solution]:
    if not p[-1]:
        return  # a vanishing leading coefficient belongs to another chain
    if len(p) > 2:
        p = numbers.divide(p, numbers.repeated_part(p))[0]
    old = _field_of(solution)
    if len(p) == 2:
        yield {**solution, v: -p[0] / p[1]}
    elif old is None:
        yield from ({**solution, v: field.root} for field in fields(fmpq_poly(p)))
    else:
        yield from ({**_moved(solution, generator), v: root} for generator, root in _adjoin(old, p))


def _coefficients(number: Exact) -> list[fmpq]:
    return number.poly.coeffs() if isinstance(number, Algebraic) else [number]


def _adjoin(old: Field, p: list[Exact]) -> Iterator[tuple[Exact, Exact]]:
    """For each real root of the squarefree ``p``: the old generator and that root, in a field that holds both.

    The new generator is ``root + shift*generator``, for a shift that makes its norm squarefree (Trager's method).
    """
    if old.modulus.degree() * (len(p) - 1) > _LARGEST_DEGREE:
        raise UnableError("the solutions lie in too large a field")
    t, z = context(2).gens()
    modulus = numbers.polynomial_at(old.modulus.coeffs(), t)
    lifted = [numbers.polynomial_at(_coefficients(c), t) for c in p]
    for shift in count():
        shifted = numbers.polynomial_at(lifted, z - shift * t)
        powers = {monomial[1]: c for monomial, c in terms(modulus.resultant(shifted, 0))}
        norm = fmpq_poly([powers.get(k, 0) for k in range(max(powers) + 1)])
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    for new in fields(norm):
        in_t = [evaluate(part, {1: new.root}) for part in coefficients(shifted, 0)]
        while in_t and not in_t[-1]:
            in_t.pop()
        generator = -numbers.gcd(old.modulus.coeffs(), in_t)[0]
        if _index(generator, old.modulus) == old.index:
            yield generator, new.root - generator * shift


def _index(root: Exact, p: fmpq_poly) -> int:
    """Which real root of ``p`` this is."""
    precision = 64
    while True:
        with ctx.workprec(precision):
            near = [k for k, ball in enumerate(numbers.real_roots(p)) if ball.overlaps(numbers.ball(root))]
        if len(near) == 1:
            return near[0]
        precision *= 2
