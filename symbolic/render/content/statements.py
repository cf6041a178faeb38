"""What a claim says, as a sentence. Each kind has one entry in ``_KINDS``; the keys that kinds share are told here."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from symbolic.model.errors import Place
from symbolic.render.content.printed import Printed
from symbolic.render.content.vocabulary import names_listed
from symbolic.render.document import Block, Display, Inline, Paragraph, Prose, Styled
from symbolic.render.maths import names, numbers, tree
from symbolic.render.maths.measuring import width
from symbolic.render.maths.tree import Node, of, relation
from symbolic.render.text import listed

_QUALITIES = {"stable": "is locally asymptotically stable", "unstable": "is unstable", "saddle": "is a saddle"}
_BIFURCATIONS = {"hopf": "Hopf", "transcritical": "transcritical", "fold": "fold"}
_SHORT_LIST, _LONG_LIST = 30, 120
_PAUSE = (",", " ")
"""A comma in two pieces, so that the formulas on either side of it are not set as one list."""


def capitalised(prose: Prose) -> list[Inline]:
    first, *rest = prose
    return [first[0].upper() + first[1:] if isinstance(first, str) else first, *rest]


class Statement:
    """The entries at the places ``wrong`` are marked."""

    def __init__(self, printed: Printed, wrong: Collection[Place] = ()) -> None:
        self.printed, self.claim, self.notation, self.wrong = printed, printed.claim, printed.notation, wrong

    def blocks(self, conclusion: list[Inline] | None = None, self_contained: bool = False) -> Iterator[Block]:
        """With another ``conclusion``, if one is given. A claim's own abbreviations are always spelt out; to be
        ``self_contained``, so are those of the paper that it uses, unless they are very long."""
        prose = capitalised(self.sentence(conclusion))
        own = self.claim.get("definitions", {})
        used = self.printed.definitions.reached(*(part for _, part in self.claim.parts())) if self_contained else ()
        definitions = self._definitions([*own, *(name for name in self.printed.paper.definitions if name in used)])
        if sum(map(width, definitions)) > _LONG_LIST:
            definitions = self._definitions(own)
        if sum(map(width, definitions)) > _SHORT_LIST:
            yield from (Paragraph([*prose, ", where"]), Display(definitions))
        else:
            yield Paragraph([*prose, *([", where ", *listed(definitions)] if definitions else []), "."])

    def _definitions(self, wanted: Iterable[str]) -> list[Node]:
        known = (name for name in dict.fromkeys(wanted) if name in self.printed.definitions.formulas)
        return [relation(self.notation.name(name), self.printed.definition(name)) for name in known]

    def sentence(self, conclusion: list[Inline] | None = None) -> list[Inline]:
        """With no capital and no full stop."""
        return [part for part in (*self._setting(), *(conclusion or self.conclusion())) if part]

    def conclusion(self) -> list[Inline]:
        return [*_KINDS[self.claim.kind](self), *self._conditions()]

    def _setting(self) -> Iterator[Inline]:
        values = self.claim.get("values")
        if isinstance(values, str):
            yield from ("with the parameter set ", Styled(values, "code"), ", ")
        elif values:
            fixed = (relation(self.notation.name(name), numbers.exact(value)) for name, value in values.items())
            yield from ("with ", *listed(fixed), *_PAUSE)
        for key, domain in (("symbols", "positive"), ("real_symbols", "real")):
            if self.claim.get(key):
                yield from (f"for all {domain} ", *names_listed(self.claim[key], self.notation), *_PAUSE)
        if self.claim.get("region") and self.claim.kind != "invariant":
            yield from ("within the region ", *self.all("region"), *_PAUSE)
        if self.claim.get("if"):
            yield from ("if ", *self.all("if"), ", then ")

    def _conditions(self) -> Iterator[Inline]:
        keys = [key for key in ("iff", "only_if") if key in self.claim]
        for k, key in enumerate(keys):
            yield from (", and" * k + (" if and only if " if key == "iff" else " only if "), *self.all(key))

    def all(self, key: str) -> list[Inline]:
        conditions = self.printed.each(key)
        is_loose = [len(conditions) > 1 and Node("words", "or") in node.parts for node in conditions]
        return listed(tree.bracket(node) if loose else node for node, loose in zip(conditions, is_loose, strict=True))

    def entry(self, *place: str | int) -> Node:
        return of("mark", self.printed(*place)) if place in self.wrong else self.printed(*place)

    def point(self, key: str) -> Node:
        states = self.notation.states
        return relation(tree.vector(map(self.notation.label, states)), tree.vector(self.entry(key, s) for s in states))

    def matrix(self, key: str) -> Node:
        rows = enumerate(self.claim[key])
        return tree.matrix([self.entry(key, i, j) for j in range(len(row))] for i, row in rows)

    def table(self, key: str, left: Callable[[Node], Node] = lambda name: name) -> list[Inline]:
        return listed(relation(left(self.notation.label(name)), self.printed(key, name)) for name in self.claim[key])

    @property
    def name(self) -> list[Inline]:
        """The equilibrium that is spoken of."""
        return ["some " * self.claim.get("some", False), self.notation.label(self.claim["at"])]

    @property
    def at(self) -> list[Inline]:
        return ["at ", *self.name, ", "] if "at" in self.claim else []

    @property
    def positive(self) -> str:
        """What is asked of a solution's start, where a claim is about positive solutions."""
        model = self.printed.paper.model
        if model.is_real:
            return ""
        return " that starts with its non-negative states positive" if model.real_states else " that starts positive"


