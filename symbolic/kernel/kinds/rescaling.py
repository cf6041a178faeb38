"""``rescaling``: the model is another one in new units.

With x = g(u) and old time = T * new time, the claim has these parts, at every positive new state:

1. ``g'(u) * (the model's field) = T * (the original field at g(u))``, which is the chain rule.
2. T > 0, so that time runs forward.
3. Each new parameter has the sign that the model declares.
4. Unless the model has real states, the old states are positive too, and g takes the boundary to the boundary.
5. The Jacobian of g is not singular everywhere. Beyond that, g is not checked to be one-to-one.
"""

from collections.abc import Iterator

import sympy as sp

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import DOMAINS, POSITIVE
from symbolic.kernel.arguments import Scene
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import FALSE, both, negation
from symbolic.kernel.logic.statements import Statement
from symbolic.kernel.readings import Part, Reading, universal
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
        slopes.append([change.partial(formula, x) for x in model.field])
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
    parts.append(Part(model.compare(time, ">"), "time runs forward", "at the witness time does not run forward"))
    for name, value in new.items():
        domain = frame.domains[name]
        has_its_sign = Statement.sign(case.ring, value, DOMAINS[domain])
        parts.append(
            Part(has_its_sign, "the new parameters have their signs", f"at the witness {name} is not {domain}")
        )
    if not frame.real_states:
        parts += _keeps_state_space(case, change)
    assumed = model.all([*map(frame.model.definitions.write_out, frame.model.assumptions), *case.region])
    fixed = Statement.all(model.compare(new[name], "==", frame.parameters[name]) for name in new if name in frame.fixed)
    premise = both(assumed.holds, fixed.holds, change.all(claim.get("if", ())).assumed(case.ring))
    return Reading(premise, parts, Scene(None, coordinates, quantities, parameters={**old, **new}))


def _keeps_state_space(case: Case, change: Site) -> Iterator[Part]:
    holding, formulas = "the state space is kept", case.claim["substitute"]
    for state, formula in formulas.items():
        yield Part(change.compare(change.read(formula), ">"), holding, f"at the witness {state} is not positive")
    for state in change.coordinates:
        edge = change.naming({state: Ratio.of(0)})
        stays_inside = Statement.all(edge.compare(edge.read(formula), ">") for formula in formulas.values()).holds
        yield Part(Statement.exactly(negation(stays_inside)), holding, f"{state} = 0 is not on the original's boundary")


RULES = universal(read)
