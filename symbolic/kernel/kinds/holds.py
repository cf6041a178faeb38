"""``holds``: an identity or inequality.

It is claimed wherever the hypotheses hold and the author's formulas have values. With ``tolerance``, the two sides of
each equation may differ by that much.
"""

import sympy as sp
from sympy.core.relational import Relational

from symbolic.kernel.arguments import Printed, Scene
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
from symbolic.kernel.readings import Part, Reading, universal


def read(case: Case, hints: Hints) -> Reading:
    site, premise = case.setting()
    conditions = case.claim["that"]
    where = f" at {case.claim['at']}" if "at" in case.claim else ""
    noun = "identity" if all(isinstance(condition, sp.Eq) for condition in conditions) else "statement"
    part = Part(
        site.all(_loosened(c, case.claim.get("tolerance", 0)) for c in conditions),
        f"the {noun} holds{where}",
        f"the {noun} fails{where} at the witness",
    )
    relations = [relation for c in conditions for relation in sorted(c.atoms(Relational), key=sp.default_sort_key)]
    sides = dict.fromkeys(side for relation in relations for side in relation.args if not side.is_number)
    quantities = [(_label(side, relations), site.read(side)) for side in sides]
    printed = [
        Printed(_label(c.lhs, relations), ("that", k), c.rhs, site.read(c.lhs), c.lhs)
        for k, c in enumerate(conditions)
        if isinstance(c, sp.Eq)
    ]
    shown = site.coordinates if "at" in case.claim or case.uses_states([*conditions, *case.claim.get("if", ())]) else {}
    return Reading(premise, [part], Scene(site, shown, quantities, printed=printed, premise=premise))


def _loosened(condition: sp.Basic, tolerance: sp.Rational) -> sp.Basic:
    if isinstance(condition, sp.Eq) and tolerance:
        sides = (condition.args, condition.args[::-1])
        return sp.And(*(sp.Le(left, right + tolerance, evaluate=False) for left, right in sides))
    if isinstance(condition, sp.And | sp.Or | sp.Not):
        return condition.func(*(_loosened(part, tolerance) for part in condition.args))
    return condition


def _label(side: sp.Expr, relations: list[Relational]) -> str:
    if len(str(side)) <= 24:
        return str(side)
    index = next(k for k, relation in enumerate(relations) if side in relation.args)
    return ("left side" if side == relations[index].lhs else "right side") + (
        f" {index + 1}" if len(relations) > 1 else ""
    )


RULES = universal(read)
