"""Bifurcation diagrams as JSON data. ``docs/bifurcations.md`` describes the keys."""

from symbolic.derivation.branches.results import Bifurcation, Branch, Diagram
from symbolic.formats.json_values import FORMAT, Data, decimal_text


def diagram_data(diagram: Diagram) -> Data:
    return {
        "format": FORMAT,
        "parameter": diagram.parameter.name,
        "range": [*map(str, diagram.range)],
        "values": {symbol.name: str(value) for symbol, value in diagram.values.items()},
        "points": [*map(_point, diagram.points)],
        "complete": diagram.complete,
        "branches": [*map(_branch, diagram.branches)],
        "notes": list(diagram.notes),
    }


def _point(point: Bifurcation) -> Data:
    return {
        "kind": point.kind,
        "value": decimal_text(point.value),
        "direction": point.direction,
        "equilibrium": point.equilibrium,
        "state": {symbol.name: decimal_text(value) for symbol, value in point.state.items()},
        "frequency": decimal_text(point.frequency) if point.frequency else None,
        "remark": point.remark,
    }


def _branch(branch: Branch) -> Data:
    return {
        "equilibrium": branch.equilibrium,
        "nonzero": [symbol.name for symbol in branch.nonzero],
        "values": list(branch.values),
        "states": {symbol.name: list(values) for symbol, values in branch.states.items()},
        "stable": list(branch.stable),
    }
