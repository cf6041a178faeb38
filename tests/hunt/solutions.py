"""Whether a simulation speaks clearly against a claim about solutions. It uses the written formulas, and scipy."""

import warnings

import numpy as np
from scipy.integrate import solve_ivp

from hunt.drawing import states_of
from hunt.evaluating import mp, value
from hunt.meanings import equilibria, is_real, meets, state_grid

_NAMES = {"sqrt": np.sqrt, "log": np.log, "exp": np.exp, "tanh": np.tanh, "Abs": abs, "Max": max, "Min": min}


class _LongError(Exception):
    pass


def _solution(model, point, time):
    """The states at a third of the time and at its end; fewer, if it blows up or leaves the formulas' domain."""
    states, calls = states_of(model), iter(range(4000))
    code = compile(f"[{', '.join(model[state] for state in states)}]", "field", "eval")
    names = _NAMES | {name: np.float64(x) for name, x in point.items()}

    def rates(_, x):
        found = eval(code, names | dict(zip(states, x, strict=True)))
        if next(calls, None) is None or not np.isfinite(found).all():
            raise _LongError
        return found

    def far(_, x):
        return 1e9 - np.abs(x).max()

    far.terminal = True
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        start = [float(point[state]) for state in states]
        try:
            run = solve_ivp(rates, (0, time), start, "LSODA", [time / 3, time], events=far, rtol=1e-8, atol=1e-12)
        except ValueError as error:  # the solver could not place the event within a step
            raise _LongError from error
    return [point | dict(zip(states, map(mp.mpf, x), strict=True)) for x in np.transpose(run.y)], run.status == 1


def _excess(model, claim, rests, point):
    """How far a point is from what the claim says of the long run."""
    if "limsup" in claim:
        return value(claim["limsup"], point) - value(claim["at_most"], point)
    if "liminf" in claim:
        return value(claim["at_least"], point) - value(claim["liminf"], point)
    if "at" in claim:
        return max((max(abs(point[s] - rest[s]) for s in states_of(model)) for rest in rests), default=0)
    return 0


def _leaves(claim, end):
    left, relation, right = claim["region"][0].rsplit(" ", 2)
    gap = value(left, end) - value(right, end)
    return abs(gap) > 1e-4 and (relation == "=" or (gap > 0) == relation.startswith("<"))


def against(model, claim, parameters, random):
    """A start whose solution does not do as the claim says, if one turns up."""
    is_invariance = claim["kind"] == "invariant"
    rests = equilibria(model, parameters, claim["at"]) if "at" in claim else []
    if not meets(claim.get("if", ()), parameters) or ("at" in claim and not rests):
        return None
    starts = [parameters | state for state in state_grid(model, interior=True)]
    starts = [start for start in starts if meets(claim.get("region", ()), start)]
    for start in random.sample(starts, min(len(starts), 3)):
        try:
            path, blows_up = _solution(model, start, 0.5 if is_invariance else 600)
        except (_LongError, ZeroDivisionError):
            continue
        if is_invariance:
            is_against = any(_leaves(claim, end) for end in path)
        elif len(path) < 2:
            is_against = blows_up and claim["kind"] != "persistent" and "limsup" not in claim
        elif claim["kind"] == "persistent" and "liminf" not in claim:
            is_against = any(path[1][s] < 1e-9 for s in states_of(model) if not is_real(model, s))
        else:
            before, after = (_excess(model, claim, rests, end) for end in path)
            is_against = after > 0.05 and after > 0.97 * before
        if is_against:
            return start
    return None
