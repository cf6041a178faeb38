"""Changes that may make a refuted claim true. Each is only a guess until the changed claim has been proved."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random
from typing import Any

import sympy as sp

from symbolic.audit.bifurcation_repairs import bifurcation_repairs
from symbolic.audit.edits import Edit, edits_to
from symbolic.audit.results import Comparison, Repair, Result
from symbolic.derivation.global_dynamics import reversed_condition, sufficient_conditions
from symbolic.derivation.in_parameters import in_parameters
from symbolic.derivation.local_stability import FaceSurvey
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.case import Case
from symbolic.kernel.kinds import longrun
from symbolic.kernel.kinds.local import spectrum_of, subject_of
from symbolic.kernel.logic.formulas import Sign, both, conjuncts
from symbolic.model.errors import InputError, Place
from symbolic.search.known_signs import Known, written
from symbolic.search.lemmas.exploring import Explorer
from symbolic.search.writer import writer_for

_LONGEST = 60
"""The most terms in a condition that is still of use to a reader."""


def repairs(case: Case, result: Result) -> Iterator[Repair]:
    claim = case.claim
    wrong = [comparison for comparison in result.comparisons if not comparison.agrees]
    with suppress(UnableError, InputError):
        if wrong:
            yield from _of_formulas(case, wrong)
        elif claim.kind in ("stable", "unstable", "saddle"):
            yield from _of_local_theorem(case)
        elif "parameter" in claim:
            yield from bifurcation_repairs(case)
        elif claim.kind == "exists":
            yield from _of_existence(case)
        elif claim.kind == "globally_stable":
            yield from _of_global_theorem(case)
        elif "limsup" in claim:
            yield from _by_hypothesis(case, result)
            yield from _of_bound(case)
        elif claim.kind in ("holds", "derivative"):
            yield from _of_inequality(case)
            yield from _by_hypothesis(case, result) if claim.kind == "derivative" else ()


def _put(value: Any, place: Place, new: Any) -> Any:
    if not place:
        return sp.Eq(value.lhs, new, evaluate=False) if isinstance(value, sp.Eq) else new
    changed = _put(value[place[0]], place[1:], new)
    if isinstance(place[0], int):
        return (*value[: place[0]], changed, *value[place[0] + 1 :])
    return {**value, place[0]: changed}


def _of_formulas(case: Case, wrong: list[Comparison]) -> Iterator[Repair]:
    if any(comparison.derived.has(sp.Float) or comparison.figure or comparison.is_eliminant for comparison in wrong):
        return
    if case.claim.kind == "holds" and any(comparison.printed.is_number for comparison in wrong):
        return  # to say what a quantity is does not mend the claim that it is a certain number
    chosen = [_smallest_edit(case, comparison) for comparison in wrong]
    keys: Any = dict(case.claim)
    for comparison, edit in zip(wrong, chosen, strict=True):
        keys = _put(keys, comparison.place, edit.formula)
    description = "; ".join(
        f"in {'the ' * (' side' in c.subject or c.subject == 'derivative')}{c.subject}, {edit.description}"
        for c, edit in zip(wrong, chosen, strict=True)
    )
    formulas = [edit.formula for edit in chosen]
    formula = formulas[0] if len(formulas) == 1 else sp.ImmutableMatrix(formulas)
    yield Repair(f"I{description[1:]}.", formula, case.claim.changed(**keys))


def _smallest_edit(case: Case, comparison: Comparison) -> Edit:
    """An edit after which the formula is the derived one, as a test at an arbitrary point suggests."""
    printed, expand = comparison.printed, case.frame.definitions.expand
    printed = case.frame.definitions.formulas.get(printed.name, printed) if printed.is_Symbol else printed
    derived = expand(comparison.derived)
    symbols = sorted(expand(printed).free_symbols | derived.free_symbols, key=str)
    random = Random(0)
    point = {symbol: sp.Float(random.uniform(0.5, 2), 30) for symbol in symbols}
    point |= {symbol: expand(symbol).xreplace(point) for symbol in printed.free_symbols}
    if edit := next(edits_to(derived, printed, point), None):
        return edit
    gap = comparison.difference
    if gap is not None and not gap.atoms(sp.Add) and printed != 0:
        return Edit(f"add the term {gap}", printed + gap)
    return Edit("use the derived formula", comparison.derived)


def _true_condition(case: Case, condition: sp.Basic, words: str) -> Repair:
    description = f"{subject_of(case)} {words} " + (
        "wherever it exists." if condition is sp.true else "exactly when this holds."
    )
    return Repair(description, condition, case.claim.changed("if", "only_if", "iff", iff=[condition]))


def _of_local_theorem(case: Case) -> Iterator[Repair]:
    """The Routh-Hurwitz conditions that do not always hold, in the equilibrium's coordinates."""
    site, is_equilibrium = case.equilibrium()
    spectrum, write = spectrum_of(case, site), writer_for(case.frame)
    tests = [part for part in conjuncts(spectrum.stable.holds) if isinstance(part, Sign) and part.signs == POSITIVE]
    if (
        spectrum.is_large
        or len(tests) != len(conjuncts(spectrum.stable.holds))
        or any(len(t.poly) > 4 * _LONGEST for t in tests)
    ):
        return
    known = Known(case.ring, both(case.frame.admissible, is_equilibrium))
    essential = [known.essential(Ratio(t.poly)) for t in tests]
    if any(len(p) > _LONGEST for p in essential) or any(p.is_constant() and p != 1 for p in essential):
        return
    stable = sp.And(
        *(written(write, c) for c in known.independent([Sign(p, POSITIVE) for p in essential if not p.is_constant()]))
    )
    if case.claim.kind == "stable" or stable is not sp.true:
        condition = stable if case.claim.kind == "stable" else reversed_condition(stable)
        words = {"stable": "is stable", "unstable": "is unstable", "saddle": "is a saddle"}[case.claim.kind]
        explicit = in_parameters(case.fresh().frame, case.paper.equilibria[case.claim["at"]].nonzero, condition)
        yield from (_true_condition(case, form, words) for form in dict.fromkeys([explicit, condition]))


