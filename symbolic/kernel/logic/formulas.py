"""Formulas over the signs of polynomials, and the obligations that claims come down to."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from symbolic.kernel.algebra.polynomials import Poly, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO, Signs, evident, opposite


@dataclass(frozen=True, eq=False)
class Sign:
    """The sign of ``poly`` is one of ``signs``."""

    poly: Poly
    signs: Signs

    @cached_property
    def variables(self) -> list[int]:
        return variables(self.poly)

    def widened(self, size: int) -> "Sign":
        return Sign(self._ratio.widened(size).num, self.signs)

    @cached_property
    def _ratio(self) -> Ratio:
        """It remembers its wider form, which a hypothesis is asked for in each obligation."""
        return Ratio(self.poly)


@dataclass(frozen=True, eq=False)
class All:
    parts: tuple["Formula", ...]


@dataclass(frozen=True, eq=False)
class Some:
    parts: tuple["Formula", ...]


Formula: TypeAlias = Sign | All | Some
TRUE, FALSE = All(()), Some(())


def _join(parts: Iterable[Formula], kind: type[All] | type[Some], neutral: Formula, decisive: Formula) -> Formula:
    flat: list[Formula] = []
    for part in parts:
        if part is decisive:
            return decisive
        flat += part.parts if isinstance(part, kind) else [part]
    return neutral if not flat else flat[0] if len(flat) == 1 else kind(tuple(flat))


def all_of(parts: Iterable[Formula]) -> Formula:
    return _join(parts, All, TRUE, FALSE)


def some_of(parts: Iterable[Formula]) -> Formula:
    return _join(parts, Some, FALSE, TRUE)


def both(*parts: Formula) -> Formula:
    return all_of(parts)


def either(*parts: Formula) -> Formula:
    return some_of(parts)


def rewrite(formula: Formula, leaf: Callable[[Sign], Formula]) -> Formula:
    if isinstance(formula, Sign):
        return leaf(formula)
    return (all_of if isinstance(formula, All) else some_of)(rewrite(part, leaf) for part in formula.parts)


def negation(formula: Formula) -> Formula:
    if isinstance(formula, Sign):
        return Sign(formula.poly, ANY & ~formula.signs)
    return (some_of if isinstance(formula, All) else all_of)(map(negation, formula.parts))


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, All) else (formula,)


def leaves(formula: Formula) -> Iterator[Sign]:
    if isinstance(formula, Sign):
        yield formula
    else:
        for part in formula.parts:
            yield from leaves(part)


def terms_in(formula: Formula) -> int:
    return sum(len(leaf.poly) for leaf in leaves(formula))


def truth(formula: Formula, sign: Callable[[Poly], Signs]) -> bool | None:
    """The formula's truth, given the signs that each polynomial may have; ``None`` where they leave it open."""
    if isinstance(formula, Sign):
        signs = sign(formula.poly)
        return False if not signs & formula.signs else None if signs & ~formula.signs else True
    decisive = isinstance(formula, Some)
    result: bool | None = not decisive
    for part in formula.parts:
        answer = truth(part, sign)
        if answer is decisive:
            return decisive
        if answer is None:
            result = None
    return result


def has_sign(ring: Ring, value: Ratio, signs: Signs) -> Formula:
    """That ``value`` has one of ``signs``. It means nothing where the denominator vanishes."""
    p = value.num
    if signs not in (ZERO, NONZERO):
        below = ring.signs(Ratio(value.den)) & NONZERO
        p = p if below == POSITIVE else -p if below == NEGATIVE else p * value.den
    possible = evident(p, ring.domains)
    return FALSE if not possible & signs else Sign(p, signs) if possible & ~signs else TRUE


def guards_hold(ring: Ring, guards: Iterable[int], poles: bool | None = None) -> Formula:
    """That the guards hold: all, or only those that are, or are not, on poles."""
    chosen = (ring.guards[index] for index in sorted(guards))
    return all_of(has_sign(ring, guard.value, guard.signs) for guard in chosen if poles in (None, guard.is_pole))


def defined(ring: Ring, *values: Ratio) -> Formula:
    return guards_hold(ring, {guard for value in values for guard in value.guards})


