"""From a derivation to its exposition, as a worker runs it. Each result improves on the one before."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any

import sympy as sp

from symbolic.derivation.exposition.coordinates import Locator
from symbolic.derivation.exposition.force import ByForce, force_of
from symbolic.derivation.exposition.generations import Generations
from symbolic.derivation.exposition.glossary import Glossary
from symbolic.derivation.exposition.long_run import Narrator
from symbolic.derivation.exposition.parts import Account, Exposition, Step
from symbolic.derivation.exposition.plain import formulas_in, in_order, plain, states_of, used
from symbolic.derivation.exposition.restating import Restater
from symbolic.derivation.exposition.scribe import Scribe
from symbolic.derivation.exposition.spectra import Spectrum, jacobian_at
from symbolic.derivation.results import Derivation, Equilibrium, GlobalStability
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.dynamics.limit_sets import LongRun
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import both
from symbolic.model.formulas import names_in
from symbolic.model.joining import conjunction
from symbolic.model.paper import Paper
from symbolic.model.validation import STAR
from symbolic.search.short_forms.sizes import size

_TOLD = (
    "values",
    "jacobian",
    "equilibria",
    "reproduction",
    "lyapunov",
    "conserved",
    "notes",
    "complete",
    "paper",
    "exposition",
    "rest",
)
"""The attributes of a derivation that are told in another way, or not at all."""
_WORTH = 0.85
"""A derivative stays as the rules give it, unless another form is at most this share of its size."""
_SLOPE = 6
"""The size above which a derivative of one of the model's own functions gets a name."""


@lru_cache(maxsize=5000)
def _symbols_in(part: sp.Basic) -> set[sp.Symbol]:
    """Each result holds the long formulas of the one before."""
    return part.free_symbols


def expound(paper: Paper, derivation: Derivation) -> Iterator[Exposition]:
    author = Author(paper, derivation)
    result = replace(plain(derivation, author.glossary.taken), jacobian=author.jacobian)
    yield author.with_names(result)
    for e in in_order(derivation.equilibria):
        with suppress(UnableError, ZeroDivisionError):
            result = replace(result, accounts=result.accounts | {e.name: author.account(e)})
            yield author.with_names(result)
    result = replace(result, restated=author.restated(result))
    yield author.with_names(result)
    for name, steps in author.proofs(result):
        result = replace(result, proofs=result.proofs | {name: steps})
        yield author.with_names(result)
    yield author.with_names(replace(result, lyapunov=dict(author.papers_functions(result))))


