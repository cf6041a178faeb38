"""``fold``, ``transcritical`` and ``hopf``: wherever the claim promises it, some equilibrium of the name bifurcates.

:mod:`placement` says what is promised. With a printed figure, or with neither ``value`` nor ``when``, the promise is
of a bifurcation at some value of the parameter in a range, for each choice of all other symbols.
"""

from symbolic.kernel.arguments import Rule, vacuity
from symbolic.kernel.dynamics.bifurcations.branch_point import Method
from symbolic.kernel.kinds.bifurcations.proofs import Demonstration, direct, near
from symbolic.kernel.kinds.bifurcations.reading import spoken_of
from symbolic.kernel.kinds.bifurcations.refutations import Absence, Failure, counterexample, nowhere, unnecessary

RULES: dict[str, Rule] = {
    "direct": Rule(direct, Demonstration),
    "near": Rule(near, Method),
    "counterexample": Rule(counterexample, Failure),
    "nowhere": Rule(nowhere, Absence),
    "unnecessary": Rule(unnecessary, Method),
    "empty": vacuity(spoken_of),
}