def continuous(ring: Ring, *values: Ratio) -> Formula:
    """That the values, as they stand after cancelling, have no pole, and no function outside its domain."""
    conditions = [has_sign(ring, Ratio(value.den), NONZERO) for value in values]
    for v in sorted(ring.sources(v for value in values for v in value.variables())):
        atom = ring.variables[v].atom
        if atom:
            conditions += [has_sign(ring, Ratio(argument.den), NONZERO) for argument in atom.arguments]
        if atom and atom.function in ("root", "log", "pow"):
            at_zero = (
                has_sign(ring, atom.arguments[1], POSITIVE)
                if atom.function == "pow"
                else TRUE
                if atom.function == "root"
                else FALSE
            )
            base = atom.arguments[0]
            conditions.append(either(has_sign(ring, base, POSITIVE), both(has_sign(ring, base, ZERO), at_zero)))
    return all_of(conditions)


@dataclass(frozen=True)
class Statement:
    """Where a statement surely holds or fails, and where it may.

    At a pole it does none of these: statements are judged where their denominators do not vanish. Where a root or a
    logarithm is not real it may hold and may fail, so such a point neither refutes it nor lets it be proved.
    """

    holds: Formula
    fails: Formula
    may_hold: Formula
    may_fail: Formula
    defined: Formula = TRUE

    @staticmethod
    def exactly(formula: Formula) -> "Statement":
        return Statement(formula, negation(formula), formula, negation(formula))

    @staticmethod
    def sign(ring: Ring, value: Ratio, signs: Signs) -> "Statement":
        finite, real = guards_hold(ring, value.guards, True), guards_hold(ring, value.guards, False)
        yes = has_sign(ring, value, signs)
        sure = [both(finite, real, side) for side in (yes, negation(yes))]
        # At a removable pole the value is a limit, which can be zero although no value nearby is.
        lasting = guards_hold(ring, (g for g in value.guards if not ring.guards[g].is_removable), True)
        yes_poles, no_poles = (lasting, finite) if signs & ZERO else (finite, lasting)
        possible = [both(yes_poles, either(negation(real), yes)), both(no_poles, either(negation(real), negation(yes)))]
        return Statement(sure[0], sure[1], possible[0], possible[1], both(finite, real))

    @staticmethod
    def all(statements: Iterable["Statement"]) -> "Statement":
        parts = list(statements)
        return Statement(
            all_of(part.holds for part in parts),
            some_of(part.fails for part in parts),
            all_of(part.may_hold for part in parts),
            some_of(part.may_fail for part in parts),
            all_of(part.defined for part in parts),
        )

    @staticmethod
    def some(statements: Iterable["Statement"]) -> "Statement":
        return ~Statement.all(~part for part in statements)

    def __invert__(self) -> "Statement":
        return Statement(self.fails, self.holds, self.may_fail, self.may_hold, self.defined)

    def provided(self, condition: Formula) -> "Statement":
        """The same statement, about which nothing is known where ``condition`` fails."""
        sure = [both(condition, side) for side in (self.holds, self.fails)]
        possible = [either(negation(condition), side) for side in (self.may_hold, self.may_fail)]
        return Statement(sure[0], sure[1], possible[0], possible[1], both(condition, self.defined))


def oriented(fact: Sign) -> Sign:
    """The same fact, about a polynomial that is not said to be negative alone."""
    return fact if fact.signs & POSITIVE or fact.signs == ZERO else Sign(-fact.poly, opposite(fact.signs))


@dataclass(frozen=True, eq=False)
class Obligation:
    """The real points, within the domains of the ring's variables, at which ``formula`` is true.

    A proof shows that there is none: "hypotheses imply goal" is the formula "hypotheses and not goal".
    A witness shows that there is one.
    """

    ring: Ring
    formula: Formula
    tangents: bool = True
    """Whether a proof is told how far ``exp`` and the like are from their tangents, or only that they are monotonic."""

    def keeping(self, positions: Iterable[int], tangents: bool = True) -> "Obligation":
        """The weaker condition that has only these conjuncts. If it has no point, neither has this."""
        return Obligation(self.ring, all_of(conjuncts(self.formula)[k] for k in positions), tangents)

    @cached_property
    def used(self) -> list[int]:
        """The variables that the formula depends on, through atoms too."""
        return sorted(self.ring.sources(v for leaf in leaves(self.formula) for v in leaf.variables))
