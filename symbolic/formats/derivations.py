"""Derivations as JSON data. ``docs/results.md`` describes the keys."""

import sympy as sp

from symbolic.derivation.exposition.parts import Account, Exposition, Names
from symbolic.derivation.results import Derivation, Equilibrium, Sensitivities
from symbolic.formats.json_values import (
    FORMAT,
    Data,
    complex_pairs,
    decimal_text,
    formula_text,
    optional_text,
)


def derivation_data(derivation: Derivation, numeric: bool) -> Data:
    """``numeric`` says that every parameter is fixed, so that coordinates and eigenvalues are numbers."""
    return {
        "format": FORMAT,
        "values": {symbol.name: str(value) for symbol, value in derivation.values.items()},
        "equilibria": [(_at_values if numeric else _in_general)(equilibrium) for equilibrium in derivation.equilibria],
        "complete": derivation.complete,
        "assumed_nonzero": [*map(formula_text, derivation.assumed_nonzero)],
        "continua": [[state.name for state in face] for face in derivation.continua],
        "conserved": [*map(formula_text, derivation.conserved)],
        "totals": [*map(str, derivation.totals)],
        "jacobian": _matrix(derivation.jacobian),
        "lyapunov": [
            {
                "nonzero": [s.name for s in item.nonzero],
                "V": formula_text(item.function),
                "derivative": formula_text(item.derivative),
                "sign": item.sign,
            }
            for item in derivation.lyapunov
        ],
        "bounds": [{"function": formula_text(b.function), "limit": optional_text(b.limit)} for b in derivation.bounds],
        "invariant_region": [*map(formula_text, derivation.invariant_region)],
        "persistent_if": optional_text(derivation.persistent_if),
        "global_stability": [
            {
                "equilibrium": g.equilibrium,
                "condition": formula_text(g.condition),
                "V": optional_text(g.function),
                "theorems": list(g.theorems),
            }
            for g in derivation.global_stability
        ],
        "thresholds": [
            {
                "equilibrium": t.equilibrium,
                "kind": t.kind,
                "condition": formula_text(t.condition),
                "parameter": optional_text(t.parameter),
                "nondegenerate_if": optional_text(t.nondegenerate_if),
                "directions": {word: formula_text(condition) for word, condition in t.directions.items()},
                "example": {symbol.name: str(value) for symbol, value in t.example.items()},
            }
            for t in derivation.thresholds
        ],
        "reproduction": [
            {
                "equilibrium": r.equilibrium,
                "infected": [s.name for s in r.infected],
                "F": _matrix(r.F),
                "V": _matrix(r.V),
                "value": formula_text(r.value),
                **({"sensitivities": _sensitivities(r.sensitivities)} if r.sensitivities else {}),
            }
            for r in derivation.reproduction
        ],
        "notes": list(derivation.notes),
        **({"short": _short(derivation.exposition)} if derivation.exposition else {}),
        **({"rest": derivation_data(derivation.rest, numeric)} if derivation.rest else {}),
    }


def _short(exposition: Exposition) -> Data:
    return {
        "names": _table(exposition.names),
        "jacobian": _matrix(exposition.jacobian),
        "equilibria": {name: _account(account) for name, account in exposition.accounts.items()},
    }


def _account(account: Account) -> Data:
    location, parts = account.location, account.parts
    names = location.coefficients | {invasion.name: invasion.value for invasion in account.invasions} | account.entries
    names |= {name: value for part in parts for name, value in part.coefficients.items() if value is not None}
    names |= {t.quantity: t.value for part in parts if part.by_minors for t in part.tests if t.value is not None}
    root = {} if location.root is None else {location.roots[0]: location.root}
    return {
        "names": _table(names),
        "state": _table(root | location.coordinates),
        "equations": [*map(formula_text, location.equations)],
        "exists_if": formula_text(location.exists_if),
        "eigenvalues": [formula_text(part.eigenvalue) for part in parts if part.eigenvalue is not None],
        "conditions": [*map(formula_text, account.stable_if)],
    }


def _table(names: Names) -> dict[str, str]:
    return {name.name: formula_text(formula) for name, formula in names.items()}


def _matrix(matrix: sp.ImmutableMatrix | None) -> list[list[str]] | None:
    return None if matrix is None else [[*map(formula_text, row)] for row in matrix.tolist()]


def _at_values(equilibrium: Equilibrium) -> Data:
    return {
        "name": equilibrium.name,
        "state": {symbol.name: decimal_text(value) for symbol, value in equilibrium.state.items()},
        "stability": equilibrium.stability,
        "eigenvalues": complex_pairs(equilibrium.eigenvalues),
    }


def _sensitivities(found: Sensitivities) -> Data:
    indices = {parameter.name: formula_text(index) for parameter, index in found.indices.items()}
    return {"value": formula_text(found.value), "indices": indices}


def _in_general(equilibrium: Equilibrium) -> Data:
    factors = [
        {
            "coefficients": [*map(formula_text, factor.coefficients)],
            "multiplicity": factor.multiplicity,
            **({"transverse": True} if factor.is_transverse else {}),
            "criteria": [
                {"name": c.name, "value": formula_text(c.value), "holds": formula_text(c.holds)}
                for c in factor.criteria
            ],
        }
        for factor in equilibrium.factors
    ]
    return {
        "name": equilibrium.name,
        "nonzero": [symbol.name for symbol in equilibrium.nonzero],
        "state": {symbol.name: formula_text(value) for symbol, value in equilibrium.state.items()},
        "eliminants": {symbol.name: formula_text(value) for symbol, value in equilibrium.eliminants.items()},
        "free": [symbol.name for symbol in equilibrium.free],
        "exists_if": formula_text(equilibrium.exists_if),
        "jacobian": _matrix(equilibrium.jacobian),
        "factors": factors,
        "eigenvalues": [*map(formula_text, equilibrium.eigenvalues)],
        "stability": equilibrium.stability,
        "stable_if": optional_text(equilibrium.stable_if),
    }
