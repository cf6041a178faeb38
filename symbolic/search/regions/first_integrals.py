"""Functions that are constant along solutions, among sums of states, of their products and of their logarithms."""

from itertools import combinations_with_replacement
from math import lcm
from random import Random

import sympy as sp
from flint import fmpq, fmpz_mat

from symbolic.kernel.dynamics.regions.walls import Wall
from symbolic.kernel.dynamics.state_space import Frame

_MOST_STATES = 8


def first_integrals(frame: Frame) -> list[sp.Expr]:
    """A basis of them, where ``frame`` has a value for each parameter."""
    if len(frame.states) > _MOST_STATES:
        return []
    site, states = frame.sample(frame.interior), list(map(sp.Symbol, frame.states))
    terms = [*states, *(sp.log(x) for x in states if x.name not in frame.real_states)]
    terms += [x * y for x, y in combinations_with_replacement(states, 2)]
    terms += [x**power for x in states for power in (3, 4)]
    terms += [sp.cos(wave.args[0]) for f in frame.model.field.values() for wave in f.atoms(sp.sin)]
    rates, random, rows = [site.rate(term) for term in terms], Random(0), []
    for _ in range(len(terms) + 2):
        point = {v: fmpq(random.randrange(1, 10**4), 101) for v in range(len(frame.ring))}
        values = [fmpq(rate.at(point)) for rate in rates]
        below = lcm(*(int(value.q) for value in values))
        rows.append([(value * below).p for value in values])
    basis, count = fmpz_mat(rows).nullspace()
    sums = (sp.Add(*(int(basis[j, k]) * term for j, term in enumerate(terms))) for k in range(count))
    return [total.as_content_primitive()[1] for total in sums]


def level_walls(function: sp.Expr, start: dict[str, sp.Expr]) -> list[Wall]:
    """The walls of the set on which a first integral has the value that it has at ``start``."""
    positive = [Wall(logarithm.args[0], ">") for logarithm in sorted(function.atoms(sp.log), key=str)]
    return [*positive, Wall(function - function.xreplace({sp.Symbol(s): x for s, x in start.items()}), "==")]
