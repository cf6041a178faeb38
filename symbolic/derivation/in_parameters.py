"""A condition at an equilibrium, in the parameters alone."""

import sympy as sp

from symbolic.derivation.local_stability import FaceSurvey
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Sign, both
from symbolic.model.formulas import names_in
from symbolic.search.known_signs import Known, written
from symbolic.search.short_forms.intervals import as_intervals
from symbolic.search.writer import writer_for

_LONGEST = 16
"""The most terms in an inequality that is better than one in the coordinates."""


def in_parameters(frame: Frame, face: tuple[str, ...], condition: sp.Basic) -> sp.Basic:
    """Wherever the equilibrium exists, the same as ``condition``, which joins strict inequalities by "and" or "or".

    Coordinates are put in if they have short formulas, and one that is left in a single parameter is solved.
    """
    if names_in(condition) & set(frame.states):
        found = [equilibrium for equilibrium, _ in FaceSurvey(frame, face, {}, limit=500).equilibria()]
        if len(found) != 1 or found[0].eliminants or found[0].free:
            return condition
        nowhere = Site(frame, {})
        point = Site(frame, {state.name: nowhere.read(x) for state, x in found[0].state.items()})
        known = Known(frame.ring, both(frame.admissible, nowhere.statement(found[0].exists_if).holds))
        parts = condition.args if isinstance(condition, sp.And | sp.Or) else [condition]
        margins = [known.essential(point.read(part.gts - part.lts)) for part in parts]
        if any(len(margin) > _LONGEST or margin.is_constant() for margin in margins):
            return condition
        join = sp.Or if isinstance(condition, sp.Or) else sp.And
        condition = join(*(written(writer_for(frame), Sign(margin, POSITIVE)) for margin in margins))
    solved = as_intervals(condition, all(frame.domains.get(name) == "positive" for name in names_in(condition)))
    return condition if solved is None or names_in(condition) & set(frame.states) else solved
