"""Putting sympy expressions together without the sorting that takes sympy seconds on long ones."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import sympy as sp

KINDS = (sp.Add, sp.Mul, sp.And, sp.Or)
_LONG = 250


def joined(kind: Any, parts: tuple[sp.Basic, ...]) -> sp.Basic:
    """One of ``KINDS``, with exactly these parts in this order."""
    if kind in (sp.Add, sp.Mul):
        return kind._from_args(parts, True)
    result = sp.Basic.__new__(kind, *parts)
    result._argset = frozenset(parts)
    return result


def is_long(*parts: sp.Basic) -> bool:
    nodes = list(parts)
    for node in islice(nodes, _LONG):
        nodes += node.args
    return len(nodes) > _LONG


def conjunction(conditions: Iterable[sp.Basic]) -> sp.Basic:
    """What ``sympy.And`` gives, but that long relations keep their order."""
    parts = tuple(dict.fromkeys(conditions))
    if len(parts) == 1:
        return parts[0]
    return joined(sp.And, parts) if all(part.is_Relational for part in parts) and is_long(*parts) else sp.And(*parts)
