"""What a derivation holds before any search, and the names of its equilibria."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

import sympy as sp

from symbolic.derivation.results import Derivation, Equilibrium
from symbolic.model.odes import Model
from symbolic.model.paper import Paper


def outline(model: Model, values: Mapping[str, sp.Rational]) -> Derivation:
    from symbolic.kernel.algebra.derivatives import differentiate

    fixed = {sp.Symbol(name): value for name, value in values.items()}
    rows = [[differentiate(f, sp.Symbol(x)).xreplace(fixed) for x in model.field] for f in model.field.values()]
    return Derivation(fixed, sp.ImmutableMatrix(rows))


def named(paper: Paper, equilibria: tuple[Equilibrium, ...]) -> tuple[Equilibrium, ...]:
    """With the paper's names where it has them, and letters for several on one face."""
    names = {face.nonzero: name for name, face in reversed(paper.equilibria.items()) if not face.where}
    unused = (name for k in count() if (name := f"E{k}") not in paper.equilibria)
    counts, seen, result = Counter(equilibrium.nonzero for equilibrium in equilibria), Counter[object](), []
    for equilibrium in equilibria:
        face, position = tuple(state.name for state in equilibrium.nonzero), seen[equilibrium.nonzero]
        names[face] = names.get(face) or next(unused)
        seen[equilibrium.nonzero] += 1
        suffix = "" if counts[equilibrium.nonzero] == 1 else chr(ord("a") + position % 26) * (1 + position // 26)
        result.append(replace(equilibrium, name=names[face] + suffix))
    return tuple(result)
