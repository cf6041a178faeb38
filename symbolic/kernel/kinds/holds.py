"""``holds``: an identity or inequality."""

import sympy as sp
from sympy.core.relational import Relational

from symbolic.kernel.arguments import Part, Printed, Reading, Scene, universal
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints


def read(case: Case, hints: Hints) -> Reading:
    site, premise = case.setting()
    conditions = case.claim["that"]
    where = f" at {case.claim['at']}" if "at" in case.claim else ""
    noun = "identity" if all(isinstance(condition, sp.Eq) for condition in conditions) else "statement"
    part = Part(site.all(conditions), f"the {noun} holds{where}", f"the {noun} fails{where} at the witness")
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


def _label(side: sp.Expr, relations: list[Relational]) -> str:
    if len(str(side)) <= 24:
        return str(side)
    index = next(k for k, relation in enumerate(relations) if side in relation.args)
    return ("left side" if side == relations[index].lhs else "right side") + (
        f" {index + 1}" if len(relations) > 1 else ""
    )


RULES = universal(read)
