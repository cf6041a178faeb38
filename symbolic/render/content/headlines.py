"""What is wrong with a claim, in one line that can be read without the finding."""

import re
from collections.abc import Callable, Collection

import sympy as sp

from symbolic.audit.results import Comparison, Result
from symbolic.kernel.evidence import Verdict
from symbolic.render.content import comparisons, witnesses
from symbolic.render.content.findings import wrong
from symbolic.render.content.printed import Printed
from symbolic.render.content.propositions import joined
from symbolic.render.content.statements import Statement
from symbolic.render.content.vocabulary import worded
from symbolic.render.document import Inline, Prose
from symbolic.render.maths.measuring import width
from symbolic.render.maths.tree import Node

_SHORT = 17
_FEW, _EDIT = 3, 45
_REMEDIES = {"iff": " The right condition is ", "if": " It is true if ", "that": " In fact "}
"""By the key in which the repaired claim has the repair's formula."""


class Headline:
    """The comparisons whose subjects are ``inherited`` were shown by an earlier finding."""

    def __init__(self, printed: Printed, result: Result, inherited: Collection[str] = ()) -> None:
        self.printed, self.result, self.claim, self.notation = printed, result, result.claim, printed.notation
        self.statement = Statement(printed)
        self.misses = [comparison for comparison in wrong(result) if comparison.subject not in inherited]

    def __call__(self) -> list[Inline]:
        if self.misses and not any(c.subject.startswith(("left side", "right side")) for c in self.misses):
            return self._misprints()
        is_plain = self.result.verdict == Verdict.REFUTED and self.claim.keys().isdisjoint(("iff", "only_if", "type"))
        own = _FAILURES.get(self.claim.kind) if is_plain else None
        return [*(own(self) if own else self.reason()), *self._remedy()]

    def reason(self) -> list[Inline]:
        """The first sentence of the engine's own, for a reader who has not met the word "witness" yet."""
        first = re.split(r"(?<=\.) (?=[A-Z])", self.result.reason)[0]
        return worded(
            re.sub("([Aa])t the witness", lambda m: f"{'I' if m[1] == 'A' else 'i'}n one case", first), self.notation
        )

    def can(self, what: str) -> list[Inline]:
        """That the claim's equilibrium can be something."""
        block = [" within a block"] * ("within" in self.claim)
        given = [", though the hypotheses hold"] * bool(self.claim.get("if"))
        return [self.notation.label(self.claim["at"]), f" {what}", *block, *given, "."]

    def untrue(self, noun: str) -> list[Inline]:
        """The claim if it is short, and the numbers that tell against it."""
        conclusion = [part for part in self.statement.conclusion() if part != "along solutions, "]
        is_short = sum(width(part) for part in conclusion if isinstance(part, Node)) <= _SHORT
        said: Prose = (
            ["It is not true that ", *conclusion] if is_short else [f"The printed {noun} is false", *self.printed.at()]
        )
        found = self.result.witness.quantities if self.result.witness else ()
        numbers = witnesses.quantities(found, self.notation, 4) if len(found) <= _FEW else []
        return [*said, *([": in one case ", *joined(numbers)] if numbers else []), "."]

    def _remedy(self) -> list[Inline]:
        repair = self.result.repair
        if repair is None:
            return []
        shown = self.notation(repair.formula)
        key = next((key for key in _REMEDIES if repair.formula in repair.claim.get(key, ())), None)
        if key is None or repair.formula in (sp.true, sp.false) or width(shown, _SHORT) > _SHORT:
            return [" A repaired statement is proved."]
        return [" It is true wherever " if repair.is_thin else _REMEDIES[key], shown, "."]

    def _misprints(self) -> list[Inline]:
        misses, at = self.misses, self.printed.at()
        subjects = joined(comparisons.subject(self.printed, comparison) for comparison in misses)
        if len(misses) > 1:
            return [f"The printed {'figures' if misses[0].figure else 'formulas'} for ", *subjects, *at, " are wrong."]
        (miss,) = misses
        if miss.figure:
            truth = comparisons.true_value(miss)
            return ["The figure for ", *subjects, *at, f" is printed as {miss.figure}; the true value is ", truth, "."]
        return ["The printed formula for ", *subjects, *at, " is wrong", *self._correction(miss), "."]

    def _correction(self, miss: Comparison) -> Prose:
        if not miss.is_eliminant and width(derived := self.notation(miss.derived), _SHORT) <= _SHORT / 1.5:
            return [": it should be ", derived]
        if miss.difference is not None and width(gap := self.notation(-miss.difference), _SHORT) <= _SHORT / 1.5:
            return [": it is off by ", gap]
        edit = self.result.repair.description.partition(", ")[2].rstrip(".") if self.result.repair else ""
        is_small = 0 < len(edit) <= _EDIT and len(self.result.comparisons) == 1 and "derived" not in edit
        return [": ", *worded(edit, self.notation)] if is_small else []


def _relation(h: Headline) -> list[Inline]:
    is_identity = "equals" in h.claim or all(isinstance(part, sp.Eq) for part in h.claim.get("that", [None]))
    return h.untrue("identity" if is_identity else "inequality")


def _bound(h: Headline) -> list[Inline]:
    key, side = ("limsup", "above") if "limsup" in h.claim else ("liminf", "below")
    if key not in h.claim or width(function := h.printed(key)) > _SHORT:
        return h.reason()
    return ["In the long run ", function, f" can lie {side} the printed bound."]


_FAILURES: dict[str, Callable[[Headline], list[Inline]]] = {
    "stable": lambda h: h.can("can be unstable"),
    "unstable": lambda h: h.can("can be stable"),
    "saddle": lambda h: h.can("need not be a saddle"),
    "globally_stable": lambda h: [*h.can("need not attract every solution"), " ", *h.reason()],
    "lyapunov": lambda h: ["The function is no Lyapunov function. ", *h.reason()],
    **dict.fromkeys(("holds", "derivative"), _relation),
    **dict.fromkeys(("bounded", "persistent"), _bound),
}
"""For a kind that has none, the engine's reason serves."""
