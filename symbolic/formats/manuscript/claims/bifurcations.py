"""Claims of a forward or backward bifurcation where a reproduction number is 1, and of Hopf points in an example."""

import re
from collections.abc import Iterator

import sympy as sp

from symbolic.formats.manuscript.claims import phrases
from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import Equilibrium
from symbolic.formats.manuscript.claims.passages import conditions, passage
from symbolic.formats.manuscript.text.document import Sentence
from symbolic.model.errors import InputError

_DIRECTED = re.compile(
    r"(?:exhibits?|undergoes|has|shows|there is) (?:an? )?(forward|backward)(?: transcritical)? bifurcation "
    r"(?:at|when) (Q\d+)"
)
_HOPF = re.compile(r"hopf[ -]bifurcations? (?:\S+ ){0,3}?(?:at|when) (?P<places>(?:[QVD]\d+ (?:, |and )*)+)")


def bifurcations(context: Context) -> Iterator[Draft]:
    for sentence in context.sentences:
        if "bifurcation" in sentence.text and not re.search(
            r"\b(?:no|not|may|can|could)\b(?! conclude)", sentence.text
        ):
            with context.attempt(sentence):
                yield from list(_transcritical(context, sentence))
            yield from _hopf_points(context, sentence)


def _transcritical(context: Context, sentence: Sentence) -> Iterator[Draft]:
    source = passage(context, [sentence])
    found, at = _DIRECTED.search(source.text), context.equilibria.with_role("disease-free")
    is_whole_item = [other for other in sentence.block.sentences if other.item in ("", sentence.item)] == [sentence]
    if not found or not at or sentence.block.kind != "theorem" or not is_whole_item:
        return
    rest = phrases.blanked(source.text, [found])
    connectives = list(phrases.CONNECTIVE.finditer(rest))
    if phrases.hedge_in(phrases.leftover(rest, connectives)) or any(match["only_if"] for match in connectives):
        raise InputError("a condition in it was not understood")
    scope = Scope(context, sentence, at)
    keys: dict[str, object] = {"when": [scope.condition(source.clause(found[2]))], "direction": found[1]}
    for match in connectives:
        keys["iff" if match["iff"] else "if"] = conditions(scope, source, match["list"])
    yield scope.draft("transcritical", {"parameter": _transmission_rate(context, at), **keys})


def _transmission_rate(context: Context, at: Equilibrium) -> str:
    """A parameter that multiplies an infection term, and does not move the disease-free equilibrium."""
    absent = {sp.Symbol(state.name): 0 for state in context.states if state not in at.nonzero}
    present = [sp.Symbol(state.name) for state in at.nonzero]
    fixing = {symbol for rate in context.model.field.values() for symbol in rate.subs(absent).free_symbols}
    for state in absent:
        for term in sp.Add.make_args(context.model.field[state.name]):
            rates = [f for f in sp.Mul.make_args(term) if f.is_Symbol and f.name in context.model.domains]
            if term.has(*present) and (free := [rate for rate in rates if rate not in fixing]):
                return str(free[0])
    raise InputError("no transmission rate was found to serve as the bifurcation parameter")


def _hopf_points(context: Context, sentence: Sentence) -> Iterator[Draft]:
    """With the other parameters as they were last given."""
    source, sets = passage(context, [sentence]), context.values
    found = _HOPF.search(source.text)
    before = context.document.sentences[sentence.position - 1]
    values = sets.cited(sentence) or sets.cited(before) or sets.baseline(sentence)
    if not found or not values or not sets.is_complete(values) or re.search(r"[CQV]\d", source.text[: found.start()]):
        return
    places = [source.clause(word) for word in re.findall(r"[QVD]\d+", found["places"])]
    if len(places) > 1 and any(clause.relations != ["≈"] for clause in places):
        return  # one point, at which several parameters have these values
    at = context.topic(sentence) or context.equilibria.with_role("interior")
    for clause in places:
        symbol = context.lexicon.symbol(clause.sides[0], True)
        if symbol and symbol in values.numbers and re.fullmatch(r"[\\{}0-9., ]+", clause.sides[-1]):
            others = {name.name: value for name, value in values.numbers.items() if name != symbol}
            for text in re.findall(r"[0-9]*\.[0-9]+", clause.sides[-1]):
                keys = {"parameter": symbol.name, "value": text, "values": others}
                yield Scope(context, sentence, at).draft("hopf", keys, clause)
