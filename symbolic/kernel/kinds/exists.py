"""``exists``: the number of distinct equilibria of a name lies in a range; and what follows if it does.

The range is "at least one", or "exactly one" with ``unique``, or the claim's ``count``. A continuum exceeds every
count. With ``if`` or ``iff`` the claim *promises* that range for all admissible parameters that meet the conditions.
With ``iff`` or ``only_if`` it says that the conditions hold wherever the number is in range, at each equilibrium if
they speak of coordinates. The theorems that bound the number are in :mod:`symbolic.kernel.dynamics.counting`.

``direct`` proves all that. ``absent`` refutes the promise by too few equilibria, and ``two`` and ``surplus`` by too
many. ``unnecessary`` refutes the converse. ``never`` refutes a claim about an equilibrium that the model never has.
"""

from dataclasses import dataclass
from typing import NamedTuple

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, AtValues, Emptiness, Rule, Scene, sentence, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.counting.bounds import Construction, at_least, at_most
from symbolic.kernel.dynamics.counting.named import in_words, placed, several
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.logic.formulas import FALSE, TRUE, Formula, both, negation
from symbolic.kernel.logic.needs import Need, met
from symbolic.kernel.logic.statements import Statement

__all__ = ["RULES", "Construction", "placed"]

_PLAINLY = Construction()
_ORDINALS = ("second", "third", "fourth", "fifth", "sixth")


class Range(NamedTuple):
    least: int
    most: int | None


@dataclass(frozen=True)
class Counted(AtValues):
    how: Construction = _PLAINLY


@dataclass(frozen=True)
class Exclusion(Hints):
    excluded: bool = False


def range_of(case: Case) -> Range:
    if "count" in case.claim:
        return Range(*case.claim["count"])
    return Range(1, 1 if case.claim.get("unique") else None)


def is_promised(case: Case) -> bool:
    return "iff" in case.claim or "only_if" not in case.claim


def has_converse(case: Case) -> bool:
    return "iff" in case.claim or "only_if" in case.claim


def _on_parameters(case: Case, *keys: str) -> None:
    if case.uses_states(condition for key in keys for condition in case.claim.get(key, ())):
        raise UnableError("a condition for existence cannot speak of the coordinates of what is to exist")


def sufficient(case: Case) -> Formula:
    """The parameters for which the claim promises the range."""
    if not is_promised(case):
        raise UnableError("the claim does not say how many equilibria there are")
    _on_parameters(case, "if", "iff")
    conditions = [*case.claim.get("if", ()), *case.claim.get("iff", ())]
    return both(case.frame.admissible, case.nowhere.all(conditions).holds)


def necessary(case: Case, site: Site) -> Statement:
    return site.all([*case.claim.get("iff", ()), *case.claim.get("only_if", ())]).unexcused()


def against_condition(case: Case) -> Formula:
    """The parameters at which a necessary condition on them alone may fail."""
    _on_parameters(case, "if", "iff", "only_if")
    return both(case.given(case.nowhere), necessary(case, case.nowhere).may_fail)


def _in_range(case: Case) -> str:
    name, (least, most) = case.claim["at"], range_of(case)
    if most is None:
        return f"{name} exists"
    if most == 0:
        return f"there is no equilibrium {name}"
    if least == most == 1:
        return f"{name} exists and is unique"
    if least == most:
        return f"there are exactly {in_words(most)} equilibria {name}"
    return f"there are from {least} to {most} equilibria {name}"


def converse(case: Case, hints: Construction) -> list[Need]:
    """That the number is out of range wherever the condition fails."""
    least, most = range_of(case)
    if hints.too_many and most is not None:
        failing = against_condition(case)
        few: Formula = FALSE
        needs = []
        if least and hints.too_few and hints.split is not None:
            few = case.nowhere.statement(hints.split).holds
            needs += at_most(case, both(failing, few), least - 1, hints.too_few)
        return needs + at_least(case, both(failing, negation(few)), most + 1, hints.too_many)
    if not least:
        raise UnableError("the condition is necessary only if there are too many equilibria without it")
    if hints.too_few:
        return at_most(case, against_condition(case), least - 1, hints.too_few)
    site, premise = case.setting()
    failure = both(premise, several(case, least, [site])[1], necessary(case, site).may_fail)
    subject = f"{case.claim['at']} exists" if least == 1 else f"there are {in_words(least)}"
    return [Need(f"the condition holds wherever {subject}", failure)]


def _subject(case: Case) -> Formula:
    """What has to be possible for the claim to be about something. At given values, "iff" can say that none exists."""
    if not has_converse(case):
        return sufficient(case)
    if not range_of(case).least or ("iff" in case.claim and case.frame.fixed and not case.free_symbols):
        return case.given(case.nowhere)
    return case.setting()[1]


def direct(case: Case, hints: Construction) -> Argument:
    claim, (least, most) = case.claim, range_of(case)
    needs, clauses = [], []
    if is_promised(case):
        given = sufficient(case)
        needs += at_least(case, given, least, hints) + at_most(case, given, most, hints)
        if "iff" in claim:
            clauses.append(f"{_in_range(case)} under the condition")
        else:
            clauses.append(_in_range(case) + (" under the hypotheses" if claim.get("if") else ""))
    if has_converse(case):
        needs += converse(case, hints)
        clauses.append(f"the condition holds wherever {_in_range(case)}")
    needs.append(met(_subject(case)))
    return Argument(case, Verdict.PROVED, sentence(*clauses), needs, theorems=hints.theorems)


