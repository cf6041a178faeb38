"""Claims from reproduction numbers. Papers seldom say which terms are new infections, so the model has to tell."""

import itertools
import math
import random
import re
import warnings
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import sympy as sp
from scipy import optimize

from symbolic.formats.formula import parse_formula
from symbolic.formats.formulas.spelling import spell
from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import Equilibrium
from symbolic.formats.manuscript.maths.definitions import Definition
from symbolic.formats.manuscript.maths.symbols import Symbol
from symbolic.model.definitions import Definitions
from symbolic.model.errors import InputError

MAX_SPLITS = 64

Split = dict[str, sp.Expr]
"""The new infections in each infected state."""


def reproduction_numbers(context: Context) -> Iterator[Draft]:
    found = [d for definitions in context.definitions.values() for d in definitions if _is_number(context, d)]
    at = context.equilibria.with_role("disease-free") if found else None
    agreeing: dict[Symbol, dict[bool, Definition]] = {}
    for definition in found[:8] if at else ():
        with context.attempt(definition.clause.sentence):
            is_the_one = definition.symbol.subscript == "0" and len({d.symbol for d in found}) == 1
            draft, agrees = _tried(context, definition, at, is_meant=is_the_one)
            agreeing.setdefault(definition.symbol, {}).setdefault(agrees, definition)
            yield draft
    context.preferred = {symbol: both[True] for symbol, both in agreeing.items() if len(both) == 2}


def _is_number(context: Context, definition: Definition) -> bool:
    symbol, position = definition.symbol, definition.clause.sentence.position
    words = " ".join(sentence.text for sentence in context.document.sentences[max(position - 1, 0) : position + 1])
    is_named = re.search(r"reproduct\w+ (?:number|ratio|rate)|spectral radius", words) and symbol.subscript in (
        "e",
        "c",
        "v",
        "V",
        "eff",
    )
    if re.search(r"\b(?:if|when|case|without|absence|setting|reduces)\b", definition.clause.words_before):
        return False
    return (
        symbol.stem == "R"
        and not symbol.marks
        and not definition.arguments
        and bool(symbol.subscript == "0" or is_named)
    )


def r0(context: Context, definition: Definition, at: Equilibrium | None) -> Draft:
    return _tried(context, definition, at, is_meant=True)[0]


def _tried(context: Context, definition: Definition, at: Equilibrium | None, is_meant: bool) -> tuple[Draft, bool]:
    """With the new infections that give the printed formula, and whether any do; if none do, with the usual ones."""
    if at is None or len(at.nonzero) == len(context.states):
        raise InputError("the disease-free equilibrium was not found")
    scope = Scope(context, definition.clause.sentence, at)
    text = definition.translate(context.lexicon, scope)
    written = {name: parse_formula(formula, {"pi"}) for name, formula in scope.definitions.items()}
    printed = context.model.definitions.expand(Definitions(written).expand(parse_formula(text, {"pi"})))
    with warnings.catch_warnings(action="ignore"):
        trial = _Trial(context, at, printed)
        splits = trial.splits()
        split = next((split for split in splits if trial.agrees(split)), None)
        if split is None and (not splits or not is_meant or trial.has_same_threshold(splits[0])):
            raise InputError(f"{definition.symbol.name} is not that of a next-generation matrix that was tried")
    infections = {state: spell(term) for state, term in (split or splits[0]).items()}
    return scope.draft("r0", {"new_infections": infections, "equals": text}, definition.clause), split is not None


