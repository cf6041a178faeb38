"""Tactics for ``lyapunov``: weights that may serve, or states at which none can."""

from collections.abc import Iterator

import sympy as sp

from symbolic.audit.tactics.plain import Candidate, emptiness, universal
from symbolic.kernel.case import Case
from symbolic.kernel.kinds.derivative import moving_state
from symbolic.kernel.kinds.lyapunov import Obstruction, Weights
from symbolic.model.validation import STAR
from symbolic.search.lemmas.weights import weightings
from symbolic.search.writer import Writer


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if not case.claim.get("choose"):
        yield from universal(case, level)
    elif level == 0:
        yield from (Candidate("direct", Weights(weights)) for weights in _choices(case))
        yield Candidate("no weights")
        yield from emptiness(case)
    elif level == 1:
        yield Candidate("no weights", Obstruction(pair=True))


def _choices(case: Case) -> Iterator[dict[str, sp.Expr]]:
    names, function = case.claim["choose"], case.frame.definitions.expand(case.claim["V"])
    unweighted = dict.fromkeys(map(sp.Symbol, names), sp.S.Zero)
    fixed = function.xreplace(unweighted)
    parts = {"": fixed} if fixed != 0 else {}
    parts |= {name: function.diff(sp.Symbol(name)).xreplace(unweighted) for name in names}
    site, rest, _ = moving_state(case)
    assert rest is not None
    write = Writer(case.ring, {x.variables()[0]: sp.Symbol(s + STAR) for s, x in rest.coordinates.items() if x})
    if not any(part.has(sp.nan, sp.zoo) for part in parts.values()):
        yield from ({name: write(weights[name]) for name in names} for weights in weightings(site, rest, parts))
    yield dict.fromkeys(names, sp.S.One)
