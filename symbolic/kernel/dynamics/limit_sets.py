"""Proofs about the long run of every solution that starts positive, as chains of lemmas. This is trusted code.

First, ``trap`` lemmas bound every state, and ``stays`` lemmas keep the solution positive, and so alive, for all time.
Its limit set is then compact, and each further lemma adds a *fact* that holds throughout that set.
A lemma is plain data, and yields the obligations that justify it. ``docs/long-run.md`` gives the theorems.
"""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import sympy as sp

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO, Signs
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    both,
    continuous,
    defined,
    either,
    has_sign,
    leaves,
    negation,
    some_of,
)
from symbolic.kernel.logic.needs import Need

Lemma: TypeAlias = dict[str, Any]
CEILING = sp.Symbol("the bound so far")
"""In a trap, any number that bounds the states trapped before."""
FORMS = {
    "linear": lambda x, c: x,
    "square": lambda x, c: (x - c) ** 2,
    "volterra": lambda x, c: x - c - c * sp.log(x / c),
    "inverse": lambda x, c: sp.log(x / c) + c / x - 1,
}
"""Functions of a state and a centre that are not negative, and that grow without bound as the state does.
The last two do so as it falls to zero, too."""


def trap_function(lemma: Lemma) -> sp.Expr:
    terms = (t["weight"] * FORMS[t["form"]](sp.Symbol(t["state"]), t.get("centre", sp.S.Zero)) for t in lemma["terms"])
    return sp.Add(*terms)


