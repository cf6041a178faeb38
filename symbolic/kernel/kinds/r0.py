"""``r0``: the spectral radius of the next-generation matrix."""

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.arguments import Part, Printed, Reading, Scene, universal
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.next_generation import NextGeneration
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import Statement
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
    scene = Scene.at(site, quantities=quantities, printed=printed, premise=premise)
    return Reading(premise, [part], scene, ("the Perron-Frobenius theorem",))


RULES = universal(read)
