"""Claims from Jacobians, characteristic polynomials and eigenvalues."""

import re
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symbolic.formats.formula import parse_formula
from symbolic.formats.formulas.spelling import spell
from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import Equilibrium
from symbolic.formats.manuscript.claims.passages import is_special_case
from symbolic.formats.manuscript.claims.values import Values, figure
from symbolic.formats.manuscript.maths.brackets import listed, matrix_rows
from symbolic.formats.manuscript.maths.symbols import Symbol
from symbolic.formats.manuscript.maths.translation import atomic
from symbolic.formats.manuscript.text.document import Clause, Sentence
from symbolic.model import limits
from symbolic.model.errors import InputError

_UNKNOWNS = "λξζχσωψΛszxXrmkpρημν"
_LISTED = re.compile(r"eigenvalues (?:(?:of|at) (?:\S+ ){1,4}?)?are(?: given by| :)? ((?:#\d+(?: ,| and)* ?)+)$")
_VARIABLE = "eigenvalue_"


def linearisations(context: Context) -> Iterator[Draft]:
    for sentence in context.sentences:
        near = " ".join(
            s.text for s in context.document.sentences[max(sentence.position - 1, 0) : sentence.position + 1]
        )
        if not sentence.clauses or _is_special(context, sentence, near):
            continue
        for clause in sentence.clauses:
            with context.attempt(sentence):
                if _is_jacobian(context, clause):
                    yield jacobian(context, clause, _place(context, clause))
                elif re.search(r"characteristic|auxiliary equation|eigenvalue", near) and unknown_of(context, clause):
                    yield from [charpoly(context, clause, at)] if (at := context.topic(sentence)) else []
        if re.search(r"eigenvalues?|\broots\b", near) and (at := context.topic(sentence)):
            with context.attempt(sentence):
                yield from list(eigenvalues(context, sentence, at))


def _is_special(context: Context, sentence: Sentence, near: str) -> bool:
    """Whether the text is about particular parameter values, such as those of a bifurcation."""
    if context.values.is_complete(context.values.in_force(sentence)):
        return False
    is_critical = re.search(r"bifurcation (?:point|parameter|value)|critical value|simple (?:zero )?eigenvalue", near)
    return bool(is_critical) or is_special_case(context, sentence)


def _is_jacobian(context: Context, clause: Clause) -> bool:
    rows = matrix_rows(clause.sides[-1])
    if (
        not rows
        or len(rows) != len(context.states)
        or (re.match(r"D?[FV]|.*\^\{-1", clause.sides[0][:40]) and "ariational" not in clause.sentence.text)
    ):
        return False
    is_first = not any(matrix_rows(other.sides[-1]) for other in clause.sentence.clauses if other.order < clause.order)
    is_named = is_first and re.search(r"jacobi|variational|community matrix|lineari[sz]", clause.words_before)
    is_compound = re.search(r"\[2\]|λ ?I|compound", clause.sides[0][:40] + clause.words_before)
    return bool(is_named or re.match(r"J(?![a-z])", clause.sides[0])) and not is_compound


def _place(context: Context, clause: Clause) -> Equilibrium | None:
    """The equilibrium that a Jacobian is taken at, by its label or by the text; ``None`` for any point."""
    sentence = clause.sentence
    label = re.fullmatch(r"[^(_|]{1,12}(?:\((.*)\)|\|?_\{?(.*?)\}?)", clause.sides[0]) if clause.relations else None
    inside = (label[1] or label[2] or "").strip() if label else ""
    named = context.equilibria.named(inside, clause) or context.equilibria.named(inside + "}", clause)
    if entries := listed(f"({inside})") if "," in inside else None:
        face = tuple(state for state, entry in zip(context.equilibria.order, entries, strict=False) if entry != "0")
        is_general = all(context.lexicon.symbol(entry, True) in context.states for entry in entries)
        if is_general:
            return None
        named = next((e for e in context.equilibria.all if set(e.nonzero) == set(face)), None)
    subject = context.subject(sentence.block.theorem)
    if named and subject and named.nonzero != subject.nonzero:
        raise InputError(f"the Jacobian is labelled {named.name}, in a proof about {subject.name}")
    if _is_general(context, clause) and not re.search(
        r"\b(?:at|about|around)\b(?!.* (?:an|any|variables?|arbitrary|general)\b)", clause.words_before
    ):
        return None
    found = named or next(iter(context.mentioned(sentence)), None) or context.topic(sentence)
    if not found:
        raise InputError("the equilibrium of this Jacobian was not found")
    return found


