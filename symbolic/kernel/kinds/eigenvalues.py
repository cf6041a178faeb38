"""``eigenvalues``: formulas, whose square roots may be imaginary, or printed figures.

Formulas are eigenvalues, with multiplicity, exactly when dividing the characteristic polynomial by each in turn leaves
no remainder. Figures are boxes, each of which has to hold a further root of its own.
"""

from collections.abc import Iterator
from itertools import product

import sympy as sp

from symbolic.kernel.algebra.matrices import divide_out
from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, ZERO
from symbolic.kernel.algebra.translation import rational
from symbolic.kernel.arguments import Scene
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import TRUE, Formula, all_of, both, has_sign, negation
from symbolic.kernel.logic.statements import Statement, clause_holds, defined
from symbolic.kernel.readings import Part, Reading, universal
from symbolic.model.claim import formula_of

_UNIT = sp.Symbol("I#")
_WORDS = "each listed value is an eigenvalue, with its multiplicity", "the listed values are not all eigenvalues"


def read(case: Case, hints: Hints) -> Reading:
    site, premise = case.setting()
    entries = case.claim["are"]
    figures = [
        figure
        for entry in entries
        if (figure := case.figure(entry)) and (case.radius(figure, 0)[0] or case.radius(figure, 1)[0])
    ]
    formulas = [formula_of(entry) for entry in entries if not any(entry is figure for figure in figures)]
    boxes = tuple(
        (*map(rational, (*f.parts, case.radius(f, 0)[0], case.radius(f, 1)[0])), "tolerance" in case.claim)
        for f in figures
    )
    parts = (
        list(_by_radicands(case, site, formulas, boxes)) if formulas else [_part(_match(site, site.jacobian, boxes))]
    )
    return Reading(premise, parts, Scene.at(site, matrix=site.jacobian, premise=premise))


def _part(statement: Statement, given: Statement | None = None) -> Part:
    return Part(statement, *_WORDS, given or Statement.all([]))


def _match(site: Site, matrix: list[list[Ratio]], boxes: tuple[object, ...]) -> Statement:
    return site.compare(site.ring.apply("matches", [entry for row in matrix for entry in row], ANY, boxes), ">")


def _by_radicands(case: Case, site: Site, formulas: list[sp.Expr], boxes: tuple[object, ...]) -> Iterator[Part]:
    """One part for each choice of which square roots are imaginary."""
    formulas = [case.frame.definitions.expand(formula) for formula in formulas]
    roots = {power for f in formulas for power in f.atoms(sp.Pow) if power.exp.is_Rational and power.exp.q == 2}
    # A root inside another one has to be real, like any other formula's.
    roots = {root for root in roots if not any(other.base.has(root) for other in roots)}
    radicands = sorted({root.base for root in roots}, key=sp.default_sort_key)
    if len(radicands) > 4:
        raise UnableError("the eigenvalues hold too many different square roots")
    unit = case.ring.add("imaginary#", ANY)
    complex_site = Site(case.frame, site.coordinates, anchor=site, names={_UNIT.name: unit})
    for signs in product((">=", "<"), repeat=len(radicands)):
        given = Statement.all(site.compare(site.read(u), sign) for u, sign in zip(radicands, signs, strict=True))
        negative = {u for u, sign in zip(radicands, signs, strict=True) if sign == "<"}
        turned = {root: (_UNIT * sp.sqrt(-root.base)) ** root.exp.p for root in roots if root.base in negative}
        values = [complex_site.read(_with_unit(f.xreplace(turned))) for f in formulas]
        yield _part(_divides(site, values, unit.variables()[0], boxes), given)


def _with_unit(formula: sp.Expr) -> sp.Expr:
    """With a symbol for the imaginary unit. It is read as a real one, which only sums, products and quotients allow."""
    formula = formula.xreplace({sp.I: _UNIT})
    for node in sp.preorder_traversal(formula):
        if node.args and node.has(_UNIT) and not (node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)):
            raise UnableError("an imaginary number stands inside a function")
    return formula


def _divides(site: Site, values: list[Ratio], unit: int, boxes: tuple[object, ...]) -> Statement:
    """That the values are roots of the characteristic polynomial, and that the boxes hold further roots."""
    ring = site.ring
    guards = [ring.guards[g] for g in sorted({g for value in values for g in value.guards})]
    rest, remainders = site.charpoly, []
    for value in values:
        rest, remainder = divide_out(rest, value)
        remainders.append(remainder)

    def vanishes(value: Ratio) -> Formula:
        return all_of(has_sign(ring, part, ZERO) for part in _parts(value, unit))

    finite: Formula = TRUE
    real = defined(ring, *site.charpoly)
    for guard in guards:
        if guard.is_pole and not guard.is_ours and not ring.ours(guard.value):
            finite = both(finite, negation(vanishes(guard.value)))  # a denominator may be complex
        else:
            real = both(real, clause_holds(ring, guard.clause))
    statements = [Statement.exactly(all_of(map(vanishes, remainders)))]
    if boxes:
        if any(unit in coefficient.variables() for coefficient in rest):
            raise UnableError("complex formulas and printed figures cannot be mixed")
        companion = [
            [-c for c in rest],
            *([Ratio.of(int(i == j)) for j in range(len(rest))] for i in range(len(rest) - 1)),
        ]
        statements.append(_match(site, companion, boxes))
    inner = Statement.all(statements).provided(real)
    holds, fails, may_hold, may_fail = (
        both(finite, x) for x in (inner.holds, inner.fails, inner.may_hold, inner.may_fail)
    )
    return Statement(holds, fails, may_hold, may_fail, both(finite, real))


def _parts(value: Ratio, unit: int) -> tuple[Ratio, Ratio]:
    """The real and the imaginary part of the numerator, where the variable ``unit`` is the square root of -1."""
    if unit >= value.size or degree(value.num, unit) < 1:
        return Ratio(value.num), Ratio.of(0)
    signed = [Ratio(c) * (-1) ** (k // 2) for k, c in enumerate(coefficients(value.num, unit))]
    return sum(signed[::2], Ratio.of(0)), sum(signed[1::2], Ratio.of(0))


RULES = universal(read)
