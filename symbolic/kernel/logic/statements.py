"""Comparisons that are true, false or without value.

There is one account of "has no value". Each value carries *guards*, the conditions of
:mod:`symbolic.kernel.algebra.primitives` for every part of the formula that it was read from. Arithmetic joins guards,
and nothing drops one. Where a guard of the author's fails, a comparison has no value: it neither holds nor fails.
Where only a guard of ours fails, we cannot tell what the comparison does: it may hold, and it may fail.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from symbolic.kernel.algebra.primitives import Grade, conditions
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Atom, Clause, Ring
from symbolic.kernel.algebra.signs import NONZERO, POSITIVE, ZERO, Signs
from symbolic.kernel.logic.formulas import FALSE, TRUE, Formula, all_of, both, either, has_sign, negation, some_of


def clause_holds(ring: Ring, clause: Clause) -> Formula:
    return some_of(has_sign(ring, value, signs) for value, signs in clause)


def guards_hold(ring: Ring, guards: Iterable[int]) -> Formula:
    return all_of(clause_holds(ring, ring.guards[index].clause) for index in sorted(guards))


def defined(ring: Ring, *values: Ratio) -> Formula:
    """That every guard of the values holds, the author's and ours."""
    return guards_hold(ring, {guard for value in values for guard in value.guards})


def _may_have_value(ring: Ring, value: Ratio) -> Formula:
    """That no guard of the author's is known to fail. One on a quantity of ours, as in ``1/J[1,1]``, needs that."""
    parts = []
    for index in sorted(value.guards - ring.ours(value)):
        clause = ring.guards[index].clause
        can_tell = guards_hold(ring, ring.ours(*(part for part, _ in clause)))
        parts.append(either(negation(can_tell), clause_holds(ring, clause)))
    return all_of(parts)


def continuous(ring: Ring, *values: Ratio) -> Formula:
    """That the values are continuous as they stand after cancelling, which may be beyond their formulas' domains."""
    clauses: list[Clause] = [((Ratio(value.den), NONZERO),) for value in values]
    for v in sorted(ring.sources(v for value in values for v in value.variables())):
        if atom := ring.variables[v].atom:
            clauses += [((Ratio(argument.den), NONZERO),) for argument in atom.arguments]
            clauses += _continuity(ring, atom)
    return all_of(clause_holds(ring, clause) for clause in clauses)


def _continuity(ring: Ring, atom: Atom) -> list[Clause]:
    if atom.function in ("log", "pow"):
        return conditions(ring, atom.function, atom.arguments, Grade.CONTINUOUS)
    if atom.function == "root":
        return conditions(ring, "pow", [atom.arguments[0], Ratio.of(1) / atom.option], Grade.CONTINUOUS)
    if atom.function == "kink":
        return [((atom.arguments[0], NONZERO), (atom.arguments[1], ZERO))]
    return []


@dataclass(frozen=True)
class Statement:
    """Where a statement surely holds or fails, and where it may. Without a value it does none of these.

    A witness has to lie in a sure part, and a proof has to rule out a possible one. ``and``, ``or`` and ``not`` are
    Kleene's, so that ``x = 0 or 1/x > 1`` holds at 0.
    """

    holds: Formula
    fails: Formula
    may_hold: Formula
    may_fail: Formula
    defined: Formula = TRUE
    is_known: bool = False
    """Whether the sure parts are the possible ones."""

    @staticmethod
    def exactly(formula: Formula) -> "Statement":
        return Statement(formula, negation(formula), formula, negation(formula), is_known=True)

    @staticmethod
    def sign(ring: Ring, value: Ratio, signs: Signs) -> "Statement":
        has_value, yes = defined(ring, value), has_sign(ring, value, signs)
        holds, fails = both(has_value, yes), both(has_value, negation(yes))
        cannot_tell = negation(guards_hold(ring, ring.ours(value)))
        if cannot_tell is FALSE:
            return Statement(holds, fails, holds, fails, has_value, is_known=True)
        judged = _may_have_value(ring, value)
        may_hold, may_fail = both(judged, either(cannot_tell, yes)), both(judged, either(cannot_tell, negation(yes)))
        return Statement(holds, fails, may_hold, may_fail, has_value)

    @staticmethod
    def all(statements: Iterable["Statement"]) -> "Statement":
        parts = list(statements)
        return Statement(
            all_of(part.holds for part in parts),
            some_of(part.fails for part in parts),
            all_of(part.may_hold for part in parts),
            some_of(part.may_fail for part in parts),
            all_of(part.defined for part in parts),
            all(part.is_known for part in parts),
        )

    @staticmethod
    def some(statements: Iterable["Statement"]) -> "Statement":
        return ~Statement.all(~part for part in statements)

    def __invert__(self) -> "Statement":
        return Statement(self.fails, self.holds, self.may_fail, self.may_hold, self.defined, self.is_known)

    def provided(self, condition: Formula) -> "Statement":
        """The same statement, about which nothing is known where ``condition`` fails."""
        if condition is TRUE:
            return self
        holds, fails = both(condition, self.holds), both(condition, self.fails)
        may_hold, may_fail = either(negation(condition), self.may_hold), either(negation(condition), self.may_fail)
        return Statement(holds, fails, may_hold, may_fail, both(condition, self.defined))

    def unexcused(self) -> "Statement":
        """The same, as something that has to hold: a point where it has no value is not let off, but left open."""
        return Statement(self.holds, self.fails, self.may_hold, negation(self.holds), self.defined)

    def assumed(self, ring: Ring) -> Formula:
        """That it holds, as a hypothesis: a witness has to meet it surely, and a proof covers all that may meet it."""
        if self.is_known:
            return self.holds
        return either(self.holds, both(self.may_hold, has_sign(ring, ring.unknown(), POSITIVE)))
