"""Claims from printed coordinates and figures."""

import re
from collections.abc import Iterator

from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import NOUN, Point
from symbolic.formats.manuscript.claims.passages import passage
from symbolic.formats.manuscript.claims.values import figure, is_positive
from symbolic.formats.manuscript.maths.definitions import Definition, has_symbols
from symbolic.formats.manuscript.maths.symbols import Symbol
from symbolic.formats.manuscript.text.document import Clause, Sentence
from symbolic.model.errors import InputError

_COUNTS = ("two", "three", "four", "five", "six", "seven", "eight")
_LISTING = re.compile(
    rf"(?:has|are|have|admits|possesses) (?:exactly |only |the following )*({'|'.join(_COUNTS)}) "
    rf"(?:non-?negative |possible |feasible )?{NOUN}"
)


def points(context: Context) -> Iterator[Draft]:
    whole: set[tuple[tuple[Symbol, ...], str]] = set()
    for point in context.equilibria.points:
        with context.attempt(point.clause.sentence):
            for draft in list(equilibrium(context, point)):
                whole |= {
                    (point.equilibrium.nonzero, f"{state} = {text}") for state, text in draft.keys["point"].items()
                }
                yield draft
    for symbol, definitions in context.definitions.items():
        for definition in definitions if context.equilibria.state_of(symbol) else ():
            with context.attempt(definition.clause.sentence):
                drafts = list(_coordinate(context, definition))
                yield from (d for d in drafts if (d.keys["at"].nonzero, d.keys["that"][0]) not in whole)
    for sentence in context.sentences:
        with context.attempt(sentence):
            yield from list(_listing(context, sentence))
        yield from _figures(context, sentence)
        yield from _hopf_points(context, sentence)


def equilibrium(context: Context, point: Point) -> Iterator[Draft]:
    """A tuple whose entries are all given, in it or beside it."""
    sentence, scope = point.clause.sentence, Scope(context, point.clause.sentence)
    figures = {state.name: figure(point.entries[state]) for state in context.states}
    if all(figures.values()) and (set(figures.values()) - {"0", "1"}):
        values = context.values.in_force(sentence)
        yield from (
            [scope.draft("equilibrium", {"point": figures, "values": values}, point.clause)]
            if context.values.is_complete(values)
            else []
        )
        return
    if re.search(r"\b(?:if|when|case|suppose)\b.*#", point.clause.words_before) and any(
        c.relations == ["="] and c.order < point.clause.order for c in sentence.clauses
    ):
        return  # a special case, such as "if a = b"
    given = point.equilibrium.coordinates
    entries = {}
    for state in context.states:
        symbol = context.lexicon.symbol(point.entries[state], True)
        scope.own = {name: other.name for name, other in given.items() if other != state}
        if symbol in given and symbol:
            definition = context.definition(symbol, sentence)
            if not definition or not _is_beside(context, definition, point):
                return
            entries[state.name] = definition.translate(context.lexicon, scope)
        else:
            entries[state.name] = scope.formula(point.entries[state], point.clause)
        if scope.used & set(context.states):
            return
    if not _is_circular(entries):
        yield scope.draft("equilibrium", {"point": entries}, point.clause)


def _is_beside(context: Context, definition: Definition, point: Point) -> bool:
    faces = {e.nonzero for e in context.equilibria.all if definition.symbol in e.coordinates}
    distance = definition.clause.sentence.position - point.clause.sentence.position
    return distance == 0 or (len(faces) == 1 and abs(distance) <= 3)


def _is_circular(entries: dict[str, str]) -> bool:
    """Whether some coordinates are given only in terms of one another."""
    uses = {state: set(re.findall(r"\w+", text)) & entries.keys() for state, text in entries.items()}
    while known := {state for state, others in uses.items() if not others}:
        uses = {state: others - known for state, others in uses.items() if others}
    return bool(uses)


def _coordinate(context: Context, definition: Definition) -> Iterator[Draft]:
    """A formula for one coordinate, which may use the others."""
    sentence, symbol = definition.clause.sentence, definition.symbol
    owners = [e for e in context.equilibria.all if symbol in e.coordinates]
    topic = context.topic(sentence)
    is_shared = len({equilibrium.nonzero for equilibrium in owners}) > 1
    fitting = [e for e in owners if not is_shared or (topic and e.nonzero == topic.nonzero)]
    if (
        not fitting
        or definition.arguments
        or (re.search(r"\b(?:if|when|case|suppose|or)\b", sentence.text) and sentence.block.kind != "theorem")
    ):
        return
    scope = Scope(context, sentence, topic if topic in fitting else fitting[0])
    scope.own = {name: state.name for name, state in fitting[0].coordinates.items()}
    that = f"{scope.own[symbol]} = {definition.translate(context.lexicon, scope)}"
    yield scope.draft("holds", {"that": [that]}, definition.clause)


def _listing(context: Context, sentence: Sentence) -> Iterator[Draft]:
    """ "The system has two equilibria, namely E0 and E1"."""
    if not (found := _LISTING.search(sentence.text)) or re.search(r"\b(?:if|when|for|case)\b", sentence.text):
        return
    following = context.document.sentences[sentence.position + 1 : sentence.position + 20]
    items = [s for k, s in enumerate(following) if all(other.item for other in following[: k + 1])]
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


def _hopf_points(context: Context, sentence: Sentence) -> Iterator[Draft]:
    """ "A Hopf bifurcation occurs at p = 0.37", with the other parameters as last given."""
    if not re.search(r"hopf[ -]bifurcations? (?:\w+ )?(?:at|when)\b", sentence.text) or re.search(
        r"\b(?:no|not)\b", sentence.text
    ):
        return
    before = context.document.sentences[sentence.position - 1]
    values = context.values.cited(sentence) or context.values.cited(before) or context.values.baseline(sentence)
    at = context.topic(sentence) or context.equilibria.with_role("interior")
    source = passage(context, [sentence])
    placed = [c for c in source.clauses if c.relations and not has_symbols(c.sides[-1]) and "hopf" in c.words_before]
    if (
        not values
        or not context.values.is_complete(values)
        or any(c.order < placed[0].order and c.relations for c in source.clauses if placed)
    ):
        return
    for clause in placed if "≈" in "".join(c.text for c in placed) or len(placed) == 1 else ():
        symbol = context.lexicon.symbol(clause.sides[0], True)
        for text in (
            re.findall(r"[0-9]*\.[0-9]+", clause.sides[-1]) if re.fullmatch(r"[\\{}0-9., ]+", clause.sides[-1]) else ()
        ):
            if symbol and symbol in context.reading.parameters:
                others = {name.name: value for name, value in values.numbers.items() if name != symbol}
                keys = {"parameter": symbol.name, "value": text, "values": others}
                yield Scope(context, sentence, at).draft("hopf", keys, clause)
