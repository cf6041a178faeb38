"""The content of a paper file as TOML, laid out as a person would."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any


def dumps(content: Mapping[str, Any]) -> str:
    return "\n\n".join(text for _, text in sections(content)) + "\n"


def sections(table: Mapping[str, Any], path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], str]]:
    """The path and the text of each section."""
    nested = [key for key, value in table.items() if isinstance(value, Mapping) and path != ("equilibria",)]
    lines = [_pair(key, value) for key, value in table.items() if key not in nested and (path or key != "claim")]
    if lines or not nested:
        yield path, "\n".join([f"[{'.'.join(map(_key, path))}]"] * bool(path) + lines)
    for key in nested:
        yield from sections(table[key], (*path, key))
    for claim in () if path else table.get("claim", ()):
        yield ("claim",), "\n".join(["[[claim]]", *(_pair(key, value) for key, value in claim.items())])


def _pair(key: str, value: Any) -> str:
    line = f"{_key(key)} = {_value(value)}"
    if isinstance(value, list) and len(line) > 100:
        return "\n".join([f"{_key(key)} = [", *(f"  {_value(item)}," for item in value), "]"])
    return line


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{_key(key)} = {_value(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
