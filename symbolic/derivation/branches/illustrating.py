"""The diagram for a report, in which nobody has said which parameter is to move."""

from collections.abc import Sequence
from contextlib import suppress

from symbolic.derivation.branches.following import usual_range
from symbolic.derivation.branches.results import Diagram
from symbolic.derivation.branches.survey import Survey
from symbolic.derivation.results import Equilibrium
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.model.paper import Paper

_MOST_TRIED = 12


def illustration(paper: Paper, name: str, equilibria: Sequence[Equilibrium]) -> Diagram | None:
    """Around the parameter set ``name``, which has these equilibria; by continuation alone.

    It is along the first parameter that changes their stability, of those that the paper varies and then the others.
    """
    values = {p: x for p, x in paper.values[name].items() if p in paper.model.domains}
    varied = [claim["parameter"] for claim in paper.claims if "parameter" in claim]
    varied += [p for p in values if any(other.get(p) != values[p] for other in paper.values.values())]
    candidates = [p for p in dict.fromkeys([*varied, *values]) if p in values][:_MOST_TRIED]

    def along(parameter: str) -> Survey:
        others = {p: x for p, x in values.items() if p != parameter}
        ends = usual_range(paper.model, parameter, values[parameter])
        return Survey(paper, others, parameter, ends, paper.initial.get(name))

    with suppress(UnableError):
        if along(candidates[0]).obstacle():
            return None
        chosen = next((p for p in candidates if along(p).changes_stability(values[p], equilibria)), candidates[0])
        return along(chosen).followed()
    return None