class LongRun:
    """What is known so far, for all parameters that meet ``given``. These make ``rest`` an equilibrium."""

    def __init__(self, frame: Frame, given: Formula, rest: Site | None = None) -> None:
        self.frame, self.ring, self.given, self.rest = frame, frame.ring, given, rest
        self._names = {CEILING.name: self.ring.add(CEILING.name, POSITIVE)}
        self.constants = Site(frame, {}, anchor=rest, names=self._names)
        self.moving, self.limit = self._site(frame.interior), self._site(frame.state_space)
        self.bounded: frozenset[str] = frozenset()
        self.staying = frozenset(frame.real_states)
        self.facts: tuple[Formula, ...] = ()
        self.falling: tuple[sp.Expr, ...] = ()
        self.lemmas: tuple[Lemma, ...] = ()
        self.theorems: tuple[str, ...] = ()

    def _site(self, domain: Mapping[str, Signs]) -> Site:
        return Site(self.frame, self.frame.site(domain).coordinates, anchor=self.rest, names=self._names)

    def opening(self) -> list[Need]:
        return [
            Need(
                "the vector field has a value at every positive state", both(self.given, negation(self.moving.regular))
            )
        ]

    def extended(self, lemma: Lemma) -> tuple["LongRun", list[Need]]:
        """What is known after a lemma, and what has to be proved for it."""
        after = copy.copy(self)
        after.lemmas += (lemma,)
        if lemma["lemma"] not in ("trap", "stays"):
            self.require_compact()
        return after, list(_LEMMAS[lemma["lemma"]](after, lemma))

    def following(self, lemmas: Iterable[Lemma]) -> tuple["LongRun", list[Need]]:
        run, duties = self, []
        for lemma in lemmas:
            run, more = run.extended(lemma)
            duties += more
        return run, duties

    @property
    def is_compact(self) -> bool:
        return self.bounded == self.staying == set(self.frame.states)

    def require_compact(self) -> None:
        if not self.is_compact:
            raise UnableError("solutions are not yet known to stay positive and bounded")

    def on_limit(self, about: str, failure: Formula, every_fact: bool = False) -> Need:
        """That no point of the limit set has ``failure``. Facts about other states than its own are left out."""
        own = self._states_in(failure)
        facts = (fact for fact in self.facts if every_fact or self._states_in(fact) & own)
        return Need(about, both(self.given, *facts, failure))

    def arrival(self) -> list[Need]:
        """That every positive solution tends to ``rest``."""
        self.require_compact()
        assert self.rest
        return [self.on_limit("the limit set is the equilibrium", self.limit.same_as(self.rest).fails, True)]

    def survival(self) -> list[Need]:
        self.require_compact()
        dead = some_of(self._on_face([state]) for state in self.frame.states if state not in self.frame.real_states)
        return [self.on_limit("no state is zero on the limit set", dead, True)]

    def _states_in(self, formula: Formula) -> set[int]:
        used = self.ring.sources(v for leaf in leaves(formula) for v in leaf.variables)
        return used & {x.variables()[0] for x in self.limit.coordinates.values()}

    def _uses(self, theorem: str) -> None:
        self.theorems += (theorem,) * (theorem not in self.theorems)

    def _sign(self, value: Ratio, signs: Signs) -> Formula:
        return both(defined(self.ring, value), has_sign(self.ring, value, signs))

    def _always(self, about: str, formula: Formula, provided: Formula = TRUE) -> Need:
        return Need(about, both(self.given, provided, negation(formula)))

    def is_continuous(self, about: str, *values: Ratio) -> Need:
        return self.on_limit(f"{about} is continuous on the limit set", negation(continuous(self.ring, *values)), True)

    def _trap(self, lemma: Lemma) -> Iterable[Need]:
        """A function that grows with its states, and obeys ``W' <= M - c*W``, or falls above a level, or always."""
        function, moving, signs = trap_function(lemma), self.moving, []
        for term in lemma["terms"]:
            if term["form"] != "square" and term["state"] in self.frame.real_states:
                raise UnableError("a real state needs a square")
            centre = self.constants.read(term.get("centre", sp.S.Zero))
            is_logarithmic = term["form"] in ("volterra", "inverse")
            signs += [
                self._sign(self.constants.read(term["weight"]), POSITIVE),
                self._sign(centre, POSITIVE if is_logarithmic else ANY),
            ]
            if is_logarithmic:
                self.staying |= {term["state"]}
                self.facts += (has_sign(self.ring, self.limit.coordinates[term["state"]], POSITIVE),)
        is_falling = not lemma.keys() & {"rate", "level"}
        rate, ceiling = (moving.lyapunov_rate if is_falling else moving.rate)(function), self._names[CEILING.name]
        earlier = [moving.coordinates[state] for state in self.frame.states if state in self.bounded]
        earlier = [x for x in earlier if x.variables()[0] in self.ring.sources(rate.variables())]
        sides = (1, -1) if self.frame.real_states else (1,)
        inside = all_of(has_sign(self.ring, ceiling - side * x, NONNEGATIVE) for x in earlier for side in sides)
        if function.has(CEILING):
            raise UnableError("a trap's function cannot depend on the bound so far")
        if "rate" in lemma:
            decay, supply = self.constants.read(lemma["rate"]), self.constants.read(lemma["supply"])
            signs += [self._sign(decay, POSITIVE), defined(self.ring, supply)]
            claim = f"a multiple of {function}, plus its derivative, is at most a constant"
            excess = rate + decay * moving.read(function) - supply
            if not (lemma["rate"].has(CEILING) or lemma["supply"].has(CEILING)):
                inside = TRUE
                self.facts += (
                    (has_sign(self.ring, supply / decay - self.limit.read(function), NONNEGATIVE),) if decay else ()
                )
            self._uses("the comparison principle")
        elif "level" in lemma:
            level = self.constants.read(lemma["level"])
            signs.append(defined(self.ring, level))
            claim, excess = f"{function} does not grow above a level", rate
            inside = both(inside, has_sign(self.ring, moving.read(function) - level, POSITIVE))
        else:
            claim, excess, inside = f"the function {function} never grows along solutions", rate, TRUE
            self.falling += (function,)
        self.bounded |= {term["state"] for term in lemma["terms"]}
        yield self._always("the weights and constants are positive", all_of(signs))
        yield Need(claim, both(self.given, inside, has_sign(self.ring, excess, POSITIVE)))

    def _stays(self, lemma: Lemma) -> Iterable[Need]:
        """A state cannot reach zero: ``x'/x`` has a continuous floor, or ``x' >= 0`` on a smooth face."""
        state, limit = lemma["state"], self.limit
        safe = all_of(
            has_sign(self.ring, limit.coordinates[other], POSITIVE)
            for other in self.frame.states
            if other in self.staying
        )
        if "floor" in lemma:
            floor = self.moving.coordinates[state] * self.moving.read(lemma["floor"])
            yield self._always(
                f"{state}'/{state} has a floor", self._sign(self.moving.field[state] - floor, NONNEGATIVE)
            )
            yield self._always("the floor is continuous", defined(self.ring, limit.read(lemma["floor"])), safe)
        else:
            smooth = defined(self.ring, limit.field[state], limit.partial(self.frame.model.field[state], state))
            yield self._always(f"{state}' is smooth up to the boundary", smooth, safe)
            yield self._inward([state], limit.field[state])
        self.staying |= {state}

    def _on_face(self, states: Sequence[str]) -> Formula:
        return all_of(has_sign(self.ring, self.limit.coordinates[state], ZERO) for state in states)

    def _inward(self, states: Sequence[str], rate: Ratio) -> Need:
        falling = both(self._on_face(states), self._sign(-rate, POSITIVE))
        return Need(
            f"the flow does not point outwards where {' and '.join(states)} vanish{'es' * (len(states) == 1)}",
            both(self.given, falling),
        )

    def _ceiling(self, lemma: Lemma) -> Iterable[Need]:
        """Where a function is largest on the limit set its derivative is zero, so it is not where that is negative.

        If it never grows above the level, the whole past of that point is as high. The lemmas under ``"within"`` then
        speak of an invariant set on which the function is above the level and does not fall.
        """
        function = lemma["function"]
        value, rate, level = self.limit.read(function), self.limit.rate(function), self.constants.read(lemma["level"])
        self._require_plain(function, lemma["level"])
        yield self._always(
            f"{function} has a value at every positive state", defined(self.ring, self.moving.rate(function), level)
        )
        parts = [rate]
        if not self.ring.signs(Ratio(rate.den)) & NEGATIVE:
            # The numerator tends to zero with the rate, and is continuous even where the denominator vanishes.
            parts, rate = [Ratio(rate.num), Ratio(rate.den)], Ratio(rate.num)
        yield self.is_continuous(f"the derivative of {function}", value, *parts)
        rising = both(has_sign(self.ring, value - level, POSITIVE), has_sign(self.ring, rate, NONNEGATIVE))
        peak = self
        if "within" in lemma:
            climbs = both(has_sign(self.ring, value - level, POSITIVE), has_sign(self.ring, rate, POSITIVE))
            yield self.is_continuous("the vector field", *self.limit.field.values())
            yield self.on_limit(f"{function} does not grow above {lemma['level']}", climbs)
            peak, duties = self._inside(rising, lemma["within"])
            yield from duties
        is_floor = function.could_extract_minus_sign() and not function.is_Add
        bound = f"{-function} >= {-lemma['level']}" if is_floor else f"{function} <= {lemma['level']}"
        yield peak.on_limit(f"in the long run {bound}", rising, peak is not self)
        self.facts += (has_sign(self.ring, level - value, NONNEGATIVE),)
        self._uses("the fluctuation lemma")

    def assuming(self, fact: Formula) -> "LongRun":
        """What is known of a compact, invariant part of the limit set on which ``fact`` holds."""
        part = copy.copy(self)
        part.facts += (fact,)
        return part

    def _inside(self, fact: Formula, lemmas: Sequence[Lemma]) -> tuple["LongRun", list[Need]]:
        if any(inner["lemma"] not in ("ceiling", "vanishes") or "falling" in inner for inner in lemmas):
            raise UnableError("that lemma does not apply within a part of the limit set")
        part, duties = self.assuming(fact).following(lemmas)
        self.theorems = part.theorems
        return part, duties

    def _require_plain(self, *parts: sp.Expr) -> None:
        if any(part.has(CEILING) for part in parts):
            raise UnableError("only a trap may use the bound so far")

    def _vanishes(self, lemma: Lemma) -> Iterable[Need]:
        """Functions that are zero on the limit set, and so are their derivatives, since that set is invariant.

        With ``"falling"``, this follows from a trap's function being constant there (LaSalle).
        """
        self._require_plain(*lemma["functions"])
        values = [self.limit.read(function) for function in lemma["functions"]]
        rates = [self.limit.rate(function) for function in lemma["functions"]]
        steady = [self.limit.lyapunov_rate(self.falling[lemma["falling"]])] if "falling" in lemma else []
        yield self.is_continuous("the vector field", *self.limit.field.values(), *steady)
        yield self.on_limit("the functions are smooth there", negation(defined(self.ring, *values, *rates)), True)
        away = some_of(has_sign(self.ring, value, NONZERO) for value in values)
        about = f"on the limit set {' = '.join(map(str, lemma['functions']))} = 0"
        yield self.on_limit(about, both(*(has_sign(self.ring, rate, NONNEGATIVE) for rate in steady), away), not steady)
        self.facts += tuple(has_sign(self.ring, value, ZERO) for value in (*values, *rates))
        self._uses("LaSalle's invariance principle")

    def _repels(self, lemma: Lemma) -> Iterable[Need]:
        """A weighted sum of states grows near the part of the limit set where it is zero, so there is no such part.

        If that face is invariant, so is that part, and the lemmas under ``"within"`` say more about it.
        """
        if lemma["weights"].keys() & set(self.frame.real_states):
            raise UnableError("real states have no boundary")
        if not lemma["weights"]:
            raise UnableError("a sum of no states is zero everywhere")
        states, weights = list(lemma["weights"]), [self.constants.read(w) for w in lemma["weights"].values()]
        self._require_plain(*lemma["weights"].values())
        limit, index = self.limit, [self.frame.states.index(state) for state in states]
        rate = sum((w * limit.field[state] for w, state in zip(weights, states, strict=True)), Ratio.of(0))
        slopes = [
            sum((w * limit.raw_jacobian[i][j] for w, i in zip(weights, index, strict=True)), Ratio.of(0)) for j in index
        ]
        yield self._always("the weights are positive", all_of(self._sign(weight, POSITIVE) for weight in weights))
        yield self.on_limit(
            "the growth rate is smooth on the limit set", negation(defined(self.ring, rate, *slopes)), True
        )
        yield self._inward(states, rate)
        growing = either(has_sign(self.ring, rate, POSITIVE), all_of(has_sign(self.ring, s, POSITIVE) for s in slopes))
        yield from self._leaves_face(states, growing, lemma.get("within", ()))

    def _invades(self, lemma: Lemma) -> Iterable[Need]:
        """As ``repels``, with the Perron vector of these states' block of the Jacobian at ``"point"`` as the weights.

        That block is irreducible, Metzler and unstable, and the block on the face's part of the limit set is no less.
        """
        states, ring, limit = list(dict.fromkeys(lemma["states"])), self.ring, self.limit
        if set(states) & set(self.frame.real_states) or not states:
            raise UnableError("only states with a boundary can invade")
        self._require_plain(*lemma["point"].values())
        point = Site(self.frame, {state: self.constants.read(lemma["point"][state]) for state in self.frame.states})
        index = [self.frame.states.index(state) for state in states]
        block, actual = (matrices.submatrix(site.raw_jacobian, index) for site in (point, limit))
        if len(matrices.blocks(block)) > 1:
            raise UnableError("the states do not all feed one another")
        links = [x for x in matrices.off_diagonal(block) if x]
        yield self._always("the states feed one another", all_of(self._sign(link, POSITIVE) for link in links))
        unstable = Spectrum(ring, block, given=self.frame.admissible).unstable
        yield Need(f"the block of {', '.join(states)} is unstable", both(self.given, unstable.may_fail))
        yield self.on_limit("the vector field is smooth on the limit set", negation(limit.differentiable), True)
        yield from (self._inward(states, limit.field[state]) for state in states)
        gaps = (x - y for rows in zip(actual, block, strict=True) for x, y in zip(*rows, strict=True))
        yield from self._leaves_face(
            states, all_of(has_sign(ring, gap, NONNEGATIVE) for gap in gaps), lemma.get("within", ())
        )
        self._uses("the Perron-Frobenius theorem")

    def _leaves_face(self, states: list[str], growing: Formula, within: Sequence[Lemma]) -> Iterable[Need]:
        limit = self.limit
        if within:
            moved = some_of(self._sign(limit.field[state], NONZERO) for state in states)
            yield Need("the face is invariant", both(self.given, self._on_face(states), moved))
            yield self.on_limit("the vector field is smooth on the limit set", negation(limit.differentiable), True)
        face, duties = self._inside(self._on_face(states), within)
        yield from duties
        yield face.on_limit(f"{', '.join(states)} can invade", both(self._on_face(states), negation(growing)), True)
        self.facts += (some_of(has_sign(self.ring, limit.coordinates[state], POSITIVE) for state in states),)

    def _planar(self, lemma: Lemma) -> Iterable[Need]:
        """In the plane, a limit set with one equilibrium and no cycle is that equilibrium.

        ``"dulac"`` is the logarithm of a Dulac function. Without one, a cycle would have to surround an equilibrium.
        """
        limit, moving, rest = self.limit, self.moving, self.rest
        if len(self.frame.states) != 2 or rest is None:
            raise UnableError("the system is not planar")
        yield self.on_limit("the vector field is smooth on the limit set", negation(limit.differentiable), True)
        yield self._always("the vector field is smooth at positive states", moving.differentiable)
        yield self.on_limit(
            "the limit set holds no other equilibrium", both(limit.stationary, limit.same_as(rest).fails), True
        )
        if "dulac" in lemma:
            self._require_plain(lemma["dulac"])
            edge = some_of(has_sign(self.ring, x, ZERO) for x in limit.coordinates.values())
            yield self.on_limit("the limit set avoids the boundary", FALSE if self.frame.model.is_real else edge, True)
            divergence = moving.raw_jacobian[0][0] + moving.raw_jacobian[1][1] + moving.rate(lemma["dulac"])
            yield self._always(
                f"the divergence, weighted by exp({lemma['dulac']}), never vanishes", self._sign(divergence, NONZERO)
            )
            self._uses("Dulac's criterion")
        else:
            yield Need("no equilibrium has both states positive", both(self.given, moving.stationary))
            yield Need(
                "the equilibrium is stable", both(self.given, Spectrum(self.ring, rest.jacobian).stable.may_fail)
            )
        self.facts += (limit.same_as(rest).holds,)
        self._uses("the Poincaré-Bendixson theorem")


_LEMMAS = {
    "trap": LongRun._trap,
    "stays": LongRun._stays,
    "ceiling": LongRun._ceiling,
    "vanishes": LongRun._vanishes,
    "repels": LongRun._repels,
    "invades": LongRun._invades,
    "planar": LongRun._planar,
}
