"""``exists``: there is an equilibrium of the named kind, or exactly one; and what its existence implies.

The hint ``"points"`` offers equilibria as formulas, of which one at least must serve; with ``"piecewise"``
they need not all be at rest. ``"root"`` offers one in terms of
a root of a function that changes sign. With neither, and no free parameter, a witness shows existence.
``"descartes"`` offers, for uniqueness, a polynomial in one state whose coefficients change sign at most once.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError, coefficients
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO
from symbolic.kernel.arguments import Argument, AtValues, Emptiness, Rule, Scene, sentence, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.logic.formulas import Formula, all_of, both, either, has_sign, negation, some_of
from symbolic.kernel.logic.needs import Need, met
from symbolic.kernel.logic.statements import Statement, defined


@dataclass(frozen=True)
class Root:
    """A function of one state that changes sign between two ends, of which a missing one is at infinity."""

    state: str
    function: sp.Expr
    point: Mapping[str, sp.Expr]
    """The equilibrium, in terms of the root."""
    lower: sp.Expr | None = None
    upper: sp.Expr | None = None


@dataclass(frozen=True)
class Eliminant:
    """A polynomial in one state that vanishes at every equilibrium of the name."""

    state: str
    function: sp.Expr


@dataclass(frozen=True)
class Construction(Hints):
    points: Sequence[Mapping[str, sp.Expr]] = ()
    piecewise: bool = False
    root: Root | None = None
    descartes: Eliminant | None = None


@dataclass(frozen=True)
class Exclusion(Hints):
    excluded: bool = False


def asserts_existence(case: Case) -> bool:
    return "iff" in case.claim or "only_if" not in case.claim


def sufficient(case: Case) -> Formula:
    """The parameters for which the claim says that the equilibrium exists."""
    conditions = [*case.claim.get("if", ()), *case.claim.get("iff", ())]
    if case.uses_states(conditions):
        raise UnableError("a condition for existence cannot speak of the coordinates of what is to exist")
    return both(case.frame.admissible, case.nowhere.all(conditions).holds)


def necessary(case: Case, site: Site) -> Statement:
    return site.all([*case.claim.get("iff", ()), *case.claim.get("only_if", ())]).unexcused()


def placed(case: Case, point: Mapping[str, sp.Expr], source: Site) -> tuple[Formula, Formula]:
    """That the formulas, read at ``source``, give a point where the named equilibria lie; and that it is at rest."""
    name, frame = case.claim["at"], case.frame
    site = Site(frame, {state: source.read(point[state]) for state in frame.states})
    nonzero = case.paper.equilibria[name].nonzero
    signs = {state: frame.state_space[state] & NONZERO if state in nonzero else ZERO for state in frame.states}
    on_face = all_of(Statement.sign(case.ring, x, signs[state]).holds for state, x in site.coordinates.items())
    return both(on_face, case.belongs(site, name).holds), site.stationary


def sign_change(case: Case, root: Root) -> Formula:
    """That the function has opposite signs at the two ends, of which a missing one is at infinity."""
    state, ring = root.state, case.ring
    ends = [None if end is None else case.nowhere.read(end) for end in (root.lower, root.upper)]
    values = []
    for end, side in zip(ends, (-1, 1), strict=True):
        if end is None:
            parts = _polynomial(case, state, root.function)
            values.append(parts[-1] * side ** (len(parts) - 1))
        else:
            values.append(Site(case.frame, {state: end}).read(root.function))
    finite = [end for end in ends if end is not None]
    ordered = [has_sign(ring, finite[1] - finite[0], POSITIVE)] if len(finite) == 2 else []
    opposite = some_of(
        both(has_sign(ring, values[0] * s, POSITIVE), has_sign(ring, values[1] * s, NEGATIVE)) for s in (1, -1)
    )
    return both(defined(ring, *finite, *values), *ordered, opposite)


def _polynomial(case: Case, state: str, formula: sp.Expr) -> list[Ratio]:
    """The coefficients of a polynomial in one state, from the constant one up."""
    x = case.frame.coordinate(state, ANY)
    value, v = Site(case.frame, {state: x}).read(formula).widened(len(case.ring)), x.variables()[0]
    guards = [u for g in value.guards for u in case.ring.guards[g].variables()]
    if v in case.ring.sources([*(u for u in value.variables() if u != v), *Ratio(value.den).variables(), *guards]):
        raise UnableError("the function is no polynomial")
    return [Ratio(part, value.den, value.guards) for part in coefficients(value.num, v)]


def _by_root(case: Case, given: Formula, root: Root) -> list[Need]:
    state, name = root.state, case.claim["at"]
    change = sign_change(case, root)
    site = Site(case.frame, {state: case.frame.coordinate(state, ANY)})
    x, value = site.coordinates[state], site.read(root.function)
    gaps = [(x - case.nowhere.read(end)) * s for end, s in ((root.lower, 1), (root.upper, -1)) if end is not None]
    inside, closure = (all_of(site.compare(gap, relation).holds for gap in gaps) for relation in (">", ">="))
    at_root = both(given, inside, site.compare(value, "==").holds)
    return [
        Need(f"the function of {state} changes sign", both(given, negation(change))),
        Need("it is continuous in between", both(given, closure, negation(defined(case.ring, value)))),
        Need(f"each root in between gives {name}", both(at_root, negation(both(*placed(case, root.point, site))))),
    ]


def _existence(case: Case, hints: Construction) -> list[Need]:
    given, name = sufficient(case), case.claim["at"]
    if hints.root:
        return _by_root(case, given, hints.root)
    if hints.points:
        offers = [placed(case, point, case.nowhere) for point in hints.points]
        if hints.piecewise:
            return [
                Need(f"one of the derived points is {name}", both(given, negation(some_of(both(*o) for o in offers))))
            ]
        needs = [Need("a derived point is at rest", both(given, inside, negation(rests))) for inside, rests in offers]
        return [Need(f"a derived point lies where {name} does", both(given, *(negation(o[0]) for o in offers))), *needs]
    if case.free_symbols:
        raise UnableError("a single witness cannot show existence for all parameters")
    return [Need(f"{name} exists", either(negation(given), case.equilibrium()[1]), is_witness=True)]


def _pair(case: Case) -> tuple[Site, Site, Formula]:
    (first, one), (second, other) = case.equilibrium(), case.equilibrium(" (second)")
    return first, second, both(sufficient(case), one, other, first.same_as(second).fails)


def _uniqueness(case: Case, hints: Construction) -> list[Need]:
    first, second, pair = _pair(case)
    if not hints.descartes:
        return [Need("there are no two", pair)]
    state, formula, ring = hints.descartes.state, hints.descartes.function, case.ring
    parts, given = _polynomial(case, state, formula), sufficient(case)
    alternating = some_of(
        all_of(has_sign(ring, c * sign * turn, POSITIVE) for c, turn in zip(triple, (1, -1, 1), strict=True))
        for triple in combinations(parts, 3)
        for sign in (1, -1)
    )
    degenerate = either(negation(defined(ring, *parts)), all_of(has_sign(ring, c, ZERO) for c in parts), alternating)
    x, is_equilibrium = first.coordinates[state], both(first.stationary, case.belongs(first, case.claim["at"]).may_hold)
    is_root = both(first.compare(x, ">").holds, first.compare(Site(case.frame, {state: x}).read(formula), "==").holds)
    return [
        Need(f"{state} is a positive root of the polynomial", both(given, is_equilibrium, negation(is_root))),
        Need("its coefficients change sign at most once", both(given, degenerate)),
        Need(
            f"{state} fixes the other coordinates", both(pair, first.compare(x, "==", second.coordinates[state]).holds)
        ),
    ]


def direct(case: Case, hints: Construction) -> Argument:
    claim, name = case.claim, case.claim["at"]
    needs, clauses, theorems = [], [], []
    if asserts_existence(case):
        needs += _existence(case, hints) + (_uniqueness(case, hints) if claim.get("unique") else [])
        when = " under the condition" if "iff" in claim else " under the hypotheses" if claim.get("if") else ""
        clauses.append(f"{name} exists{' and is unique' if claim.get('unique') else ''}{when}")
        theorems += ["the intermediate value theorem"] * bool(hints.root)
        theorems += ["Descartes' rule of signs"] * bool(hints.descartes)
    if "iff" in claim or "only_if" in claim:
        site, premise = case.setting()
        clauses.append(f"the condition holds wherever {name} exists")
        needs += [Need(clauses[-1], both(premise, necessary(case, site).may_fail)), met(premise)]
    else:
        needs.append(met(sufficient(case)))
    return Argument(case, Verdict.PROVED, sentence(*clauses), needs, theorems=tuple(theorems))


def absent(case: Case, hints: AtValues) -> Argument:
    """At the hinted values the claim promises the equilibrium, and there is none."""
    if not asserts_existence(case):
        raise UnableError("the claim does not say that the equilibrium exists")
    case.equilibrium()  # a claim is open if the field never has a value where its equilibrium would be
    case, name = case.fresh(hints.values), case.claim["at"]
    site = case.frame.face(case.paper.equilibria[name].nonzero)
    there = both(site.stationary, case.belongs(site, name).may_hold)
    needs = [met(sufficient(case)), Need(f"there is no {name} at these values", there)]
    return Argument(case, Verdict.REFUTED, f"At the witness the model has no equilibrium {name}.", needs)


def never(case: Case, hints: Hints) -> Argument:
    if case.frame.fixed and case.claim.keys() & {"iff", "only_if"}:
        raise UnableError("at values that fail its condition, the claim does not promise the equilibrium")
    name, (site, is_equilibrium) = case.claim["at"], case.equilibrium()
    needs = [met(case.given(site)), Need(f"{name} never exists", both(case.frame.admissible, is_equilibrium))]
    return Argument(case, Verdict.REFUTED, f"The model never has an equilibrium {name}.", needs)


def two(case: Case, hints: Hints) -> Argument:
    if not (case.claim.get("unique") and asserts_existence(case)):
        raise UnableError("the claim does not say that the equilibrium is unique")
    first, second, pair = _pair(case)
    scene = Scene.at(first, quantities=[(f"{state} at the second", x) for state, x in second.coordinates.items()])
    reason = f"At the witness there is more than one equilibrium {case.claim['at']}."
    return Argument(case, Verdict.REFUTED, reason, [Need("there are two", pair, is_witness=True)], scene)


def unnecessary(case: Case, hints: AtValues) -> Argument:
    """The equilibrium exists although the condition fails. For "exactly one", the hint fixes the values."""
    case, name = case.fresh(hints.values), case.claim["at"]
    site, premise = case.setting()
    needs = [
        Need(f"{name} exists and the condition fails", both(premise, necessary(case, site).fails), is_witness=True)
    ]
    if case.claim.get("unique"):
        other, is_equilibrium = case.equilibrium(" (second)")
        needs.append(Need("there are no two", both(premise, is_equilibrium, site.same_as(other).fails)))
    reason = f"At the witness {name} exists, yet the condition fails."
    return Argument(case, Verdict.REFUTED, reason, needs, Scene.at(site))


def _premise(case: Case) -> Formula:
    return case.given(case.frame.face(case.paper.equilibria[case.claim["at"]].nonzero))


def empty(case: Case, hints: Exclusion) -> Argument:
    """An equilibrium that never exists refutes the claim; it is empty only by its hypotheses."""
    if not hints.excluded:
        return vacuity(_premise).argue(case, Emptiness())
    if asserts_existence(case):
        raise UnableError("the claim says that the equilibrium exists")
    argument = vacuity(lambda case: case.setting()[1]).argue(case, Emptiness())
    exists = Need("the equilibrium exists for other values", both(case.frame.admissible, case.equilibrium()[1]), True)
    return Argument(case, Verdict.VACUOUS, argument.reason, [*argument.needs, exists])


RULES: dict[str, Rule] = {
    "direct": Rule(direct, Construction),
    "absent": Rule(absent, AtValues),
    "never": Rule(never),
    "two": Rule(two),
    "unnecessary": Rule(unnecessary, AtValues),
    "empty": Rule(empty, Exclusion),
}
