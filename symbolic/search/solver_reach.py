"""Which problems are worth putting to z3. On larger ones it only uses up its time."""

from symbolic.kernel.logic.formulas import Formula, leaves, terms_in

_MOST_VARIABLES = 14
_MOST_TERMS = 800


def is_within_reach(formula: Formula) -> bool:
    used = {v for leaf in leaves(formula) for v in leaf.variables}
    return len(used) <= _MOST_VARIABLES and terms_in(formula) <= _MOST_TERMS
