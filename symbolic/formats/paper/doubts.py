"""Names that a paper file may not mean as they are read, and keys that have no effect."""

from collections.abc import Collection, Iterator

import sympy as sp

from symbolic.formats.formulas import letters
from symbolic.model.claim import Claim, is_about_some
from symbolic.model.formulas import Figure, Linearised, names_in
from symbolic.model.names import as_product
from symbolic.model.odes import Model
from symbolic.model.paper import Paper


def glued_states(model: Model) -> dict[str, list[str]]:
    """The parameters that spell a product of states, as ``xy`` does."""
    products = {name: as_product(name, model.field) for name in model.domains if name not in letters.GREEK.values()}
    return {name: factors for name, factors in products.items() if factors}


def doubts(paper: Paper, declared: Collection[str]) -> Iterator[str]:
    """A warning for each reading that is legal but likely a slip. ``declared`` names are taken as meant."""
    yield from _lookalikes(paper)
    yield from _marked_states(paper)
    for claim in paper.claims:
        yield from (f"claim {claim.id!r}: {key!r} is ignored, since {why}" for key, why in ignored_keys(paper, claim))
    model = paper.model
    undeclared = [name for name in model.domains if name not in declared]
    settle = "list it under 'parameters' in [model] if it is one"
    names = {*model.field, *model.domains, *paper.definitions}
    for name in undeclared:
        factors = _glued(name, names, model.field)
        if factors:
            yield f"{name!r} is read as one parameter, not as {'*'.join(factors)}; {settle}"
    if "t" in undeclared:
        yield f"'t' is read as a parameter, not as time, which the equations cannot depend on; {settle}"
    powers = {power for formula in model.field.values() for power in formula.atoms(sp.Pow)}
    if "e" in undeclared and any(p.base == sp.Symbol("e") and not p.exp.is_number for p in powers):
        yield f"'e' is read as a parameter, so e**x is not exp(x); {settle}"
    if any(f.has(sp.pi) and not f.has(sp.sin, sp.cos, sp.tan) for f in model.field.values()):
        yield f"'pi' is read as 3.14159..., not as a parameter; {settle}"


def ignored_keys(paper: Paper, claim: Claim) -> Iterator[tuple[str, str]]:
    """Each key that makes no difference to this claim, and why."""
    used = paper.definitions_for(claim).reached(*(part for _, part in claim.parts()))
    if "tolerance" in claim and (why := _why_exact(paper, claim)):
        yield "tolerance", why
    if claim.get("some") and not is_about_some(claim):
        yield "some", "one equilibrium is enough for this kind anyway" if "at" in claim else "the claim has no 'at'"
    if "region" in claim and claim.kind in ("holds", "value") and "at" not in claim and not _uses_states(paper, claim):
        yield "region", "the claim is about the parameters only"
    if "if" in claim and not claim["if"]:
        yield "if", "the list is empty"
    known = ("V", "dulac") if claim.kind in ("cycle", "no_cycle") else ("V", "dulac", "trap", "rate", "level")
    for name in sorted(claim.get("hint", {}).keys() - known):
        yield f"hint.{name}", f"this kind takes only the hints {', '.join(known)}"
    for key in ("symbols", "real_symbols", "choose"):
        if unused := [name for name in claim.get(key, ()) if name not in used]:
            yield key, f"no formula of the claim uses {', '.join(unused)}"


def _uses_states(paper: Paper, claim: Claim) -> bool:
    parts = [part for place, part in claim.parts() if place[0] != "region"]
    definitions = paper.definitions_for(claim)
    return bool(definitions.reached(*parts) & paper.model.field.keys()) or any(
        definitions.expand(part).has(Linearised) for part in parts
    )


def _why_exact(paper: Paper, claim: Claim) -> str:
    if claim.kind == "holds":
        return "" if any(part.has(sp.Eq) for part in claim["that"]) else "'that' has no equation"
    if not any(map(_has_figure, claim.values())):
        return "the claim has no printed figure"
    free = paper.model.domains.keys() - paper.values_for(claim).keys() - {claim.get("parameter")}
    return "its values do not fix every parameter" if free and claim.kind != "value" else ""


def _has_figure(value: object) -> bool:
    if isinstance(value, dict | tuple):
        return any(map(_has_figure, value.values() if isinstance(value, dict) else value))
    return isinstance(value, Figure)


def _glued(name: str, names: set[str], states: Collection[str]) -> list[str]:
    """``name`` as other names with a state among them, or as one new letter before two states or more."""
    if name in letters.GREEK.values():
        return []
    factors = as_product(name, names)
    if any(factor in states for factor in factors):
        return factors
    for cut in range(1, min(len(name), 12)):
        if letters.is_letter(name[:cut]) and "_" not in name[:cut] and as_product(name[cut:], states):
            return [name[:cut], *as_product(name[cut:], states)]
    return []


def _marked_states(paper: Paper) -> Iterator[str]:
    """LaTeX such as ``y^*`` that was read as the definition ``ystar``, where it could be the coordinate ``y``."""
    marked = {letters.skeleton(s + mark): s for s in paper.model.field for mark in ("star", "bar", "hat", "tilde")}
    for claim in paper.claims:
        used = names_in(*(part for _, part in claim.parts())) if "at" in claim else set()
        for name in sorted(used & paper.definitions.keys()):
            state = marked.get(letters.skeleton(name))
            if state and claim.spelling and name not in str(claim.spelling):
                reading = f"the marked {state} is read as the definition {name!r}"
                yield f"claim {claim.id!r}: {reading}; write a plain {state} for the coordinate"


def _lookalikes(paper: Paper) -> Iterator[str]:
    names = [*paper.model.field, *paper.model.domains, *paper.definitions]
    for claim in paper.claims:
        names += [name for key in ("symbols", "real_symbols", "choose", "definitions") for name in claim.get(key, ())]
    first: dict[str, str] = {}
    for name in dict.fromkeys(names):
        other = first.setdefault(letters.skeleton(name), name)
        if other != name:
            yield f"{other!r} and {name!r} look like two spellings of one name, but are read as two names"
