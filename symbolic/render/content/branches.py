"""The branches of equilibria along a parameter, and their bifurcations, in words."""

from collections.abc import Iterator
from itertools import groupby

from symbolic.derivation.branches.results import Bifurcation, Branch, Diagram
from symbolic.model.formulas import name_of
from symbolic.render.document import Block, Heading, Paragraph, fields, say
from symbolic.render.maths import numbers
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node, relation
from symbolic.render.text import listed

_KINDS = {
    "fold": "fold",
    "transcritical": "transcritical bifurcation",
    "hopf": "Hopf bifurcation",
    "degenerate": "degenerate point",
    "unclassified": "point with an eigenvalue on the imaginary axis",
}
_DIGITS = 12


def told(diagram: Diagram, notation: Notation) -> Iterator[Block]:
    parameter, (low, high) = notation.label(name_of(diagram.parameter)), map(numbers.number, diagram.range)
    fixed = [relation(notation.label(name_of(name)), numbers.exact(x)) for name, x in diagram.values.items()]
    yield say(
        "For ", parameter, " from ", low, " to ", high, *([", with ", *listed(fixed, ", ")] if fixed else []), "."
    )
    yield Heading(3, ["Bifurcations"], ["certified"])
    for point in diagram.points:
        yield from _point(point, parameter, notation)
    if diagram.complete:
        yield say(
            f"No {'other ' * bool(diagram.points)}equilibrium in the range has an eigenvalue on the imaginary axis."
        )
    else:
        yield say(
            "These" if diagram.points else "None",
            " came from following the branches; that none is missing was not proved.",
        )
    yield Heading(3, ["Branches"], ["followed numerically"])
    for branch in diagram.branches:
        yield say(notation.label(branch.equilibrium), ": ", ", then ".join(_stretches(branch, diagram)), ".")
    if not diagram.branches:
        yield say("None was found.")
    yield from map(say, diagram.notes)


def _point(point: Bifurcation, parameter: Node, notation: Notation) -> Iterator[Block]:
    value = numbers.exact(point.value) if point.value.is_Rational else numbers.rounded(point.value, _DIGITS)
    kind = f"{point.direction or ''} {_KINDS[point.kind]}".strip()
    remark = f" ({point.remark})" if point.remark else ""
    yield say(relation(parameter, value), f": {kind} of ", notation.label(point.equilibrium), remark)
    state = (relation(notation.label(name_of(name)), numbers.rounded(x)) for name, x in point.state.items())
    frequency = [say(numbers.rounded(point.frequency))] if point.frequency else []
    yield fields([("Point", [Paragraph(listed(state, ", "))]), ("Frequency", frequency)])


def _stretches(branch: Branch, diagram: Diagram) -> Iterator[str]:
    """The parts of one stability, in the order of the curve, each ending at the special point that is nearest."""
    marks = [float(point.value) for point in diagram.points] + [float(end) for end in diagram.range]
    step = (marks[-1] - marks[-2]) / 50

    def shown(value: float) -> str:
        nearest = min(marks, key=lambda mark: abs(mark - value))
        return f"{nearest if abs(nearest - value) < step else value:.5g}"

    for is_stable, run in groupby(zip(branch.stable, branch.values, strict=True), key=lambda pair: pair[0]):
        values = [value for _, value in run]
        yield f"{'stable' if is_stable else 'not stable'} from {shown(min(values))} to {shown(max(values))}"
