"""Claims from Lyapunov functions, and from the derivatives of functions along solutions."""

import re
from collections.abc import Iterator, Sequence

from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import Equilibrium
from symbolic.formats.manuscript.claims.passages import is_special_case
from symbolic.formats.manuscript.maths.definitions import Definition
from symbolic.formats.manuscript.odes.systems import derivative
from symbolic.formats.manuscript.text.document import Clause
from symbolic.model.errors import InputError

_ARGUMENTS = re.compile(r"(?<=\w) ?\([^()]*,[^()]*\)")


def functions(context: Context, stated: Sequence[Draft]) -> Iterator[Draft]:
    """``stated`` are the claims of the theorems, whose hypotheses their proofs share."""
    for clause in (clause for sentence in context.sentences for clause in sentence.clauses):
        with context.attempt(clause.sentence):
            yield from _derivative(context, clause)
    for symbol, definitions in context.definitions.items():
        for definition in definitions if symbol.stem in ("V", "L", "W", "U") else ():
            with context.attempt(definition.clause.sentence):
                yield from _proving(context, definition, stated)


def function(context: Context, definition: Definition, at: Equilibrium | None) -> Draft:
    scope = Scope(context, definition.clause.sentence, at, moves=True)
    text = definition.translate(context.lexicon, scope)
    if not set(context.states) <= scope.used:
        raise InputError("the function leaves out a state, so it serves LaSalle's principle and is not definite")
    return scope.draft("lyapunov", {"V": text, "strict": False}, definition.clause)


def _proving(context: Context, definition: Definition, stated: Sequence[Draft]) -> Iterator[Draft]:
    """A function in the proof of a theorem on global stability, under that theorem's hypotheses."""
    proof, at = definition.clause.sentence.block, context.topic(definition.clause.sentence)
    proved = [draft for draft in stated if draft.kind == "globally_stable" and draft.sentence.block is proof.theorem]
    proved = [draft for draft in proved if at and draft.keys["at"].nonzero == at.nonzero]
    is_named = proved and any(re.search(r"l[yi]apuno[vf]|lasalle", sentence.text) for sentence in proof.sentences)
    is_part = definition.symbol.subscript and definition.symbol._replace(subscript="") in context.definitions
    if len(proved) == 1 and is_named and not is_part:
        draft, theorem = function(context, definition, at), proved[0].keys
        draft.keys |= {key: theorem[key] for key in ("if", "symbols") if key in theorem}
        draft.keys["definitions"] = theorem.get("definitions", {}) | draft.keys.get("definitions", {})
        yield draft


def _derivative(context: Context, clause: Clause) -> Iterator[Draft]:
    """The last side of ``dV/dt = ... = ...`` before any inequality."""
    sentence, last = clause.sentence, clause.equal_sides[-1]
    found = derivative(_ARGUMENTS.sub("", clause.sides[0])) if len(clause.equal_sides) > 1 else None
    symbol = context.lexicon.symbol(found.head, clause.is_loose) if found and not found.scale else None
    if not symbol or symbol in context.states or re.search("lineari[sz]", sentence.text):
        return
    definition = context.definition(symbol, sentence)
    if not definition or re.search(r"/ ?dt|⟨dot⟩|⟨prime⟩", last) or last == "0":
        return
    if is_special_case(context, sentence):
        raise InputError("it rests on an equation in the parameters")
    scope = Scope(context, sentence, context.topic(definition.clause.sentence), moves=True)
    keys = {"of": scope.value(symbol), "equals": scope.formula(last, clause)}
    coordinates = [s for s in scope.used - set(context.states) if context.equilibria.state_of(s)]
    if all(coordinate.name in scope.definitions for coordinate in coordinates):
        scope.at = None
    yield scope.draft("derivative", keys, clause)