def _of_existence(case: Case) -> Iterator[Repair]:
    face = case.paper.equilibria[case.claim["at"]]
    found = [equilibrium for equilibrium, _ in FaceSurvey(case.frame, face.nonzero, {}, limit=500).equilibria()]
    if len(found) == 1 and not (found[0].eliminants or found[0].free or face.where):
        repair = _true_condition(case, in_parameters(case.frame, face.nonzero, found[0].exists_if), "exists")
        yield (
            repair
            if found[0].exists_if is not sp.true
            else Repair(f"{case.claim['at']} always exists.", sp.true, repair.claim)
        )


def _of_global_theorem(case: Case) -> Iterator[Repair]:
    face = list(case.paper.equilibria[case.claim["at"]].nonzero)
    for condition in sufficient_conditions(case.fresh().frame, face):
        if condition is not sp.true:
            replaced = "in place of the printed hypotheses" if case.claim.get("if") else "as a hypothesis"
            yield Repair(
                f"The theorem is true with this {replaced}.", condition, case.claim.changed(**{"if": [condition]})
            )


def _by_hypothesis(case: Case, result: Result) -> Iterator[Repair]:
    """Proofs often take for granted that an efficiency or a fraction is at most 1."""
    values = result.witness.parameters if result.witness else {}
    for symbol in [symbol for symbol, value in values.items() if value > 1 and symbol.name in case.free_symbols][:8]:
        hypotheses = [*case.claim.get("if", ()), symbol <= 1]
        yield Repair(
            "The claim is true with this added hypothesis.", symbol <= 1, case.claim.changed(**{"if": hypotheses})
        )


def _of_bound(case: Case) -> Iterator[Repair]:
    """The bound that comparison gives for the same function, where it is short."""
    explorer = Explorer(longrun.begin(case), 0)
    function = case.frame.definitions.expand(case.claim["limsup"])
    if explorer.make_compact():
        explorer.tighten()
        for bounded, limit in explorer.limits().items():
            if bounded == function and limit is not None and sp.count_ops(limit) <= 12:
                yield Repair("This bound does hold.", limit, case.claim.changed(at_most=limit))


def _of_inequality(case: Case) -> Iterator[Repair]:
    """The same inequality the other way round."""
    claim = case.claim
    for key, other in (("at_most", "at_least"), ("at_least", "at_most")):
        if key in claim and other not in claim:
            yield Repair(
                "The inequality holds the other way round.", claim[key], claim.changed(key, **{other: claim[key]})
            )
    if len(claim.get("that", ())) == 1 and isinstance(relation := claim["that"][0], sp.Lt | sp.Le | sp.Gt | sp.Ge):
        turned = sp.Rel(relation.lhs, relation.rhs, relation.reversed.rel_op, evaluate=False)
        yield Repair("The inequality holds the other way round.", turned, claim.changed(that=[turned]))
