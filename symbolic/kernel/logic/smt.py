"""States as problems for z3, whose word is taken for ``unsat`` and never for ``sat``."""

import signal
from typing import Any

from flint import fmpq

from symbolic.kernel.algebra.polynomials import Poly, terms
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Signs
from symbolic.kernel.logic.formulas import All, Formula, Sign, all_of
from symbolic.kernel.logic.state import State

_RECHECK_SECONDS = 120
_RELATIONS = {
    NEGATIVE: "(< {} 0)",
    ZERO: "(= {} 0)",
    POSITIVE: "(> {} 0)",
    NONPOSITIVE: "(<= {} 0)",
    NONZERO: "(not (= {} 0))",
    NONNEGATIVE: "(>= {} 0)",
}


def is_empty(state: State) -> bool:
    return ask(state, _RECHECK_SECONDS) is None


def ask(state: State, seconds: float) -> dict[int, fmpq] | None:
    """``None`` if z3 finds the state empty; else approximate values at a point, or none if it gave up."""
    used = sorted({v for leaf in state.literals for v in leaf.factor.variables})
    return solve(all_of(state.formulas), {v: state.domains[v] for v in used}, seconds)


def solve(formula: Formula, domains: dict[int, Signs], seconds: float) -> dict[int, fmpq] | None:
    import z3

    declarations = [f"(declare-const v{v} Real)" for v in domains]
    assertions = [_RELATIONS[signs].format(f"v{v}") for v, signs in domains.items() if signs != ANY]
    # A context of its own makes z3's path, and so its answer, independent of earlier questions.
    context = z3.Context()
    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set("timeout", int(1000 * seconds))
    solver.from_string("".join(declarations + [f"(assert {text})" for text in (*assertions, _formula(formula))]))
    answer = solver.check()
    if answer == z3.unknown and "keyboard" in solver.reason_unknown():
        signal.raise_signal(signal.SIGINT)  # z3 caught the Ctrl-C that was meant for this process
    if answer != z3.sat:
        return None if answer == z3.unsat else {}
    return {v: _rational(solver.model().eval(z3.Real(f"v{v}", context), model_completion=True)) for v in domains}


def _rational(value: Any) -> fmpq:
    return fmpq((value.approx(30) if hasattr(value, "approx") else value).as_string())


def _formula(formula: Formula) -> str:
    if isinstance(formula, Sign):
        return _RELATIONS[formula.signs].format(_poly(formula.poly))
    return f"({'and true' if isinstance(formula, All) else 'or false'} {' '.join(map(_formula, formula.parts))})"


def _poly(p: Poly) -> str:
    def term(monomial: tuple[int, ...], c: fmpq) -> str:
        number = f"(/ {c.p} {c.q})" if c > 0 else f"(- (/ {-c.p} {c.q}))"
        return f"(* 1 {number}{''.join(f' v{v}' * exponent for v, exponent in enumerate(monomial))})"

    return f"(+ 0 0 {' '.join(term(*pair) for pair in terms(p))})"
