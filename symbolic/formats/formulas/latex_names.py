"""Which of the model's names a piece of LaTeX spells."""

from typing import NamedTuple

from symbolic.formats.formulas import letters
from symbolic.formats.formulas.latex_source import FUNCTIONS
from symbolic.formats.formulas.syntax import Scope, ambiguous
from symbolic.model.errors import InputError
from symbolic.model.validation import STAR


class Written(NamedTuple):
    """A symbol as printed: ``\\bar{x}_1`` has the stem ``x``, the subscript ``1`` and the mark ``bar``."""

    stem: str
    subscript: str = ""
    mark: str = ""

    @property
    def base(self) -> str:
        return self.stem + (letters.subscript(self.subscript) if self.subscript else "")


class Resolver:
    """Names the symbols of one formula."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.by_skeleton: dict[str, list[str]] = {}
        for name in sorted(scope.names):
            self.by_skeleton.setdefault(letters.skeleton(name), []).append(name)
        self.longest = max(map(len, self.by_skeleton), default=1)
        self.spellings: dict[str, Written] = {}
        self.equilibrium_marks: set[str] = set()

    def name(self, symbol: Written) -> str:
        name = self._resolve(symbol)
        first = self.spellings.setdefault(name, symbol)
        if first.mark != symbol.mark or (first.stem in letters.VARIANTS) != (symbol.stem in letters.VARIANTS):
            raise InputError(f"two different symbols in this formula would both be {name!r}; give one its own name")
        if len(self.equilibrium_marks) > 1:
            marks = " and ".join(sorted(self.equilibrium_marks))
            raise ambiguous(f"marking coordinates with both {marks}", "define those of the other equilibrium by name")
        return name

    def _resolve(self, symbol: Written) -> str:
        if symbol.stem in letters.VARIANTS and not any(name.startswith(symbol.stem) for name in self.scope.names):
            symbol = symbol._replace(stem=symbol.stem[3:])
        if declared := self._declared(symbol):
            return declared
        if not symbol.mark:
            return symbol.base
        base = self._declared(symbol._replace(mark="")) or symbol.base
        if symbol.mark == "prime":
            raise InputError(f"a prime, as on {base}, could be a derivative; declare the name {base}_prime to use it")
        if symbol.mark == "cal":
            clashes = self.scope.states is not None and base in self.scope.states
            return base if base in self.scope.names and not clashes else f"{base}_cal"
        if self.scope.is_state(base) and self.scope.at_equilibrium:
            self.equilibrium_marks.add(symbol.mark)
            return base + STAR if base + STAR in self.scope.names else base
        return f"{base}_{symbol.mark}"

    def _declared(self, symbol: Written) -> str | None:
        stem, subscript, mark = symbol
        skeletons = {letters.skeleton(stem + subscript + mark), letters.skeleton(stem + mark + subscript)}
        found = sorted(name for skeleton in skeletons for name in self.by_skeleton.get(skeleton, ()))
        if len(found) > 1:
            raise ambiguous(f"a symbol that could be {found[0]!r} or {found[1]!r}", "rename one of them")
        return found[0] if found else None

    def stems(self, word: str, last: Written) -> list[str]:
        """``word`` cut into the stems of names. ``last`` holds the subscript and the mark on its end."""
        if len(word) == 1:
            return [word]
        if len(word) > 200:
            raise InputError(f"the run of letters {word[:20]}... is too long to be a product")
        # For each start, up to two ways to cut the rest of the word into declared names.
        cuts: dict[int, list[list[str]]] = {len(word): [[]]}
        for start in reversed(range(len(word))):
            ends = [end for end in self._ends(word, start) if self._known(word, start, end, last)]
            cuts[start] = [[word[start:end], *rest] for end in ends for rest in cuts[end]][:2]
        if len(cuts[0]) > 1:
            readings = " or ".join("*".join(cut) for cut in cuts[0])
            raise ambiguous(f"{word}, which could be {readings},", "put spaces between factors, or a name in \\mathrm")
        return cuts[0][0] if cuts[0] else self._greedy(word, last)

    def _ends(self, word: str, start: int) -> range:
        return range(min(len(word), start + self.longest), start, -1)

    def _known(self, word: str, start: int, end: int, last: Written) -> bool:
        stem = word[start:end]
        if end < len(word):
            return stem in self.scope.names
        symbol = last._replace(stem=stem)
        if not symbol.subscript and not symbol.mark:
            return stem in self.scope.names
        return bool(self._declared(symbol) or self._declared(symbol._replace(mark="")))

    def _greedy(self, word: str, last: Written) -> list[str]:
        """Where some names are new: the declared ones, longest first, and otherwise one letter to a name."""
        for name in (*FUNCTIONS, "sqrt", "frac", *letters.GREEK.values()):
            if word == name or (len(name) > 2 and name in word and name not in self.scope.names):
                raise ambiguous(f"{word}, with no backslash,", f"write \\{name}, or put spaces between factors")
        stems, start = [], 0
        while start < len(word):
            end = next((end for end in self._ends(word, start) if self._known(word, start, end, last)), start + 1)
            stems.append(word[start:end])
            start = end
        return stems