def _is_general(context: Context, clause: Clause) -> bool:
    """Whether a matrix is written in the states, and has every state that the true Jacobian has."""
    try:
        scope = Scope(context, clause.sentence)
        _entries(scope, clause)
    except InputError:
        return False
    field, states = context.model.field, [sp.Symbol(state.name) for state in context.states]
    needed = {s.name for rate in field.values() for state in states for s in rate.diff(state).free_symbols & {*states}}
    return needed <= {symbol.name for symbol in scope.used}


def _entries(scope: Scope, clause: Clause) -> list[list[str]]:
    rows = matrix_rows(clause.sides[-1])
    if not rows:
        raise InputError("no matrix was found")
    return [[figure(entry) or scope.formula(entry, clause) for entry in row] for row in rows]


def jacobian(context: Context, clause: Clause, at: Equilibrium | None) -> Draft:
    # In an author's own source, one symbol that means nothing is a misprint, and the claim is made with it.
    scope = Scope(
        context, clause.sentence, at, allows_constants=context.document.project.is_latex, allows_thresholds=False
    )
    rows, order = _entries(scope, clause), context.equilibria.order
    if len(scope.constants) > 1 or any(entry.lstrip("-") in scope.constants for row in rows for entry in row):
        raise InputError(f"no definition of {scope.constants[0]} was found")
    values = _values(context, clause.sentence, [entry for row in rows for entry in row])
    if [len(row) for row in rows] == [len(order)] * len(order):
        indices = [order.index(state) for state in context.states]
        reordered = [[rows[i][j] for j in indices] for i in indices]
        rows = max(rows, reordered, key=lambda matrix: _agreement(context, matrix))
    return scope.draft("jacobian", {"matrix": rows, "values": values}, clause)


def _values(context: Context, sentence: Sentence, entries: list[str]) -> Values | None:
    """The parameter values that any decimals among the entries were worked out for."""
    if not any(re.search(r"[0-9]\.[0-9]", entry) for entry in entries):
        return None
    values = context.values.in_force(sentence)
    if not context.values.is_complete(values):
        raise InputError("it is about parameter values that were not all found")
    return values


def _agreement(context: Context, rows: list[list[str]]) -> int:
    """How many of the entries that vanish everywhere are printed as zero."""
    rates, names = list(context.model.field.values()), [sp.Symbol(state.name) for state in context.states]
    return sum(rows[i][j] == "0" and not rate.has(name) for i, rate in enumerate(rates) for j, name in enumerate(names))


def unknown_of(context: Context, clause: Clause) -> Symbol | None:
    """The variable of what may be a characteristic polynomial."""
    text = _polynomial(clause)
    symbols = context.lexicon.symbols(text, clause.is_loose) if clause.relations[:1] == ["="] else []
    unknowns = [s for s in symbols if s.stem in _UNKNOWNS and s == Symbol(s.stem) and s not in context.states]
    unknowns = [s for s in unknowns if s not in context.reading.parameters and symbols.count(s) > 1]
    return (
        min(unknowns, key=lambda symbol: _UNKNOWNS.index(symbol.stem)) if unknowns and r"\begin" not in text else None
    )


def _polynomial(clause: Clause) -> str:
    return [side for side in clause.sides if side != "0"][-1] if set(clause.sides) != {"0"} else "0"


