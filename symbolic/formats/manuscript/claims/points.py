"""Claims from printed coordinates and figures."""

import re
from collections.abc import Iterator
from itertools import takewhile

from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import NOUN, Point
from symbolic.formats.manuscript.claims.passages import is_special_case
from symbolic.formats.manuscript.claims.values import figure, is_positive
from symbolic.formats.manuscript.maths.definitions import Definition
from symbolic.formats.manuscript.maths.symbols import Symbol
from symbolic.formats.manuscript.text.document import Clause, Sentence
from symbolic.model.errors import InputError

_COUNTS = ("two", "three", "four", "five", "six", "seven", "eight")
_LISTING = re.compile(
    rf"(?:has|are|have|admits|possesses) (?:exactly |only |the following )*({'|'.join(_COUNTS)}) "
    rf"(?:non-?negative |possible |feasible )?{NOUN}"
)


def points(context: Context) -> Iterator[Draft]:
    stated: set[tuple[tuple[Symbol, ...], str]] = set()
    for point in context.equilibria.points:
        with context.attempt(point.clause.sentence):
            if draft := equilibrium(context, point):
                stated |= {(point.equilibrium.nonzero, f"{x} = {text}") for x, text in draft.keys["point"].items()}
                yield draft
    for symbol, definitions in context.definitions.items():
        for definition in definitions if context.equilibria.state_of(symbol) else ():
            with context.attempt(definition.clause.sentence):
                draft = _coordinate(context, definition)
                if draft and (draft.keys["at"].nonzero, draft.keys["that"][0]) not in stated:
                    yield draft
    for sentence in context.sentences:
        with context.attempt(sentence):
            yield from _listing(context, sentence)
        yield from _figures(context, sentence)


def equilibrium(context: Context, point: Point) -> Draft | None:
    """From a tuple whose entries are all given, in it or beside it."""
    sentence, scope = point.clause.sentence, Scope(context, point.clause.sentence)
    figures = {state.name: figure(point.entries[state]) for state in context.states}
    if all(figures.values()) and set(figures.values()) - {"0", "1"}:
        values = context.values.in_force(sentence)
        if not context.values.is_complete(values):
            raise InputError("it is about parameter values that were not all found")
        return scope.draft("equilibrium", {"point": figures, "values": values}, point.clause)
    if is_special_case(context, sentence):
        raise InputError("it rests on an equation in the parameters")
    coordinates, entries = point.equilibrium.coordinates, {}
    for state in context.states:
        symbol = context.lexicon.symbol(point.entries[state], True)
        scope.own = {name: other.name for name, other in coordinates.items() if other != state}
        if symbol not in coordinates or not symbol:
            entries[state.name] = scope.formula(point.entries[state], point.clause)
        elif (definition := context.definition(symbol, sentence)) and _is_beside(context, definition, point):
            entries[state.name] = definition.translate(context.lexicon, scope)
        else:
            return None
    if scope.used & set(context.states) or _is_circular(entries):
        return None
    return scope.draft("equilibrium", {"point": entries}, point.clause)


def _is_beside(context: Context, definition: Definition, point: Point) -> bool:
    faces = {equilibrium.nonzero for equilibrium in context.equilibria.owners(definition.symbol)}
    distance = definition.clause.sentence.position - point.clause.sentence.position
    return distance == 0 or (len(faces) == 1 and abs(distance) <= 3)


def _is_circular(entries: dict[str, str]) -> bool:
    """Whether some coordinates are given only in terms of one another."""
    uses = {state: set(re.findall(r"\w+", text)) & entries.keys() for state, text in entries.items()}
    while known := {state for state, others in uses.items() if not others}:
        uses = {state: others - known for state, others in uses.items() if others}
    return bool(uses)


def _coordinate(context: Context, definition: Definition) -> Draft | None:
    """From a formula for one coordinate, which may use the others."""
    sentence, symbol = definition.clause.sentence, definition.symbol
    owners, topic = context.equilibria.owners(symbol), context.topic(sentence)
    if len({equilibrium.nonzero for equilibrium in owners}) > 1:
        owners = [equilibrium for equilibrium in owners if topic and equilibrium.nonzero == topic.nonzero]
    is_conditional = sentence.block.kind != "theorem" and re.search(r"\b(?:if|when|case|suppose|or)\b", sentence.text)
    if not owners or definition.arguments or is_conditional or is_special_case(context, sentence):
        return None
    scope = Scope(context, sentence, topic if topic in owners else owners[0])
    scope.own = {name: state.name for name, state in owners[0].coordinates.items()}
    that = f"{scope.own[symbol]} = {definition.translate(context.lexicon, scope)}"
    return scope.draft("holds", {"that": [that]}, definition.clause)


def _listing(context: Context, sentence: Sentence) -> Iterator[Draft]:
    """As in "the system has two equilibria, namely E0 and E1", or with a list after it."""
    if not (found := _LISTING.search(sentence.text)) or re.search(r"\b(?:if|when|for|case)\b", sentence.text):
        return
    following = context.document.sentences[sentence.position + 1 : sentence.position + 20]
    items = takewhile(lambda other: other.item, following)
    named = {e.nonzero: e for s in (sentence, *items) for c in s.clauses if (e := context.equilibria.of(c))}
    if len(named) != _COUNTS.index(found[1]) + 2:
        raise InputError("the equilibria that it lists were not all found")
    yield Scope(context, sentence).draft("equilibria", {"are": list(named.values())})


def _figures(context: Context, sentence: Sentence) -> Iterator[Draft]:
    """The printed values of thresholds and coordinates."""
    printed: dict[Symbol, tuple[str, Clause]] = {}
    for clause in sentence.clauses:
        symbol = context.lexicon.symbol(clause.sides[0], True)
        if symbol and clause.relations[:1] in (["="], ["≈"]) and (text := figure(clause.sides[1])):
            printed[symbol] = text, clause
    values = context.values.in_force(sentence) if printed else None
    if not values or not is_positive(values):
        return
    states = {symbol: context.equilibria.state_of(symbol) for symbol in printed if symbol.marks}
    point = {state.name: printed[symbol][0] for symbol, state in states.items() if state}
    if len(point) == len(context.states) and context.values.is_complete(values):
        yield Scope(context, sentence).draft("equilibrium", {"point": point, "values": values})
    for symbol, (text, clause) in printed.items():
        is_derived = symbol in context.definitions and symbol not in (*context.reading.parameters, *context.states)
        if "." in text and is_derived and not states.get(symbol):
            with context.attempt(sentence):
                scope = Scope(context, sentence)
                name = scope.value(symbol)
                if scope.used & {*context.states, *context.reading.parameters} <= values.numbers.keys():
                    yield scope.draft("value", {"of": name, "equals": text, "values": values}, clause)