def _equilibria(s: Statement) -> Prose:
    if not s.claim["are"]:
        return ["there is no equilibrium"]
    return ["there is no equilibrium besides ", *listed(map(s.notation.label, s.claim["are"]))]


def _exists(s: Statement) -> Prose:
    if "count" not in s.claim:
        return [*s.name, " exists" + " and is unique" * s.claim.get("unique", False)]
    least, most = s.claim["count"]
    if least == most:
        amount = {0: "is no equilibrium", 1: "is exactly one equilibrium"}.get(most, f"are exactly {most} equilibria")
    elif least == 0:
        amount = "is at most one equilibrium" if most == 1 else f"are at most {most} equilibria"
    else:
        amount = f"are from {least} to {most} equilibria"
    return [f"there {amount} ", s.notation.label(s.claim["at"])]


def _charpoly(s: Statement) -> Prose:
    size = range(len(s.claim["coefficients"]))
    equations = (relation(s.notation.linearised("C", k + 1), s.printed("coefficients", k)) for k in size)
    return [*s.at, "the characteristic polynomial has the coefficients ", *listed(equations)]


def _eigenvalues(s: Statement) -> Prose:
    values = s.printed.each("are")
    return [*s.at, f"the eigenvalues {'are' if len(values) == len(s.notation.states) else 'include'} ", *listed(values)]


def _local(s: Statement) -> Prose:
    kind = s.claim.kind
    within = names_listed(s.claim.get("within", ()), s.notation.but(at_rest=False))
    article = "an" if kind == "unstable" else "a"
    quality = f"is {article} {kind} {s.claim['type']}" if "type" in s.claim else _QUALITIES[kind]
    return [*s.name, f" {quality}", *([" within the block of ", *within] if within else [])]


def _derivative(s: Statement) -> Prose:
    signs = {"equals": "=", "at_most": "<=", "at_least": ">="}
    rate = s.notation.rate(s.printed("of"))
    parts: Prose = listed(relation(rate, s.printed(key), sign) for key, sign in signs.items() if key in s.claim)
    stars: Prose = [", with starred coordinates", *s.printed.at()] if "at" in s.claim else []
    return ["along solutions, ", *parts, *stars]


def _lyapunov(s: Statement) -> Prose:
    weights = names_listed(s.claim.get("choose", ()), s.notation)
    slope = "negative" if s.claim.get("strict", True) else "not positive"
    return [
        *(["for some positive ", *weights, ", "] if weights else []),
        *("the function ", relation(names.name("V"), s.printed("V")), " is positive away from ", *s.name),
        f", and its derivative along solutions is {slope} there",
    ]


