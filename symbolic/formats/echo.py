"""What was read, in plain text, to be compared with the paper."""

from collections.abc import Iterator, Mapping
from typing import Any

from symbolic.formats.paper.table_writer import to_table
from symbolic.model.paper import Paper


def echo(paper: Paper) -> str:
    """The model, names, values and claims of ``paper``, with every product and bracket explicit."""
    content = to_table(paper)
    lines = [paper.title] if paper.title else []
    lines += _model(paper, content["model"])
    lines += _section("definitions", content.get("definitions", {}), " = ")
    lines += _section("equilibria, by their non-zero states", content.get("equilibria", {}), ": ")
    for key in ("values", "initial"):
        lines += [f"{key} {name}: {_inline(table)}" for name, table in content.get(key, {}).items()]
    for claim in content.get("claim", ()):
        keys = {key: value for key, value in claim.items() if key not in ("id", "kind", "where", "note")}
        lines += [f"claim {claim['id']}: {claim['kind']}", *(f"  {key}: {_inline(v)}" for key, v in keys.items())]
    return "\n".join(lines) + "\n"


def _model(paper: Paper, table: Mapping[str, Any]) -> Iterator[str]:
    yield f"equations, for {'real' if paper.model.is_real else 'nonnegative'} states"
    yield from (f"  {state}' = {formula}" for state, formula in table["equations"].items())
    if paper.model.real_states and not paper.model.is_real:
        yield f"real states: {', '.join(paper.model.real_states)}"
    for sign in ("positive", "nonnegative", "real"):
        if names := [name for name, domain in paper.model.domains.items() if domain == sign]:
            yield f"{sign} parameters: {', '.join(names)}"
    yield from (f"assume: {assumption}" for assumption in table.get("assume", ()))
    yield from (f"region: {condition}" for condition in table.get("region", ()))


def _section(title: str, table: Mapping[str, Any], sign: str) -> list[str]:
    return [title, *(f"  {name}{sign}{_inline(value)}" for name, value in table.items())] if table else []


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {_inline(item)}" for name, item in value.items())
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
