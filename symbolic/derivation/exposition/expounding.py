"""From a derivation to its exposition, as a worker runs it. Each result improves on the one before."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import sympy as sp

from symbolic.derivation.exposition.coordinates import Locator
from symbolic.derivation.exposition.generations import Generations
from symbolic.derivation.exposition.glossary import Glossary
from symbolic.derivation.exposition.parts import Account, Exposition
from symbolic.derivation.exposition.plain import formulas_in, in_order, plain, states_of, used
from symbolic.derivation.exposition.restating import Restater
from symbolic.derivation.exposition.scribe import Scribe
from symbolic.derivation.exposition.spectra import Spectrum, jacobian_at
from symbolic.derivation.results import Derivation, Equilibrium
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.model.paper import Paper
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
_SLOPE = 6
"""The size above which a derivative of one of the model's own functions gets a name."""


def expound(paper: Paper, derivation: Derivation) -> Iterator[Exposition]:
    author = Author(paper, derivation)
    result = replace(plain(derivation, author.glossary.taken), jacobian=author.jacobian)
    yield author.with_names(result)
    for e in in_order(derivation.equilibria):
        with suppress(UnableError, ZeroDivisionError):
            result = replace(result, accounts=result.accounts | {e.name: author.account(e)})
            yield author.with_names(result)
    yield author.with_names(replace(result, restated=author.restated()))


class Author:
    def __init__(self, paper: Paper, derivation: Derivation) -> None:
        self.paper, self.derivation = paper, derivation
        self.glossary = Glossary(paper, derivation.values)
        frame = self.frame()
        self.general = Scribe(self.glossary, Site(frame, {}))
        self.jacobian = self._jacobian()
        self._restaters: dict[str, Restater] = {}

    def frame(self) -> Frame:
        values = {symbol.name: value for symbol, value in self.derivation.values.items()}
        return Frame(self.paper.model, values, definitions=self.paper.definitions_for())

    def with_names(self, exposition: Exposition) -> Exposition:
        symbols = {symbol for part in formulas_in(exposition) for symbol in part.free_symbols}
        return replace(exposition, names=used(self.glossary.constants | self.glossary.moving, symbols))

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
            return scribe.short(found) if is_right else self.derivation.jacobian[i, j]

        return sp.ImmutableMatrix(len(glossary.states), len(glossary.states), entry)

    def account(self, e: Equilibrium) -> Account:
        frame = self.frame()
        site = frame.face(states_of(e))
        is_alone = sum(other.nonzero == e.nonzero for other in self.derivation.equilibria) == 1
        fixed = {state: x for state, x in e.state.items() if x.is_Rational or (x.is_Symbol and x not in e.state)}
        scribe = Scribe(self.glossary, site, self.general, fixed)
        account = Account(Locator(scribe, e, is_alone).locate())
        thresholds: dict[sp.Basic, sp.Basic] = {}
        if e.factors:
            jacobian = jacobian_at(scribe, self.jacobian)
            generations = Generations(scribe, e, account.location, jacobian)
            invasions = tuple(generations.invasions(self.paper, self.derivation.reproduction))
            spectrum = Spectrum(scribe, e, jacobian)
            parts, thresholds = tuple(spectrum.parts(invasions)), spectrum.thresholds
            account = replace(
                account, invasions=invasions, blocks=spectrum.blocks, entries=spectrum.entries, parts=parts
            )
        self._restaters[e.name] = Restater(scribe, thresholds)
        return account

    def restated(self) -> dict[str, Any]:
        """Each result that speaks of an equilibrium is shortened there, and the rest in the parameters."""
        known = (pair for restater in self._restaters.values() for pair in restater.thresholds.items())
        general = Restater(self.general, {old: new for old, new in known if not self.general.states_in(old)})

        def restate(item: Any) -> Any:
            return self._restaters.get(getattr(item, "equilibrium", ""), general)(item)

        results = {f.name: getattr(self.derivation, f.name) for f in fields(self.derivation) if f.name not in _TOLD}
        return {key: tuple(map(restate, x)) if isinstance(x, tuple) else restate(x) for key, x in results.items()}
