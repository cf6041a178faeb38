"""Checks that the parts of a paper fit one another: names, sizes and signs."""

from collections.abc import Collection, Mapping
from typing import Any, Protocol

import sympy as sp
from sympy.core.relational import Relational

from symbolic.model import limits
from symbolic.model.claim import Claim
from symbolic.model.definitions import Definitions
from symbolic.model.errors import Errors, InputError, unknown, within
from symbolic.model.formulas import Linearised, names_in
from symbolic.model.names import as_product
from symbolic.model.odes import Model

STAR = "_star"
"""The suffix that names a state's coordinate at the equilibrium, in `derivative` and `lyapunov`."""


class Tables(Protocol):
    """A paper, while it is being made."""

    model: Model
    claims: tuple[Claim, ...]
    definitions: dict[str, sp.Expr]
    equilibria: dict[str, Any]
    values: dict[str, Any]
    initial: dict[str, Any]

    def definitions_for(self, claim: Claim | None = None) -> Definitions: ...


class Validator:
    def __init__(self, paper: Tables) -> None:
        self.paper = paper
        self.states = list(paper.model.field)
        self.parameters = paper.model.domains
        self.known = {*self.states, *self.parameters}
        self.definitions = paper.definitions_for()

    def run(self) -> None:
        paper = self.paper
        for index, claim in enumerate(paper.claims):
            if not isinstance(claim, Claim):
                raise InputError(f"expected a symbolic.Claim, not {claim!r}", ("claim", index))
        # A definition may use a name that only some claims bring; each claim is checked on its own below.
        brought = {name for claim in paper.claims for name in (*self._brought(claim), *claim.get("definitions", ()))}
        with Errors() as errors:
            for name, formula in paper.definitions.items():
                with errors.at("definitions", name):
                    self._names(names_in(formula), {*self.known, *paper.definitions, *brought})
            for name, face in paper.equilibria.items():
                for index, part in enumerate(face.where):
                    with errors.at("equilibria", name, "where", index):
                        self.check_formula(part, self.definitions, self.known)
            for name, values in paper.values.items():
                with errors.at("values", name):
                    self.check_values(values, {})
            for name, start in paper.initial.items():
                with errors.at("initial", name):
                    if name not in paper.values:
                        raise unknown("parameter set", name, paper.values)
                    self._by_state(start, self.states)
            self._claims(errors)

    def _claims(self, errors: Errors) -> None:
        seen: set[str] = set()
        for index, claim in enumerate(self.paper.claims):
            with errors.at("claim", index, "id"):
                if claim.id in seen:
                    raise InputError(f"the id {claim.id!r} is repeated; each claim needs its own")
            seen.add(claim.id)
            with errors.at("claim", claim.id):
                self.check_claim(claim)

    def _brought(self, claim: Claim) -> set[str]:
        """The names that a claim has beyond the model's and the definitions."""
        names = {name for key in ("symbols", "real_symbols", "choose") for name in claim.get(key, ())}
        if (claim.kind in ("derivative", "lyapunov") or "hint" in claim) and "at" in claim:
            names |= {state + STAR for state in self.states}
        if claim.kind == "rescaling":
            names |= names_in(*claim["original"].values()) | claim["original"].keys()
        return names

    def check_claim(self, claim: Claim) -> None:
        taken = set(self.known)
        for key in ("symbols", "real_symbols", "choose", "definitions"):
            for name in claim.get(key, ()):
                if name in taken:
                    owner = "the model" if name in self.known else "this claim"
                    raise InputError(f"{owner} already has the name {name!r}", (key,))
                taken.add(name)
        with Errors() as errors:
            with errors.at("at"):
                if "at" in claim and claim["at"] not in self.paper.equilibria:
                    raise unknown("equilibrium", claim["at"], self.paper.equilibria)
            with errors.at("values"):
                values = claim.get("values", {})
                if not isinstance(values, str):
                    self.check_values(values, claim.extra_symbols())
                elif values not in self.paper.values:
                    raise unknown("parameter set", values, self.paper.values)
            shadows = claim.keys() & {"symbols", "real_symbols", "choose", "definitions"}
            definitions = self.paper.definitions_for(claim) if shadows else self.definitions
            valid = self.known | self._brought(claim)
            for place, part in claim.parts():
                with errors.at(*place):
                    self.check_formula(part, definitions, valid)
            self._sizes(claim)

    def _sizes(self, claim: Claim) -> None:
        n = len(self.states)
        for key in ("point", "start", "to"):
            if isinstance(claim.get(key), str) and claim[key] not in self.paper.equilibria:
                raise unknown("equilibrium", claim[key], self.paper.equilibria, (key,))
            if isinstance(claim.get(key), Mapping):
                with within(key):
                    self._by_state(claim[key], self.states)
        for key in ("within", "new_infections"):
            for name in claim.get(key, ()):
                if name not in self.states:
                    raise unknown("state", name, self.states, (key,))
        if "matrix" in claim and [len(row) for row in claim["matrix"]] != [n] * n:
            lengths = ", ".join(str(len(row)) for row in claim["matrix"]) or "no"
            raise InputError(
                f"the matrix must be {n} by {n}, one row a state; its rows have {lengths} entries", ("matrix",)
            )
        for key in ("F", "V") if claim.kind == "r0" else ():
            size = len(claim["new_infections"])
            if key in claim and [len(row) for row in claim[key]] != [size] * size:
                raise InputError(f"the matrix must be {size} by {size}, one row for each of 'new_infections'", (key,))
        if "coefficients" in claim and len(claim["coefficients"]) != n:
            cause = f"expected the {n} coefficients C[1] to C[{n}], without the leading 1"
            raise InputError(f"{cause}; there are {len(claim['coefficients'])}", ("coefficients",))
        if claim.kind == "eigenvalues" and not 1 <= len(claim["are"]) <= n:
            raise InputError(f"expected from 1 to {n} eigenvalues; there are {len(claim['are'])}", ("are",))
        for name in claim["are"] if claim.kind == "equilibria" else ():
            if name not in self.paper.equilibria:
                raise unknown("equilibrium", name, self.paper.equilibria, ("are",))
        for key, names in (("parameter", [claim.get("parameter")]), ("parameters", claim.get("parameters", ()))):
            for name in names:
                if key in claim and name not in self.parameters:
                    raise unknown("parameter", name, self.parameters, (key,))
        if claim.kind == "rescaling":
            if len(claim["original"]) != n:
                raise InputError(f"expected {n} equations, as in the model", ("original",))
            with within("substitute"):
                self._by_state(claim["substitute"], claim["original"])

    def check_formula(self, part: sp.Basic, definitions: Definitions, valid: set[str]) -> None:
        reached = definitions.reached(part)
        self._names(reached, valid | definitions.formulas.keys())
        for source in (part, *(definitions.formulas[name] for name in sorted(reached & definitions.formulas.keys()))):
            for quantity in source.atoms(Linearised):
                if max(quantity.args) > len(self.states):
                    raise InputError(f"{quantity} is out of range: the model has {len(self.states)} states")
        if reached & definitions.formulas.keys():
            # Writing the definitions out holds them to the limits. Each side goes alone, or sympy would try to compare.
            for side in [s for r in part.atoms(Relational) for s in r.args] or [part]:
                if definitions.expand(side).has(sp.zoo, sp.nan):
                    raise InputError("with its definitions written out, the formula divides by zero")

    def _names(self, used: set[str], valid: set[str]) -> None:
        with Errors() as errors:
            for name in sorted(used - valid):
                with errors.at():
                    if factors := as_product(name, valid):
                        raise InputError(f"unknown name {name!r}; did you mean {'*'.join(factors)!r}?")
                    raise unknown("name", name, valid)

    def _by_state(self, table: Mapping[str, object], states: Collection[str]) -> None:
        for name in table:
            if name not in states:
                raise unknown("state", name, states, (name,))
        for name in states:
            if name not in table:
                raise InputError(f"the state {name!r} is missing")

    def check_values(self, values: Mapping[str, sp.Rational], extra: Mapping[str, str]) -> None:
        domains = {**self.parameters, **extra}
        with Errors() as errors:
            for name, value in values.items():
                with errors.at(name):
                    if name not in domains:
                        raise unknown("parameter", name, domains)
                    if domains[name] != "real" and (value < 0 or (value == 0 and domains[name] == "positive")):
                        remedy = f"list it under {'nonnegative' if value == 0 else 'real'!r} in the model"
                        raise InputError(f"{name} = {value}, but it is {domains[name]}; {remedy}")
        for formula in self.paper.model.field.values() if values else ():
            limits.check_exponents(formula, values)