def _invariant(s: Statement) -> Prose:
    quality = "positively invariant" + " and attracts every solution" * s.claim.get("attracting", False)
    return ["the region ", *s.all("region"), f" is {quality}"]


def _cycle(s: Statement) -> Prose:
    place = "" if s.printed.paper.model.is_real else " in the interior of the state space"
    return [f"there is {'a' if s.claim.kind == 'cycle' else 'no'} periodic orbit{place}"]


def _long_run(s: Statement) -> Prose:
    for key, bound, sign in (("limsup", "at_most", "<="), ("liminf", "at_least", ">=")):
        if key in s.claim:
            limit = tree.applied(key, s.printed(key))
            return [f"every solution{s.positive} has ", relation(limit, s.printed(bound), sign)]
    if s.claim.kind == "bounded":
        return [f"every solution{s.positive} is bounded"]
    return ["no state that starts positive dies out"]


def _converges(s: Statement) -> Prose:
    limit = s.point("to").parts[2] if isinstance(s.claim["to"], Mapping) else s.notation.label(s.claim["to"])
    return ["the solution from ", s.point("start"), " tends to ", limit]


def _rescaling(s: Statement) -> Prose:
    prose = ["the model is the system ", *s.table("original", s.notation.rate)]
    prose += [", in the units ", *s.table("substitute")]
    prose += [", with ", s.printed("time"), " as the unit of time"] if "time" in s.claim else []
    return [*prose, *([", and with ", *s.table("parameters")] if s.claim.get("parameters") else [])]


def _bifurcation(s: Statement) -> Prose:
    parameter = s.notation.name(s.claim["parameter"])
    kind = " ".join(filter(None, [s.claim.get("direction"), _BIFURCATIONS[s.claim.kind]]))
    place: Prose = [" at some value of ", parameter]
    if "value" in s.claim:
        place = [" at ", relation(parameter, s.printed("value"))]
    elif "when" in s.claim:
        place = [" in ", parameter, " where ", *s.all("when")]
    return [*s.name, f" has a {kind} bifurcation", *place]


def _r0(s: Statement) -> Prose:
    terms = s.claim["new_infections"]
    into: Prose = [p for x in terms for p in (s.printed("new_infections", x), " into ", s.notation.label(x), ", ")]
    matrices = listed(relation(names.bold(key), s.matrix(key)) for key in ("F", "V") if key in s.claim)
    return [
        *(*s.at, "with the new infections ", *into),
        *(["the matrices are ", *matrices, ", and "] if matrices else []),
        *("the next-generation matrix has the spectral radius ", s.printed("equals")),
    ]


_KINDS: dict[str, Callable[[Statement], Prose]] = {
    "equilibrium": lambda s: ["there is an equilibrium at ", s.point("point")],
    "equilibria": _equilibria,
    "exists": _exists,
    "value": lambda s: [*s.at, relation(s.printed("of"), s.entry("equals"))],
    "holds": lambda s: [*s.all("that"), *s.printed.at()],
    "jacobian": lambda s: [*s.at, "the Jacobian is ", s.matrix("matrix")],
    "charpoly": _charpoly,
    "eigenvalues": _eigenvalues,
    **dict.fromkeys(_QUALITIES, _local),
    "derivative": _derivative,
    "lyapunov": _lyapunov,
    "globally_stable": lambda s: [*s.name, f" attracts every solution{s.positive}"],
    "positive": lambda s: ["solutions that start non-negative stay so"],
    "invariant": _invariant,
    **dict.fromkeys(("cycle", "no_cycle"), _cycle),
    **dict.fromkeys(("bounded", "persistent"), _long_run),
    "converges": _converges,
    "rescaling": _rescaling,
    **dict.fromkeys(_BIFURCATIONS, _bifurcation),
    "r0": _r0,
}
