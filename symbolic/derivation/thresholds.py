"""Where an equilibrium bifurcates."""

from collections.abc import Iterator

import sympy as sp

from symbolic.derivation.results import Equilibrium, Threshold
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.formulas import both
from symbolic.model.joining import conjunction, is_long
from symbolic.search.known_signs import Known


def thresholds(equilibrium: Equilibrium) -> Iterator[Threshold]:
    """Where a Routh-Hurwitz quantity that can change sign is zero: a real eigenvalue, or a pair, reaches the axis."""
    roots = {power.base for x in equilibrium.state.values() for power in x.atoms(sp.Pow) if power.exp == sp.S.Half}
    radicands = {part for root in roots for part in sp.Mul.make_args(root) if part.is_Add}
    signed = [part for part in radicands if any(term.could_extract_minus_sign() for term in part.args)]
    if len(signed) == 1:
        yield Threshold(equilibrium.name, "fold", sp.Eq(signed[0], 0, evaluate=False))
    for factor in equilibrium.factors:
        n, by_name = len(factor.coefficients), {criterion.name: criterion for criterion in factor.criteria}
        last, pair = by_name.get(f"C[{n}]") or by_name.get(f"M[{n}]"), by_name.get("C[1]" if n == 2 else f"H[{n - 1}]")
        is_invasion = not set(factor.states) & set(equilibrium.nonzero)
        if last and last.holds.is_Relational and (is_invasion or equilibrium.eliminants):
            yield Threshold(equilibrium.name, "transcritical" if is_invasion else "fold", _equation(last.holds))
        if n > 1 and pair and pair.holds.is_Relational:
            others = (
                criterion.holds
                for criterion in factor.criteria
                if criterion is not pair and criterion.holds is not sp.true
            )
            yield Threshold(equilibrium.name, "hopf", conjunction([_equation(pair.holds), *others]))


def _equation(inequality: sp.Basic) -> sp.Basic:
    return sp.Eq(*inequality.args, evaluate=False)


def can_occur(frame: Frame, equilibrium: Equilibrium, threshold: Threshold) -> bool:
    if threshold.kind != "hopf" or is_long(threshold.condition) or threshold.condition.has(sp.Determinant):
        return True
    site = frame.face([state.name for state in equilibrium.nonzero])
    return not Known(frame.ring, both(frame.admissible, site.stationary)).excludes(
        site.statement(threshold.condition).holds
    )
