"""What following solutions says about a claim on which nothing is certain."""

from functools import lru_cache

import sympy as sp

from symbolic.audit.comparing import compare_point
from symbolic.audit.results import Comparison, Result
from symbolic.derivation.simulated_limits import Fate, fate_of
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.translation import sympy_number
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Verdict
from symbolic.kernel.logic.point import Point
from symbolic.model.claim import Claim, formula_of
from symbolic.model.paper import Paper

SIMULATED_KINDS = ("converges",)


def _number(case: Case, formula: sp.Expr) -> sp.Number:
    return sympy_number(Point(case.ring, {}).at(case.nowhere.read(formula)))


@lru_cache(maxsize=1)
def simulated_fate(paper: Paper, claim: Claim) -> Fate:
    case = Case(paper, claim)
    if case.free_symbols:
        raise UnableError("a simulation needs values for all the parameters")
    return fate_of(paper.model, case.frame.fixed, {state: _number(case, x) for state, x in claim["start"].items()})


def compared_with_limit(case: Case, fate: Fate) -> list[Comparison]:
    assert fate.limit is not None
    result = list(compare_point(case, "to", [fate.limit]))
    for state, entry in case.claim["to"].items():
        if not case.figure(entry):
            stated, truth = _number(case, formula_of(entry)), fate.limit[state]
            agrees = bool(abs(stated - truth) <= (1e-15 if fate.is_certified else 1e-6) * (1 + abs(truth)))
            result.append(Comparison(state, formula_of(entry), truth, agrees, ("to", state)))
    return result


def by_simulation(paper: Paper, claim: Claim) -> Result:
    fate = simulated_fate(paper, claim)
    if fate.limit is None:
        verdict = Verdict.UNDECIDED if fate.kind == "unsettled" else Verdict.CONTRADICTED
        words = {"cycle": "keeps cycling", "unbounded": "grows without bound", "unsettled": "had not settled"}[
            fate.kind
        ]
        return Result(claim, verdict, f"In a simulation to t = {fate.time:.3g} the solution {words}.")
    comparisons = tuple(compared_with_limit(Case(paper, claim), fate))
    agrees = all(comparison.agrees for comparison in comparisons)
    limit = "a certified equilibrium" if fate.is_certified else "a point"
    relation = "agrees" if agrees else "does not agree"
    reason = f"A simulation settles on {limit} that {relation} with the stated one. This is no proof."
    return Result(claim, Verdict.SUPPORTED if agrees else Verdict.CONTRADICTED, reason, comparisons=comparisons)
