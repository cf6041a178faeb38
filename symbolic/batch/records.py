"""The output folder: each paper's files, and a record from which a later run can tell that they still stand."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symbolic.batch import digests
from symbolic.formats.files import write_atomic
from symbolic.formats.json_values import Data
from symbolic.kernel.evidence import Verdict


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomic(folder / name, content)


def keep(folder: Path, name: str, data: Data, fingerprint: str | None, files: Mapping[str, bytes]) -> None:
    """Record a result, after its ``files`` have been written. One with no fingerprint is never recalled."""
    hashes = {file: digests.of_bytes(content) for file, content in files.items()}
    record = {**data, "resume": {"fingerprint": fingerprint, "files": hashes}}
    write_files(folder, {f"{name}.json": f"{json.dumps(record)}\n".encode()})


def recall(folder: Path, name: str, fingerprint: str) -> Data | None:
    """The recorded result, if it is whole, has this fingerprint, and its files are as they were written."""
    try:
        data = json.loads((folder / f"{name}.json").read_bytes())
        resume = data.pop("resume")
        verdicts(data)
        return data if resume["fingerprint"] == fingerprint and _are_intact(folder, resume["files"]) else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def verdicts(data: Data) -> dict[str, Verdict]:
    return {claim["id"]: Verdict(claim["verdict"]) for claim in data["claims"]}


def _are_intact(folder: Path, hashes: Any) -> bool:
    return all(digests.of_bytes((folder / file).read_bytes()) == digest for file, digest in hashes.items())