class _Trial:
    """Floating-point reproduction numbers at a few random parameter values. They only suggest."""

    def __init__(self, context: Context, at: Equilibrium, printed: sp.Expr) -> None:
        self.field = {sp.Symbol(name): rate for name, rate in context.model.field.items()}
        self.present = [sp.Symbol(state.name) for state in at.nonzero]
        self.absent = [state for state in self.field if state not in self.present]
        self.parameters = [sp.Symbol(name) for name in context.model.domains]
        self.zeros = dict.fromkeys(self.absent, 0)
        self.rest = self._function([self.field[state] for state in self.present])
        self.printed = self._function([printed])
        self.infected = self._infected()
        generator = random.Random(0)
        drawn = ([generator.uniform(0.1, 0.9) for _ in self.parameters] for _ in range(30))
        self.samples = list(itertools.islice((values for values in drawn if self._equilibrium(values) is not None), 2))

    def _function(self, formulas: Sequence[sp.Expr]) -> Callable[..., list[float]]:
        return sp.lambdify(
            [self.present, self.parameters], [f.subs(self.zeros) for f in formulas], "numpy", dummify=True
        )

    def _equilibrium(self, values: Sequence[float]) -> list[float] | None:
        if not self.present:
            return []
        found = optimize.root(
            lambda logs: np.array(self.rest(np.exp(logs), np.array(values))) / np.exp(logs),
            np.zeros(len(self.present)),
            method="lm",
        )
        return list(np.exp(found.x)) if np.all(np.abs(found.fun) < 1e-10) else None

    def _infected(self) -> list[sp.Symbol]:
        """The absent states that lie on a cycle of infection, or between two."""
        feeds = {
            x: {y for y in self.absent if y != x and self.field[y].diff(x).subs(self.zeros) != 0} for x in self.absent
        }
        gains_itself = {
            x
            for x in self.absent
            if any(term.diff(x).subs(self.zeros) != 0 and term.has(*self.present) for term in self._gains(x))
        }
        kept = set(self.absent)
        while dropped := {x for x in kept if not feeds[x] & kept and x not in gains_itself}:
            kept -= dropped
        return [state for state in self.absent if state in kept]

    def _gains(self, state: sp.Symbol) -> list[sp.Expr]:
        terms = sp.Add.make_args(self.field[state])
        if len(terms) == 1:
            terms = sp.Add.make_args(sp.expand_mul(terms[0], deep=False))
        return [term for term in terms if term.as_coeff_Mul()[0] > 0]

    def splits(self) -> list[Split]:
        """The usual one first: the gains that need a state which is present."""
        gains = [
            (x, term)
            for x in self.infected
            for term in self._gains(x)
            if any(term.diff(y).subs(self.zeros) != 0 for y in self.infected)
        ]
        usual = tuple(gain for gain in gains if gain[1].has(*self.present))
        others = (chosen for size in range(1, len(gains) + 1) for chosen in itertools.combinations(gains, size))
        tried = sorted(itertools.islice(others, MAX_SPLITS), key=lambda chosen: not set(usual) <= set(chosen))
        choices = [usual, *tried] if usual else []
        return [{x.name: sp.Add(*(term for y, term in chosen if y == x)) for x in self.infected} for chosen in choices]

    def _radius(self, split: Split) -> Callable[[Sequence[float]], float]:
        new = [split[x.name].diff(y) for x in self.infected for y in self.infected]
        whole = [self.field[x].diff(y) for x in self.infected for y in self.infected]
        entries, size = self._function([*new, *whole]), len(self.infected)

        def radius(values: Sequence[float]) -> float:
            point = self._equilibrium(values)
            F, J = np.array(entries(np.array(point), np.array(values)), dtype=float).reshape(2, size, size)
            return float(max(abs(np.linalg.eigvals(F @ np.linalg.inv(F - J)))))

        return radius

    def _printed(self, values: Sequence[float]) -> float:
        return float(self.printed(np.array(self._equilibrium(values)), np.array(values))[0])

    def agrees(self, split: Split) -> bool:
        radius = self._radius(split)
        try:
            return bool(self.samples) and all(
                math.isclose(radius(v), self._printed(v), rel_tol=1e-6) for v in self.samples
            )
        except (ArithmeticError, ValueError, TypeError):
            return False

    def has_same_threshold(self, split: Split) -> bool:
        """Whether the printed number is 1 where the true one is. If so, it may be right by another method."""
        radius = self._radius(split)
        for values, k in itertools.product(self.samples[:1], range(len(self.parameters))):

            def moved(log: float, values: Sequence[float] = values, k: int = k) -> list[float]:
                return [*values[:k], math.exp(log), *values[k + 1 :]]

            try:
                root = optimize.brentq(lambda log: radius(moved(log)) - 1, -8, 8)
                return math.isclose(self._printed(moved(root)), 1, rel_tol=1e-6)
            except (ArithmeticError, ValueError, TypeError, RuntimeError):
                continue
        return not self.samples
