"""When two things side by side are a product, and when they could be something else."""

from symbolic.formats.formulas import letters
from symbolic.formats.formulas.building import FUNCTIONS
from symbolic.formats.formulas.syntax import Node, Scope, ambiguous
from symbolic.model.errors import InputError, unknown

_FUNCTION_LETTERS = ("f", "g", "h", "p", "F", "G", "phi", "psi", "Phi", "Psi")


def is_time_argument(name: str, bracket: Node, scope: Scope) -> bool:
    """Whether this is the ``(t)`` of a state ``x(t)``, which adds nothing."""
    return bracket.parts[0] == Node("name", text="t") and scope.is_state(name) and "t" not in scope.names


def check_bracket(name: str, bracket: Node, scope: Scope) -> None:
    """Refuse ``name(...)`` unless it can only be a product."""
    inside = bracket.parts[0]
    first = inside.parts[0] if inside.kind == "sum" else inside
    if first == Node("name", text="t") and not scope.is_state("t") and (first is inside or "t" not in scope.names):
        what = f"{name}(t) depends on time" if first is inside else f"{name}(t - ...) is a delay"
        raise InputError(f"{what}, which is not supported; for a product, write the multiplication sign")
    if name not in scope.names and not letters.is_letter(name):
        error = unknown("function", name, FUNCTIONS)
        raise InputError(f"{error.cause} (for a product, write {name}*(...))")
    if inside.kind == "number":
        raise ambiguous(f"{name}({inside.text})", "write the multiplication sign, or a name such as x1")
    functional = inside.kind == "name" or name.rstrip("0123456789") in _FUNCTION_LETTERS or name in scope.definitions
    if inside.kind != "sum" and functional and (name not in scope.names or name in scope.definitions):
        raise ambiguous(
            f"{name}(...), a product or a function,", "write the multiplication sign, or write the function out"
        )


def after_division() -> InputError:
    return ambiguous("a product with no sign after a division, as in a/2b,", "write a/(2*b) or (a/2)*b")
