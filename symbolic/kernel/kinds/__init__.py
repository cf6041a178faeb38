"""The rules of each kind of claim. This is trusted code: it says what a claim means, and never searches."""

from symbolic.kernel.arguments import Rule
from symbolic.kernel.kinds import (
    converges,
    derivative,
    eigenvalues,
    equilibria,
    equilibrium,
    exists,
    holds,
    hopf,
    linearisation,
    local,
    longrun,
    lyapunov,
    positive,
    r0,
    rescaling,
)

RULES: dict[str, dict[str, Rule]] = {
    "equilibrium": equilibrium.RULES,
    "equilibria": equilibria.RULES,
    "exists": exists.RULES,
    "holds": holds.RULES,
    "jacobian": linearisation.RULES,
    "charpoly": linearisation.RULES,
    "eigenvalues": eigenvalues.RULES,
    "stable": local.RULES,
    "unstable": local.RULES,
    "saddle": local.RULES,
    "derivative": derivative.RULES,
    "lyapunov": lyapunov.RULES,
    "positive": positive.RULES,
    "rescaling": rescaling.RULES,
    "globally_stable": longrun.RULES,
    "bounded": longrun.RULES,
    "persistent": longrun.RULES,
    "converges": converges.RULES,
    "hopf": hopf.RULES,
    "r0": r0.RULES,
}
