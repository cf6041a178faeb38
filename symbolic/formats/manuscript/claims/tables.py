"""Drafts as the tables of a paper file: checked, each once, in the order of the text, and with their sources."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from symbolic.formats.manuscript.claims.context import Context, Draft
from symbolic.formats.manuscript.claims.equilibria import Equilibrium
from symbolic.formats.manuscript.claims.values import Values, is_positive
from symbolic.formats.manuscript.text.document import Block
from symbolic.formats.paper.table_reader import from_table
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError

MAX_CLAIMS = 400


class Tables:
    def __init__(self, context: Context, content: dict[str, Any], drafts: Sequence[Draft]) -> None:
        """``content`` holds the model."""
        self.context, self.project = context, context.document.project
        named = {
            id(item)
            for d in drafts
            for value in d.keys.values()
            for item in (value if isinstance(value, list) else [value])
        }
        sets = [
            v
            for v in context.values.sets
            if id(v) in named or (is_positive(v) and len(v.numbers) * 2 > len(context.reading.parameters))
        ]
        for number, values in enumerate(sets, 1):
            values.name = f"set{number}"
        equilibria = [e for e in context.equilibria.all if id(e) in named or e.position]
        self.content: dict[str, Any] = content | {
            "equilibria": {e.name: [state.name for state in e.nonzero] for e in equilibria},
            "values": {v.name: {symbol.name: text for symbol, text in v.numbers.items()} for v in sets},
        }
        self.read: set[Block] = set()
        self.crowded = _crowded(drafts)
        claims = list(self._claims(sorted(drafts[:MAX_CLAIMS], key=lambda draft: draft.lines)))
        self.content["definitions"] |= _hoisted(
            claims, {*context.model.field, *context.model.domains, *content["definitions"]}
        )
        self.content["claim"] = claims
        self.content = {"format": content["format"], "paper": self._about()} | self.content
        self.content = {key: value for key, value in self.content.items() if value}

    @property
    def notes(self) -> list[str]:
        """Why numbered formulas and other sentences outside the theorems gave no claim."""
        failures = [(s, cause) for s, cause in self.context.failures if s.block.kind != "theorem" and s.clauses]
        return list(dict.fromkeys(f"Not drafted, at {self.project.place(s.line)}: {cause}." for s, cause in failures))

    def _claims(self, drafts: Sequence[Draft]) -> Iterator[dict[str, Any]]:
        # Of two that say the same, the one that a comment settles is kept, or else the one from a theorem.
        best: dict[str, tuple[Draft, dict[str, Any]]] = {}
        for draft in sorted(drafts, key=lambda draft: (not draft.is_settled, draft.sentence.block.kind != "theorem")):
            if draft.kind in ("holds", "eigenvalues") and draft.keys.get("at") in self.crowded and not draft.is_settled:
                continue  # it would be read as said of its namesakes too
            keys = self._keys(draft)
            if claim := self._checked(draft, keys):
                self.read.add(draft.sentence.block)
                best.setdefault(self._meaning(draft, claim), (draft, keys))
        counts: Counter[str] = Counter()
        for draft, keys in sorted(best.values(), key=lambda pair: pair[0].lines):
            block = draft.sentence.block
            name = re.sub(
                r"[^\w.]+",
                "-",
                f"{block.title if block.kind == 'theorem' else ''} {draft.kind} {keys.get('at', '')}".strip(),
            )
            counts[name] += 1
            source = {"where": self._where(draft), "quote": self.project.quote(*draft.lines)}
            yield {
                "id": name[0].lower() + name[1:] + (f"-{counts[name]}" if counts[name] > 1 else ""),
                "kind": draft.kind,
                **({} if draft.is_settled else {"draft": True}),
                **keys,
                **source,
            } | {key: draft.keys[key] for key in ("id", "where") if key in draft.keys}

    def _keys(self, draft: Draft) -> dict[str, Any]:
        def plain(value: Any) -> Any:
            if isinstance(value, Equilibrium | Values):
                return value.name
            return [plain(item) for item in value] if isinstance(value, list) else value

        keys = {key: plain(value) for key, value in draft.keys.items() if value != {}}
        is_one_of_several = draft.kind in ("stable", "unstable", "saddle") and draft.keys.get("at") in self.crowded
        return keys | {"some": True} if is_one_of_several and not draft.is_settled else keys

    def _checked(self, draft: Draft, keys: dict[str, Any]) -> Claim | None:
        try:
            return from_table(self.content | {"claim": [{"id": "draft", "kind": draft.kind, **keys}]}).claims[0]
        except InputError as error:
            if draft.is_settled:
                raise self.project.error(f"in the comment for symbolic: {error.cause}", draft.lines[0]) from None
            self.context.failures.append((draft.sentence, error.cause))
            return None

    def _meaning(self, draft: Draft, claim: Claim) -> str:
        at = draft.keys.get("at")
        face = at.nonzero if isinstance(at, Equilibrium) else None
        return str(
            (claim.kind, face, sorted((key, str(value)) for key, value in claim.items() if key not in ("at", "note")))
        )

    def _where(self, draft: Draft) -> str:
        block, item = draft.sentence.block, draft.sentence.item
        numbers = [
            f"({n})" for n in (draft.clause.numbers if draft.clause else ()) if re.fullmatch(r"[A-Z]?[0-9.]+[a-z]?", n)
        ]
        parts = [block.title + f"({item})" * bool(item)] if block.kind == "theorem" else []
        parts += [f"Proof of {block.theorem.title}"] if block.theorem else []
        return ", ".join([*parts, *numbers[:1], self.project.place(draft.lines[0])])

    def _about(self) -> dict[str, Any]:
        theorems, causes = self.context.document.theorems, dict[Block, str]()
        for sentence, cause in self.context.failures:
            causes.setdefault(sentence.block, cause)
        ours = {sentence.block for sentence in self.context.sentences}

        def excuse(block: Block) -> str:
            usual = (
                "no rule reads a statement of this form"
                if block in ours
                else "it is not about the system that was read"
            )
            return f"{block.title} ({self.project.place(block.sentences[0].line)}): {causes.get(block, usual)}"

        def extent(block: Block) -> str:
            return f"{block.title}, in part: {causes[block]}" if block in causes else block.title

        about = {
            "title": self.context.document.title,
            "read": [extent(block) for block in theorems if block in self.read],
            "unread": [excuse(block) for block in theorems if block not in self.read],
        }
        return {key: value for key, value in about.items() if value}


def _crowded(drafts: Sequence[Draft]) -> set[Equilibrium]:
    """The equilibria that the text tells apart though the same states are zero at them."""
    subjects = {d.keys["at"] for d in drafts if d.kind in ("exists", "stable", "unstable", "saddle") and "at" in d.keys}
    counted = {d.keys["at"].nonzero for d in drafts if d.kind == "exists" and d.keys.get("count", 0) not in (0, 1)}
    named = {equilibrium for equilibrium in subjects if equilibrium.position}
    faces = Counter(equilibrium.nonzero for equilibrium in named)
    return {equilibrium for equilibrium in named if faces[equilibrium.nonzero] > 1 or equilibrium.nonzero in counted}


def _hoisted(claims: list[dict[str, Any]], known: set[str]) -> dict[str, str]:
    """Take from the claims the definitions that mean the same in all of them."""
    meanings: dict[str, set[str]] = {}
    for claim in claims:
        for name, text in claim.get("definitions", {}).items():
            meanings.setdefault(name, set()).add(text)
    reserved = {name for claim in claims for name in claim.get("symbols", ())}
    shared: dict[str, str] = {}
    for name, (text, *others) in meanings.items():
        uses = set(re.findall(r"\b[A-Za-z]\w*+(?!\()", text))
        if not others and name not in reserved and uses <= known | shared.keys():
            shared[name] = text
    for claim in claims:
        own = {name: text for name, text in claim.pop("definitions", {}).items() if name not in shared}
        claim |= {"definitions": own} if own else {}
    return shared
