"""Small papers written inline, and ways to put the engine's trusted code to work on them."""

import json
from contextlib import suppress

from symbolic.audit.deciding import decide
from symbolic.formats.evidence import from_data
from symbolic.formats.paper_file import from_table
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import CERTAIN
from symbolic.kernel.kinds import RULES
from symbolic.search import oracle

_MODEL_KEYS = ("assume", "real", "nonnegative", "states", "region")

LOGISTIC = {"x": "r*x*(1 - x/K)", "equilibria": {"O": [], "E": ["x"]}}
PREY = {
    "x": "r*x*(1 - x/K) - a*x*y",
    "y": "e*a*x*y - d*y",
    "equilibria": {"E0": [], "E1": ["x"], "E2": ["x", "y"]},
}
SIR = {
    "S": "Lambda - beta*S*I - mu*S",
    "I": "beta*S*I - (mu + gamma)*I",
    "definitions": {"R0": "beta*Lambda/(mu*(mu + gamma))"},
    "equilibria": {"free": ["S"], "endemic": ["S", "I"]},
}


def paper(model, *claims):
    """``model`` has an equation for each state, beside the paper file's other keys. Claims are numbered from 0."""
    rest = dict(model)
    tables = {key: rest.pop(key) for key in ("equilibria", "definitions", "values", "initial") if key in rest}
    options = {key: rest.pop(key) for key in _MODEL_KEYS if key in rest}
    numbered = [{"id": str(k), **claim} for k, claim in enumerate(claims)]
    return from_table(
        json.loads(json.dumps({"format": 1, "model": {**options, "equations": rest}, **tables, "claim": numbered}))
    )


def claim(kind, **keys):
    return {"kind": kind, **{key.removesuffix("_"): value for key, value in keys.items()}}


def result(model, statement, rounds=None):
    """The first certain result, or else the last of so many rounds."""
    source, first = paper(model, statement), 0 if statement["kind"] == "converges" else 1  # a simulation comes before
    for count, found in enumerate(decide(source, source.claims[0]), first):
        if found.verdict in CERTAIN or count == rounds:
            break
    return found


def verdict(model, statement, rounds=None):
    return str(result(model, statement, rounds).verdict)


def argument(model, statement, rule, hints):
    source = paper(model, statement)
    chosen = RULES[statement["kind"]][rule]
    return chosen.argue(Case(source, source.claims[0]), from_data(chosen.hints, _with_formulas(hints)))


def _with_formulas(value):
    """In hints, a text that opens with ``=`` is a formula."""
    if isinstance(value, dict):
        return {key: _with_formulas(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_formulas(item) for item in value]
    return {"$": value[1:]} if isinstance(value, str) and value.startswith("=") else value


def obstacle(model, statement, rule, hints):
    """What stops a rule with these hints: its refusal, or the first need that is not met. ``None`` if nothing does."""
    try:
        built = argument(model, statement, rule, hints)
    except UnableError as error:
        return str(error)
    for need in built.needs:
        answer = False
        with suppress(UnableError):
            answer = oracle.settle(built.case.ring, need.formula, 1)
        if answer is False or (answer is True) == need.is_witness:
            return need.about
    return None