def charpoly(context: Context, clause: Clause, at: Equilibrium | None) -> Draft:
    unknown, scope = unknown_of(context, clause), Scope(context, clause.sentence, at, allows_thresholds=False)
    is_equation = clause.sides[-1] == "0" or re.match(r"\\det|det|\||.{1,12}\(.\)$", clause.sides[0])
    if not unknown or not is_equation:
        raise InputError("no characteristic polynomial was found")
    scope.own[unknown] = _VARIABLE
    for symbol in context.lexicon.symbols(_polynomial(clause), clause.is_loose):
        # Coefficients such as a_1 are often named with no care for the model's parameters.
        found = context.definition(symbol, clause.sentence) if symbol in context.reading.parameters else None
        if found and 0 <= found.clause.sentence.position - clause.sentence.position <= 3:
            scope.own[symbol] = atomic(found.translate(context.lexicon, replace(scope, own={})))
    text, size = scope.formula(_polynomial(clause), clause), len(context.states)
    if any(_VARIABLE in formula for formula in scope.definitions.values()):
        raise InputError("the characteristic equation is no polynomial")
    values = _values(context, clause.sentence, [text])
    coefficients = _figures(text, size) if values else _coefficients(parse_formula(text, {"pi"}), size)
    return scope.draft("charpoly", {"coefficients": coefficients, "values": values}, clause)


def _coefficients(polynomial: sp.Expr, size: int) -> list[str]:
    """By differentiating, which leaves products as they were printed."""
    variable, derivatives = sp.Symbol(_VARIABLE), [polynomial]
    if not polynomial.is_polynomial(variable):
        raise InputError("the characteristic equation is no polynomial")
    for _ in range(size + 1):
        derivatives.append(derivatives[-1].diff(variable))
        limits.check(derivatives[-1])
    leading, *rest = [derivatives[k].subs(variable, 0) / sp.factorial(k) for k in range(size, -1, -1)]
    if leading == 0 or derivatives[-1] != 0:
        raise InputError(f"the polynomial is not of degree {size}, so it may be a factor")
    return [spell(coefficient / leading) for coefficient in rest]


def _figures(text: str, size: int) -> list[str]:
    """The coefficients of a monic polynomial that is printed term by term, each with its own digits."""
    powers = [rf"\*{_VARIABLE}\^{k}" for k in range(size - 1, 1, -1)] + [rf"\*{_VARIABLE}"] * (size > 1) + [""]
    found = re.fullmatch(rf"{_VARIABLE}\^{size}" + "".join(rf" ([-+] [0-9.]+){power}" for power in powers), text)
    if not found:
        raise InputError(f"the polynomial is not of degree {size}, term by term")
    return [coefficient.replace(" ", "").lstrip("+") for coefficient in found.groups()]


def eigenvalues(context: Context, sentence: Sentence, at: Equilibrium | None) -> Iterator[Draft]:
    """From ``λ_1 = a, λ_2 = b`` or ``λ = {a, b}``."""
    scope, found, clauses = Scope(context, sentence, at, allows_thresholds=False), list[str](), list[Clause]()
    if re.search(r"\b(?:if|when|case|suppose|generation)\b", sentence.text.partition("#")[0]) or "FV" in "".join(
        c.text[:12] for c in sentence.clauses
    ):
        return
    listing = _LISTED.search(sentence.text)
    for index, clause in enumerate(sentence.clauses):
        symbol = context.lexicon.symbol(clause.sides[0], True)
        is_named = symbol and symbol.stem in "λξζ" and symbol not in context.reading.parameters
        if is_named and clause.relations[:1] == ["="]:
            texts = listed(clause.sides[1]) if clause.sides[1].startswith("\\{") else [clause.sides[1]]
        elif listing and f"#{index}" in listing[1].split() and not clause.relations and not is_named:
            texts = [clause.text]
        else:
            continue
        signed = [text.replace("±", sign) for text in texts or () for sign in ("+-" if "±" in text else "+")]
        with context.attempt(sentence):
            found += [_complex_figure(text) or scope.formula(text, clause) for text in signed]
            clauses.append(clause)
    if found and len(found) <= len(context.states):
        yield scope.draft("eigenvalues", {"are": found, "values": _values(context, sentence, found)}, clauses[0])


def _complex_figure(text: str) -> str | None:
    found = re.fullmatch(r"(-?[0-9.]+)(?:([-+])(?:([0-9.]+)[ij]|i([0-9.]+)))?", text.replace(" ", ""))
    return found[1] + (f"{found[2]}{found[3] or found[4]}j" if found[2] else "") if found else None
