"""``rescaling``: the model is another one in new units, by the chain rule."""

import sympy as sp

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.arguments import Part, Reading, Scene, universal
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import FALSE, Statement, both
from symbolic.model.formulas import natural_order


def read(case: Case, hints: Hints) -> Reading:
    claim, frame = case.claim, case.frame
    original, renamed = claim["original"], claim.get("parameters", {})
    # The original brings its own parameters. One may share its name with a new parameter that is not the same thing.
    mentioned = frame.definitions.reached(*original.values()) - original.keys() - frame.definitions.formulas.keys()
    old = {
        name: frame.parameters[name]
        if name in frame.parameters and name not in renamed
        else case.ring.add(name if name not in case.ring.indices else f"{name} (original)", POSITIVE)
        for name in natural_order(mentioned)
    }
    coordinates = frame.site(frame.interior).coordinates
    new = {name: Site(frame, {}, names=old).read(formula) for name, formula in renamed.items()}
    model = Site(frame, coordinates, names=new)
    change = Site(frame, coordinates, names={**new, **{name: x for name, x in old.items() if name not in coordinates}})
    source = Site(frame, {}, names={**old, **{state: change.read(f) for state, f in claim["substitute"].items()}})
    time = change.read(claim.get("time", sp.S.One))
    parts, quantities, slopes = [], [], []
    for state, formula in claim["substitute"].items():
        expanded = frame.definitions.expand(formula)
        slopes.append([change.partial(expanded, x) for x in model.field])
        rate = sum((slope * f for slope, f in zip(slopes[-1], model.field.values(), strict=True)), Ratio.of(0))
        wanted = time * source.read(original[state])
        failing = f"the equation for {state} does not become the model's"
        parts.append(
            Part(model.compare(rate, "==", wanted), "the substitution turns the original into the model", failing)
        )
        quantities += [(f"rate of {state}, by the model", rate), (f"rate of {state}, by the original", wanted)]
    if not time * matrices.determinant(slopes):
        parts.append(
            Part(Statement.exactly(FALSE), "the substitution has an inverse", "the substitution has no inverse")
        )
    assumed = model.all(map(frame.model.definitions.expand, frame.model.assumptions))
    fixed = Statement.all(model.compare(new[name], "==", frame.parameters[name]) for name in new if name in frame.fixed)
    premise = both(assumed.holds, fixed.holds, change.all(claim.get("if", ())).holds)
    return Reading(premise, parts, Scene(None, coordinates, quantities, parameters={**old, **new}))


RULES = universal(read)
