"""Which rules to try on a claim, and with what hints. Nothing here is trusted: a bad hint only fails."""

from collections.abc import Iterator

from symbolic.audit.tactics import (
    bifurcations,
    converges,
    counterexamples,
    cycles,
    exists,
    invariant,
    local,
    longrun,
    lyapunov,
    plain,
    positive,
    some,
)
from symbolic.audit.tactics.plain import Candidate, Tactic
from symbolic.kernel.case import Case
from symbolic.kernel.kinds import RULES
from symbolic.model.claim import is_about_some

_TACTICS: dict[str, Tactic] = {
    "equilibrium": plain.with_figures,
    "equilibria": plain.equilibria,
    "exists": exists.candidates,
    "stable": local.stability,
    "unstable": local.stability,
    "saddle": local.stability,
    "positive": positive.candidates,
    "r0": local.reproduction_number,
    "lyapunov": lyapunov.candidates,
    "globally_stable": longrun.candidates,
    "bounded": longrun.candidates,
    "persistent": longrun.candidates,
    "converges": converges.candidates,
    "invariant": invariant.candidates,
    "cycle": cycles.candidates,
    "no_cycle": cycles.candidates,
    "hopf": bifurcations.candidates,
    "transcritical": bifurcations.candidates,
    "fold": bifurcations.candidates,
}


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    """What is newly worth trying at this level of effort."""
    if case.claim.kind in ("globally_stable", "bounded", "persistent"):
        yield from counterexamples.candidates(case, level)
    yield from _TACTICS.get(case.claim.kind, plain.universal)(case, level)
    if is_about_some(case.claim) and "chosen" in RULES[case.claim.kind]:
        yield from some.candidates(case.fresh(), level)