class Author:
    def __init__(self, paper: Paper, derivation: Derivation) -> None:
        self.paper, self.derivation = paper, derivation
        self.glossary = Glossary(paper, derivation.values)
        frame = self.frame()
        self.general = Scribe(self.glossary, Site(frame, {}))
        self.force = force_of(self.glossary)
        self.jacobian = self._jacobian()
        self._restaters: dict[str, Restater] = {}

    def frame(self, extra: Mapping[str, str] | None = None) -> Frame:
        values = {symbol.name: value for symbol, value in self.derivation.values.items()}
        return Frame(self.paper.model, values, extra, self.paper.definitions_for())

    def with_names(self, exposition: Exposition) -> Exposition:
        symbols = {symbol for part in formulas_in(exposition) for symbol in _symbols_in(part)}
        force = {self.force.name: self.force.formula} if self.force else {}
        return replace(exposition, names=used(self.glossary.constants | self.glossary.moving | force, symbols))

    def _jacobian(self) -> sp.ImmutableMatrix:
        """By the chain rule, so that the model's own functions and brackets stay whole."""
        frame, glossary = self.frame(), self.glossary
        site = frame.site(frame.interior)
        scribe = Scribe(glossary, site, self.general)
        for name in list(glossary.moving):
            for state in glossary.states:
                slope = scribe.short(glossary.partial(name, state))
                if size(slope) > _SLOPE and (label := sp.Symbol(f"{name}_{state}")).name not in glossary.taken:
                    glossary.moving[label], slope = slope, label
                glossary.slopes[name, state] = slope

        def entry(i: int, j: int) -> sp.Expr:
            found = glossary.partial(glossary.field[glossary.states[i]], glossary.states[j])
            is_right = scribe.checker.is_zero(scribe.checker.read(found) - site.raw_jacobian[i][j])
            short = scribe.short(found) if is_right else self.derivation.jacobian[i, j]
            return found if is_right and size(short) > _WORTH * size(found) else short

        return sp.ImmutableMatrix(len(glossary.states), len(glossary.states), entry)

    def account(self, e: Equilibrium) -> Account:
        frame = self.frame({self.force.name.name: "positive"} if self.force else None)
        site = frame.face(states_of(e))
        is_alone = sum(other.nonzero == e.nonzero for other in self.derivation.equilibria) == 1
        fixed = {state: x for state, x in e.state.items() if x.is_Rational or (x.is_Symbol and x not in e.state)}
        scribe = Scribe(self.glossary, site, self.general, fixed)
        locator = ByForce(scribe, e, self.force) if self.force and is_alone else Locator(scribe, e, is_alone)
        account = Account(locator.locate())
        thresholds: dict[sp.Basic, sp.Basic] = {}
        if e.factors:
            jacobian = jacobian_at(scribe, self.jacobian)
            generations = Generations(scribe, e, account.location, jacobian)
            invasions = tuple(generations.invasions(self.paper, self.derivation.reproduction))
            spectrum = Spectrum(scribe, e, jacobian)
            parts = tuple(spectrum.parts(invasions))
            thresholds = spectrum.thresholds
            account = replace(
                account, invasions=invasions, blocks=spectrum.blocks, entries=spectrum.entries, parts=parts
            )
        self._restaters[e.name] = Restater(scribe, thresholds)
        return account

    def restated(self, exposition: Exposition) -> dict[str, Any]:
        """Each result that speaks of an equilibrium is shortened there, and the rest in the parameters."""
        known = [pair for restater in self._restaters.values() for pair in restater.equivalents.items()]
        known += [
            (e.exists_if, exposition.accounts[e.name].location.exists_if)
            for e in self.derivation.equilibria
            if not e.eliminants
        ]
        constants = {*self.glossary.constants, *map(sp.Symbol, self.paper.model.domains)}
        general = Restater(
            self.general, {old: new for old, new in known if old.free_symbols | new.free_symbols <= constants}
        )

        def restate(item: Any) -> Any:
            restated = self._restaters.get(getattr(item, "equilibrium", ""), general)(item)
            return replace(restated, function=item.function) if isinstance(item, GlobalStability) else restated

        results = {f.name: getattr(self.derivation, f.name) for f in fields(self.derivation) if f.name not in _TOLD}
        return {key: tuple(map(restate, x)) if isinstance(x, tuple) else restate(x) for key, x in results.items()}

    def proofs(self, exposition: Exposition) -> Iterator[tuple[str, tuple[Step, ...]]]:
        bounding: list[Step] = []
        with suppress(UnableError):
            narrator = self._narrator(self.frame(), exposition)
            for bound in self.derivation.bounds:
                bounding += narrator.steps(bound.lemmas, known=[step.lemma for step in bounding])
            yield "", tuple(bounding)
        for proved in exposition.restated["global_stability"]:
            with suppress(UnableError):
                narrator = self._narrator(
                    self.frame(), exposition, self.derivation[proved.equilibrium], proved.condition
                )
                yield proved.equilibrium, tuple(narrator.steps(proved.lemmas))

    def papers_functions(self, exposition: Exposition) -> Iterator[tuple[int, Step]]:
        """Any further symbol in one is a positive weight."""
        model = self.paper.model
        known = {*model.domains, *self.paper.definitions, *(x + end for x in model.field for end in ("", STAR))}
        for k, item in enumerate(self.derivation.lyapunov):
            frame = self.frame(dict.fromkeys(sorted(names_in(item.function) - known), "positive"))
            if found := [e for e in self.derivation.equilibria if e.nonzero == item.nonzero]:
                with suppress(UnableError, ZeroDivisionError):
                    yield k, self._narrator(frame, exposition, found[0]).falling(Step(None), item.function)

    def _narrator(
        self, frame: Frame, exposition: Exposition, e: Equilibrium | None = None, condition: sp.Basic = sp.true
    ) -> Narrator:
        region = [*map(self.paper.model.definitions.write_out, self.paper.model.region)]
        if e is None:
            return Narrator(self.glossary, LongRun(frame, frame.admissible, None, region))
        rest = frame.face(states_of(e), STAR)
        run = LongRun(frame, both(frame.admissible, rest.stationary, rest.all(region).holds), rest, region)
        is_alone = sum(other.nonzero == e.nonzero for other in self.derivation.equilibria) == 1
        found = exposition.accounts[e.name].location
        location = found if is_alone and set(found.roots) <= set(e.nonzero) else None
        # A condition in the names of coefficients has no meaning away from the equilibrium's own account.
        known = {*self.glossary.constants, *map(sp.Symbol, [*frame.parameters, *frame.states])}
        facts = [*sp.And.make_args(condition), *(sp.And.make_args(location.exists_if) if location else ())]
        return Narrator(self.glossary, run, location, conjunction(fact for fact in facts if fact.free_symbols <= known))