def absent(case: Case, hints: Counted) -> Argument:
    """At the hinted values the claim promises more equilibria than there are."""
    name, least = case.claim["at"], range_of(case).least
    if not least:
        raise UnableError("the claim does not say that the equilibrium exists")
    case.equilibrium()  # a claim is open if the field never has a value where its equilibrium would be
    case = case.fresh(hints.values)
    if least > 1 or hints.how != _PLAINLY:
        too_few = at_most(case, TRUE, least - 1, hints.how)
    else:
        site = case.frame.face(case.paper.equilibria[name].nonzero)
        there = both(site.stationary, case.belongs(site, name).may_hold)
        too_few = [Need(f"there is no {name} at these values", there)]
    found = "no equilibrium" if least == 1 else f"fewer than {in_words(least)} equilibria"
    reason = f"At the witness the model has {found} {name}."
    return Argument(case, Verdict.REFUTED, reason, [met(sufficient(case)), *too_few], theorems=hints.how.theorems)


def _most_promised(case: Case) -> tuple[int, str]:
    """The most equilibria that the claim allows, and the reason if there are more."""
    name, most = case.claim["at"], range_of(case).most
    if most is None:
        raise UnableError("the claim does not say how many equilibria there are at most")
    if most > 1:
        return most, f"At the witness there are more than {in_words(most)} equilibria {name}."
    return most, f"At the witness there is {'more than one' if most else 'an'} equilibrium {name}."


def two(case: Case, hints: Hints) -> Argument:
    """A witness shows one equilibrium more than the claim allows: two, if it says that there is just one."""
    most, reason = _most_promised(case)
    (first, *others), are_there = several(case, most + 1)
    coordinates = [
        (f"{state} at the {ordinal}", x)
        for ordinal, site in zip(_ORDINALS, others, strict=False)
        for state, x in site.coordinates.items()
    ]
    need = Need(
        f"there are {in_words(most + 1)}" if most else "there is one",
        both(sufficient(case), are_there),
        is_witness=True,
    )
    return Argument(case, Verdict.REFUTED, reason, [need], Scene.at(first, quantities=coordinates))


def surplus(case: Case, hints: Counted) -> Argument:
    """At the hinted values there are more equilibria than the claim allows."""
    case = case.fresh(hints.values)
    (most, reason), given = _most_promised(case), sufficient(case)
    needs = [met(given), *at_least(case, given, most + 1, hints.how)]
    return Argument(case, Verdict.REFUTED, reason, needs, theorems=hints.how.theorems)


def never(case: Case, hints: Hints) -> Argument:
    if not range_of(case).least:
        raise UnableError("the claim allows that there is no such equilibrium")
    if case.frame.fixed and has_converse(case):
        raise UnableError("at values that fail its condition, the claim does not promise the equilibrium")
    name, (site, is_equilibrium) = case.claim["at"], case.equilibrium()
    needs = [met(case.given(site)), Need(f"{name} never exists", both(case.frame.admissible, is_equilibrium))]
    return Argument(case, Verdict.REFUTED, f"The model never has an equilibrium {name}.", needs)


def unnecessary(case: Case, hints: Counted) -> Argument:
    """The number is in range although the condition fails. Where the range has a top, the hint fixes the values."""
    case, (least, most) = case.fresh(hints.values), range_of(case)
    if least:
        site, premise = case.setting()
        enough = several(case, least, [site])[1]
    else:
        _on_parameters(case, "if", "iff", "only_if")
        site, premise, enough = case.nowhere, case.given(case.nowhere), TRUE
    failure = both(premise, enough, necessary(case, site).fails)
    needs = [Need(f"{_in_range(case)} and the condition fails", failure, is_witness=True)]
    if least and most is not None and hints.how == _PLAINLY:
        needs.append(Need(f"there are no {in_words(most + 1)}", both(premise, several(case, most + 1, [site])[1])))
    else:
        needs += at_most(case, TRUE, most, hints.how)
    reason = f"At the witness {_in_range(case)}, yet the condition fails."
    return Argument(case, Verdict.REFUTED, reason, needs, Scene.at(site), hints.how.theorems)


def _premise(case: Case) -> Formula:
    return case.given(case.frame.face(case.paper.equilibria[case.claim["at"]].nonzero))


def empty(case: Case, hints: Exclusion) -> Argument:
    """An equilibrium that never exists refutes the claim; it is empty only by its hypotheses."""
    if not hints.excluded:
        return vacuity(_premise).argue(case, Emptiness())
    if is_promised(case) or not range_of(case).least:
        raise UnableError("the claim says that the equilibrium exists, or allows that it does not")
    argument = vacuity(lambda case: case.setting()[1]).argue(case, Emptiness())
    exists = Need("the equilibrium exists for other values", both(case.frame.admissible, case.equilibrium()[1]), True)
    return Argument(case, Verdict.VACUOUS, argument.reason, [*argument.needs, exists])


RULES: dict[str, Rule] = {
    "direct": Rule(direct, Construction),
    "absent": Rule(absent, Counted),
    "never": Rule(never),
    "two": Rule(two),
    "surplus": Rule(surplus, Counted),
    "unnecessary": Rule(unnecessary, Counted),
    "empty": Rule(empty, Exclusion),
}
