"""An exposition in the derivation's own formulas, which stands wherever there was no time to shorten them."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from itertools import count
from typing import Any

import sympy as sp

from symbolic.derivation.exposition.parts import Account, Exposition, Invasion, Location, Part, Test
from symbolic.derivation.results import Criterion, Derivation, Equilibrium, Factor
from symbolic.kernel.algebra.matrices import hurwitz_matrix
from symbolic.model.formulas import name_of, names_in
from symbolic.model.joining import is_long
from symbolic.model.paper import Paper

_SPARE_LETTERS = "u w z y h q m n l"


def names_of(paper: Paper) -> set[str]:
    """Every name that the paper uses."""
    model = paper.model
    taken = {*model.field, *model.domains, *paper.definitions, *names_in(*paper.definitions.values())}
    for claim in paper.claims:
        taken |= {*names_in(*(part for _, part in claim.parts())), *claim.get("definitions", ())}
    return taken | paper.equilibria.keys()


def free_letters(preferred: str, taken: Collection[str]) -> Iterator[str]:
    """Letters that no name has with a number after it."""
    letters = (x * length for length in count(1) for x in dict.fromkeys(f"{preferred} {_SPARE_LETTERS}".split()))
    return (x for x in letters if not any(re.fullmatch(rf"{x}_?[0-9].*", name) for name in taken))


def number_names(taken: Collection[str]) -> Iterator[sp.Symbol]:
    """For reproduction numbers."""
    return (sp.Symbol(f"R{k}") for k in count() if f"R{k}" not in taken and f"R_{k}" not in taken)


def in_order(equilibria: Sequence[Equilibrium]) -> list[Equilibrium]:
    return sorted(equilibria, key=lambda equilibrium: len(equilibrium.nonzero))


def plain(derivation: Derivation, taken: Collection[str]) -> Exposition:
    numbers, accounts = number_names(taken), {}
    for e in in_order(derivation.equilibria):
        found = (r for r in derivation.reproduction if r.equilibrium == e.name)
        invasions = tuple(Invasion(next(numbers), r.infected, r.F, r.V, r.value) for r in found)
        accounts[e.name] = Account(location_of(e), invasions, parts=parts_of(e, taken))
    return Exposition({}, derivation.jacobian, accounts)


def location_of(e: Equilibrium) -> Location:
    given = {state: x for state, x in e.state.items() if x not in (0, state)}
    return Location(given, e.exists_if, tuple(e.eliminants), tuple(e.eliminants.values()))


def parts_of(e: Equilibrium, taken: Collection[str]) -> tuple[Part, ...]:
    """One for each factor of the characteristic polynomial. Each polynomial has a letter of its own."""
    letters = free_letters("c b g", taken)
    return tuple(part_of(e, factor, next(letters) if len(factor.coefficients) > 1 else "") for factor in within(e))


def within(e: Equilibrium) -> list[Factor]:
    return [factor for factor in e.factors if not factor.is_transverse]


def part_of(e: Equilibrium, factor: Factor, letter: str) -> Part:
    names = [sp.Symbol(f"{letter}{k}") for k, _ in enumerate(factor.coefficients, 1)]
    quantities = hurwitz_quantities(names) if letter else {"C[1]": factor.coefficients[0]}
    minors = {c.name: sp.Symbol(f"Delta{c.name[2:-1]}") for c in factor.criteria if c.name.startswith("M")}
    tests = tuple(_test(e, c, (quantities | minors)[c.name]) for c in factor.criteria)
    tests = tests or tuple(Test(quantity, is_positive(quantity)) for quantity in quantities.values())
    if not letter:
        return Part(factor.states, tests, factor.multiplicity, eigenvalue=-factor.coefficients[0])
    is_left_out = len(factor.states) == len(names) and all(map(is_long, factor.coefficients[-2:]))
    coefficients = (
        {} if minors else dict(zip(names, [None] * len(names) if is_left_out else factor.coefficients, strict=True))
    )
    return Part(factor.states, tests, factor.multiplicity, coefficients=coefficients, by_minors=bool(minors))


def _test(e: Equilibrium, criterion: Criterion, quantity: sp.Expr) -> Test:
    needed = sp.And.make_args(e.stable_if) if e.stability == "conditional" else None
    is_implied = needed is not None and not any(part in needed for part in sp.And.make_args(criterion.holds))
    is_named = criterion.value.has(sp.Determinant) or (
        quantity.free_symbols.isdisjoint(criterion.value.free_symbols) and is_long(criterion.holds)
    )
    holds = is_positive(quantity) if is_named else criterion.holds
    return Test(quantity, holds, sp.S.Zero if criterion.value == 0 else None, is_implied=is_implied)


def is_positive(quantity: sp.Expr) -> sp.Basic:
    return sp.Gt(quantity, 0, evaluate=False)


def hurwitz_quantities(names: Sequence[sp.Expr]) -> dict[str, sp.Expr]:
    """What the criterion of Liénard and Chipart asks to be positive, keyed as a factor's criteria are."""
    n = len(names)
    found = {f"C[{k}]": names[k - 1] for k in range(1, n + 1) if k == 1 or (n - k) % 2 == 0}
    for k in range(3 - n % 2, n, 2):
        matrix = sp.ImmutableMatrix(hurwitz_matrix(names, k))
        found[f"H[{k}]"] = sp.expand(matrix.det()) if k <= 3 else sp.Determinant(matrix)
    return found


def states_of(e: Equilibrium) -> list[str]:
    return [name_of(state) for state in e.nonzero]


def formulas_in(value: Any) -> Iterator[sp.Basic]:
    """Every formula within a result."""
    if isinstance(value, sp.Basic):
        yield value
    elif is_dataclass(value):
        yield from formulas_in([getattr(value, field.name) for field in fields(value) if field.repr])
    elif isinstance(value, tuple | list | dict):
        for part in value.values() if isinstance(value, dict) else value:
            yield from formulas_in(part)


def used(names: Mapping[sp.Symbol, sp.Expr], symbols: Collection[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """The names among ``symbols``, with those that their formulas need."""
    found = names.keys() & symbols
    while more := {symbol for name in found for symbol in names[name].free_symbols if symbol in names} - found:
        found |= more
    return {name: formula for name, formula in names.items() if name in found}
