"""What a claim says, as a sentence."""

from collections.abc import Callable, Collection, Iterable, Iterator

from symbolic.model.errors import Place
from symbolic.render.content.printed import Printed
from symbolic.render.content.vocabulary import names_listed
from symbolic.render.document import Block, Display, Inline, Paragraph, Prose, Styled
from symbolic.render.maths import names, numbers, tree
from symbolic.render.maths.measuring import width
from symbolic.render.maths.tree import Node, of, relation
from symbolic.render.text import listed

_QUALITIES = {"stable": "is locally asymptotically stable", "unstable": "is unstable", "saddle": "is a saddle"}
_SHORT_LIST, _LONG_LIST = 30, 120
_PAUSE = (",", " ")
"""A comma in two pieces, so that the formulas on either side of it are not set as one list."""


class Statement:
    """The entries at the places ``wrong`` are marked."""

    def __init__(self, printed: Printed, wrong: Collection[Place] = ()) -> None:
        self.printed, self.claim, self.notation, self.wrong = printed, printed.claim, printed.notation, wrong

    def blocks(self, conclusion: list[Inline] | None = None, self_contained: bool = False) -> Iterator[Block]:
        """With another ``conclusion``, if one is given. A claim's own abbreviations are always spelt out; to be
        ``self_contained``, so are those of the paper that it uses, unless they are very long."""
        prose = [*self._setting(), *(conclusion or self.conclusion())]
        if isinstance(prose[0], str):
            prose[0] = prose[0][0].upper() + prose[0][1:]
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

    def conclusion(self) -> list[Inline]:
        return _KINDS[self.claim.kind](self)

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
        if self.claim.get("if"):
            yield from ("if ", *self._all("if"), ", then ")

    def _all(self, key: str) -> list[Inline]:
        conditions = self.printed.each(key)
        is_loose = [len(conditions) > 1 and Node("words", "or") in node.parts for node in conditions]
        return listed(tree.bracket(node) if loose else node for node, loose in zip(conditions, is_loose, strict=True))

    def _entry(self, *place: str | int) -> Node:
        return of("mark", self.printed(*place)) if place in self.wrong else self.printed(*place)

    def _point(self, key: str) -> Node:
        states = self.notation.states
        return relation(tree.vector(map(self.notation.label, states)), tree.vector(self._entry(key, s) for s in states))

    def _table(self, key: str, left: Callable[[Node], Node] = lambda name: name) -> list[Inline]:
        return listed(relation(left(self.notation.label(name)), self.printed(key, name)) for name in self.claim[key])

    @property
    def name(self) -> Node:
        return self.notation.label(self.claim["at"])

    def _at(self) -> list[Inline]:
        return ["at ", self.name, ", "] if "at" in self.claim else []

    def _conditions(self) -> Iterator[Inline]:
        keys = [key for key in ("iff", "only_if") if key in self.claim]
        for k, key in enumerate(keys):
            yield from (", and" * k + (" if and only if " if key == "iff" else " only if "), *self._all(key))

    def equilibrium(self) -> list[Inline]:
        return ["there is an equilibrium at ", self._point("point")]

    def equilibria(self) -> list[Inline]:
        if not self.claim["are"]:
            return ["there is no equilibrium"]
        return ["there is no equilibrium besides ", *listed(map(self.notation.label, self.claim["are"]))]

    def exists(self) -> list[Inline]:
        return [self.name, " exists" + " and is unique" * self.claim.get("unique", False), *self._conditions()]

    def holds(self) -> list[Inline]:
        return [*self._all("that"), *self.printed.at()]

    def jacobian(self) -> list[Inline]:
        size = range(len(self.claim["matrix"]))
        return [*self._at(), "the Jacobian is ", tree.matrix([self._entry("matrix", i, j) for j in size] for i in size)]

    def charpoly(self) -> list[Inline]:
        size = range(len(self.claim["coefficients"]))
        equations = (relation(self.notation.linearised("C", k + 1), self.printed("coefficients", k)) for k in size)
        return [*self._at(), "the characteristic polynomial has the coefficients ", *listed(equations)]

    def eigenvalues(self) -> list[Inline]:
        values = self.printed.each("are")
        verb = "are" if len(values) == len(self.notation.states) else "include"
        return [*self._at(), f"the eigenvalues {verb} ", *listed(values)]

    def local(self) -> list[Inline]:
        within = names_listed(self.claim.get("within", ()), self.notation.but(at_rest=False))
        block: Prose = [" within the block of ", *within] if within else []
        return [self.name, " " + _QUALITIES[self.claim.kind], *block, *self._conditions()]

    def derivative(self) -> list[Inline]:
        signs = {"equals": "=", "at_most": "<=", "at_least": ">="}
        rate = self.notation.rate(self.printed("of"))
        parts: Prose = listed(
            relation(rate, self.printed(key), sign) for key, sign in signs.items() if key in self.claim
        )
        stars: Prose = [", with starred coordinates", *self.printed.at()] if "at" in self.claim else []
        return ["along solutions, ", *parts, *stars]

    def lyapunov(self) -> list[Inline]:
        weights = names_listed(self.claim.get("choose", ()), self.notation)
        slope = "negative" if self.claim.get("strict", True) else "not positive"
        return [
            *(["for some positive ", *weights, ", "] if weights else []),
            *("the function ", relation(names.name("V"), self.printed("V")), " is positive away from ", self.name),
            f", and its derivative along solutions is {slope} there",
        ]

    def globally_stable(self) -> list[Inline]:
        return [self.name, f" attracts every {self._solution()}"]

    def _solution(self) -> str:
        return "solution" if self.printed.paper.model.is_real else "solution that starts positive"

    def positive(self) -> list[Inline]:
        return ["solutions that start non-negative stay so"]

    def long_run(self) -> list[Inline]:
        for key, bound, sign in (("limsup", "at_most", "<="), ("liminf", "at_least", ">=")):
            if key in self.claim:
                body = self.printed(key)
                limit = of("row", Node("function", key), body if body.kind == "atom" else tree.bracket(body))
                return [f"every {self._solution()} has ", relation(limit, self.printed(bound), sign)]
        if self.claim.kind == "bounded":
            return [f"every {self._solution()} is bounded"]
        return ["no state that starts positive dies out"]

    def converges(self) -> list[Inline]:
        return ["the solution from ", self._point("start"), " tends to ", self._point("to").parts[2]]

    def rescaling(self) -> list[Inline]:
        prose = ["the model is the system ", *self._table("original", self.notation.rate)]
        prose += [", in the units ", *self._table("substitute")]
        prose += [", with ", self.printed("time"), " as the unit of time"] if "time" in self.claim else []
        return [*prose, *([", and with ", *self._table("parameters")] if self.claim.get("parameters") else [])]

    def hopf(self) -> list[Inline]:
        value = relation(self.notation.name(self.claim["parameter"]), self.printed("value"))
        return [self.name, " has a Hopf bifurcation at ", value]

    def r0(self) -> list[Inline]:
        terms = self.claim["new_infections"]
        into: Prose = [
            part for s in terms for part in (self.printed("new_infections", s), " into ", self.notation.label(s), ", ")
        ]
        radius: Prose = ["the next-generation matrix has the spectral radius ", self.printed("equals")]
        return [*self._at(), "with the new infections ", *into, *radius]


_KINDS: dict[str, Callable[[Statement], list[Inline]]] = {
    **dict.fromkeys(_QUALITIES, Statement.local),
    **dict.fromkeys(("bounded", "persistent"), Statement.long_run),
    **{
        method.__name__: method
        for method in (
            *(Statement.equilibrium, Statement.equilibria, Statement.exists, Statement.holds, Statement.jacobian),
            *(Statement.charpoly, Statement.eigenvalues, Statement.derivative, Statement.lyapunov, Statement.positive),
            *(Statement.globally_stable, Statement.converges, Statement.rescaling, Statement.hopf, Statement.r0),
        )
    },
}
