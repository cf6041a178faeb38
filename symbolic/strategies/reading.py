"""The arguments of a strategy, checked and read into a region."""

from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from typing import Any

import sympy as sp

from symbolic.formats.formula import parse_condition
from symbolic.kernel.algebra.polynomials import variables
from symbolic.kernel.dynamics.routh_hurwitz import LARGEST_EXPANDED, Spectrum
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import FALSE, Formula, all_of, both, conjuncts, leaves
from symbolic.model import formulas
from symbolic.model.errors import InputError, unknown, within
from symbolic.model.located import Located
from symbolic.model.odes import Model
from symbolic.model.paper import Face, Paper, model_of
from symbolic.model.validation import Validator
from symbolic.strategies.regions import Region

Conditions = tuple[sp.Basic, ...]
Fixed = tuple[tuple[str, sp.Rational], ...]


def paper_of(source: Model | Paper) -> Paper:
    return source if isinstance(source, Paper) else Paper(model_of(source))


def read_where(paper: Paper, where: Any) -> Conditions:
    """Conditions given as sympy's or as text, with the paper's abbreviations written out."""
    validator = Validator(paper)
    result = []
    for index, item in enumerate(formulas.items(() if where is None else where)):
        with within("where", index):
            read = parse_condition(item, validator.known | paper.definitions.keys()) if isinstance(item, str) else item
            condition = formulas.condition(read, {})
            validator.check_formula(condition, validator.definitions, validator.known)
            result.append(validator.definitions.expand(condition))
    return tuple(result)


def only_about(where: Conditions, names: Collection[str], what: str) -> Conditions:
    for index, condition in enumerate(where):
        for stray in sorted(
            {*formulas.names_in(condition), *map(str, condition.atoms(formulas.Linearised))} - {*names}
        ):
            raise InputError(f"expected a condition on {what} alone, but {condition} uses {stray}", ("where", index))
    return where


def read_values(paper: Paper, values: str | Mapping[Any, Any] | None) -> Fixed:
    if isinstance(values, str):
        if values not in paper.values:
            raise unknown("parameter set", values, paper.values, ("values",))
        return tuple(paper.values[values].items())
    with within("values"):
        fixed = formulas.numbers({} if values is None else values)
        Validator(paper).check_values(fixed, {})
    return tuple(fixed.items())


def read_face(paper: Paper, nonzero: Any, at: str | Located | None) -> Face:
    if nonzero is None and isinstance(at, Located):
        nonzero, at = at, None
    if at is None:
        with within("nonzero"):
            return paper.face(list(paper.model.field) if nonzero is None else nonzero)
    if nonzero is not None:
        raise InputError(f"expected either nonzero or at, not both nonzero={nonzero!r} and at={at!r}")
    if not isinstance(at, str) or at not in paper.equilibria:
        raise unknown("equilibrium", at, paper.equilibria, ("at",))
    return paper.equilibria[at]


@lru_cache
def parameter_region(model: Model, where: Conditions, values: Fixed) -> Region:
    frame = Frame(model, dict(values))
    formula = both(frame.admissible, Site(frame, {}).all(where).holds)
    return Region(frame.ring, formula, _described("admissible parameter set", where, values))


@lru_cache
def state_region(model: Model, where: Conditions) -> Region:
    """It leaves out the poles that the vector field has whatever the parameters are."""
    frame = Frame(model)
    site, ring = frame.site(frame.state_space), frame.ring
    parameters = {ring.indices[name] for name in model.domains}
    regular = [
        part
        for part in conjuncts(site.regular)
        if not parameters & ring.sources(v for leaf in leaves(part) for v in variables(leaf.poly))
    ]
    return Region(ring, both(all_of(regular), site.all(where).holds), _described("state", where, ()))


@lru_cache
def equilibrium_region(model: Model, nonzero: tuple[str, ...], where: Conditions, values: Fixed) -> Region:
    frame = Frame(model, dict(values))
    site = frame.face(nonzero)
    what = f"equilibrium with exactly {', '.join(nonzero)} non-zero" if nonzero else "equilibrium at the origin"
    what += " and a Jacobian" if site.differentiable is FALSE and not site.is_singular else ""
    formula = both(frame.admissible, site.stationary, site.differentiable, site.all(where).holds)
    return Region(frame.ring, formula, _described(what, where, values), _kinds(site))


def _kinds(site: Site) -> Iterator[Formula]:
    """That the equilibrium is a sink, is unstable, or is a source, where the Jacobian's blocks are small."""
    spectrum = Spectrum(site.ring, site.jacobian)
    if max(map(len, spectrum.blocks)) <= LARGEST_EXPANDED:
        reversed_in_time = Spectrum(site.ring, [[-entry for entry in row] for row in site.jacobian])
        yield from (spectrum.stable.holds, spectrum.unstable.holds, reversed_in_time.stable.holds)


def _described(what: str, where: Conditions, values: Fixed) -> str:
    conditions = [*map(str, where), *(f"{name} = {value}" for name, value in values)]
    return f"{what} where {' and '.join(conditions)}" if conditions else what
