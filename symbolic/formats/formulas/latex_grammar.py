"""The grammar of LaTeX formulas. It finds the structure; what stands side by side is left for the names to settle."""

import re
from functools import cache

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput

from symbolic.formats.formulas import letters
from symbolic.formats.formulas.latex_source import ACCENTS, FUNCTIONS, normalise
from symbolic.formats.formulas.syntax import ambiguous, excerpt
from symbolic.model.errors import InputError

_GRAMMAR = rf"""
?start: listing
?listing: either ("," either)*
?either: both ("∨" both)*
?both: negation ("∧" negation)*
?negation: comparison | "¬" negation -> negated
?comparison: sum (RELATION sum)*
sum: SIGN? term (SIGN term)*
term: run (OPERATOR SIGN? run)*
run: factor+
factor: _primary (SUBSCRIPT | PRIME | STARS | power)*
_primary: NUMBER | LETTERS | GREEK | UPRIGHT | FUNCTION | bracket | bars | fraction | partial | root | accent
bracket: "(" listing ")" | "\\{{" listing "\\}}" | "[" listing "]"
bars: "\\lvert" sum "\\rvert"
fraction: "\\frac" "{{" sum "}}" "{{" sum "}}"
partial: "\\frac" "{{" "\\partial" sum "}}" "{{" "\\partial" sum "}}"
    | "\\frac" "{{" "\\partial" "}}" "{{" "\\partial" sum "}}" bracket -> operator
root: "\\sqrt" "{{" sum "}}" | "\\nthroot" "{{" sum "}}" "{{" sum "}}"
accent: ACCENT "{{" factor "}}"
power: "^" "{{" sum "}}"

NUMBER: /[0-9]+(\.[0-9]+)?|\.[0-9]+/
LETTERS: /[A-Za-z]+/
GREEK: /\\({"|".join([*letters.GREEK.values(), *letters.VARIANTS, "ell"])}) /
UPRIGHT: /\\mathrm\{{[A-Za-z]\w*\}}/
FUNCTION: /\\({"|".join(FUNCTIONS)}) /
ACCENT: /\\({"|".join(ACCENTS)}) /
SUBSCRIPT: /_\{{\w+\}}/
STARS.2: /\^\{{(\* *)+\}}/
PRIME.2: /'|\^\{{' *\}}/
SIGN: /[-+]/
OPERATOR: /[*\/]|\.(?![0-9])/
RELATION: /[<>=≤≥≠]/
%ignore " "
"""


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def structure(latex: str) -> Tree[Token]:
    """The parse tree of one formula or condition."""
    # A star and a power in one superscript, as in x^{*2}, are taken apart.
    text = re.sub(r"\^\{(\*+) *(?:\^\{([0-9]+)\}|([0-9]+)) *\}", r"^{\1}^{\2\3}", normalise(latex))
    if _has_decimal_comma(text):
        raise ambiguous(f"the comma in {excerpt(latex)}", "write a decimal point for a decimal comma")
    try:
        return _parser().parse(text)
    except UnexpectedInput as error:
        raise _explain(error, text, latex) from None


def _has_decimal_comma(text: str) -> bool:
    return bool(re.search(r"[0-9](,| , )[0-9]", text)) and not re.search(r"\\m(in|ax) |J *\[", text)


def _explain(error: UnexpectedInput, text: str, latex: str) -> InputError:
    token = getattr(error, "token", None)
    if token is not None and token.type == "$END":
        return InputError(f"the LaTeX {excerpt(latex)} ends too soon; is a bracket left open?")
    position = error.pos_in_stream or 0
    command = re.match(r"\\[A-Za-z]+", text[position:])
    if command and isinstance(error, UnexpectedCharacters):
        return InputError(f"the LaTeX command {command[0]} is not supported, in {excerpt(latex)}")
    found = token or text[position]
    return InputError(f"unexpected {excerpt(found)} in the LaTeX, near {excerpt(text[max(position - 20, 0) :], 44)}")
