"""``r0``: the spectral radius of the next-generation matrix, and the printed matrices F and V.

The radius is compared through the characteristic polynomial, so it needs no closed form. Where the assumptions of
:mod:`symbolic.kernel.dynamics.next_generation` fail, the claim is open.
"""

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.arguments import Printed, Scene
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.coordinates import by_coordinates
from symbolic.kernel.dynamics.next_generation import NextGeneration
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.statements import Statement
from symbolic.kernel.readings import Part, Reading, universal
from symbolic.model.claim import formula_of


def read(case: Case, hints: Hints) -> Reading:
    site, premise = case.setting()
    entry, generations = case.claim["equals"], NextGeneration(site, case.claim["new_infections"])
    value, figure = site.read(formula_of(entry)), case.figure(entry)
    radius, closed = case.radius(figure) if figure else (0, True)

    def below(level: Ratio, or_equal: bool) -> Statement:
        return Statement.all(site.compare(m, ">=" if or_equal else ">") for m in generations.margins(level))

    if radius:
        agreement = Statement.all(
            [below(value + site.read(radius), closed), ~below(value - site.read(radius), not closed)]
        )
    else:
        agreement = Statement.all([site.compare(generations.margins(value)[-1], "=="), below(value, True)])
    holding = "the next-generation matrix meets its assumptions, and has this spectral radius"
    part = Part(
        agreement.provided(generations.assumptions), holding, "the next-generation matrix has another spectral radius"
    )
    truth = generations.radius()
    printed = [] if truth is None else [Printed("R0", ("equals",), entry, truth)]
    quantities = [("printed R0", value)] + [("R0", item.truth) for item in printed]
    parts = [part]
    order = [generations.infected.index(state) for state in case.claim["new_infections"]]
    for key, matrix in (("F", generations.F), ("V", generations.V)):
        entries = [
            Printed(f"{key}[{i + 1},{j + 1}]", (key, i, j), entry, matrix[order[i]][order[j]])
            for i, row in enumerate(case.claim.get(key, ()))
            for j, entry in enumerate(row)
        ]
        if entries:
            matches = Statement.all(case.agrees(site, item.truth, item.entry) for item in entries)
            parts.append(Part(matches, f"the matrix {key} is as printed", f"the matrix {key} is not as printed"))
        printed += entries
    scene = Scene.at(site, quantities=quantities, printed=printed, premise=premise)
    return Reading(premise, parts, scene, ("the Perron-Frobenius theorem",))


RULES = universal(read)
RULES["by coordinates"] = by_coordinates(RULES["direct"])
