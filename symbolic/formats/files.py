"""Reading text as editors really save it, and writing a file whole or not at all."""

import codecs
import os
import re
import secrets
import shutil
from pathlib import Path
from typing import TypeAlias

from symbolic.model import limits
from symbolic.model.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 5_000_000

# The mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: PathLike, is_ascii: bool = False) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with ``\\n`` at the end of each line.

    ``is_ascii`` says that other letters matter only in comments, so that any encoding will do.
    """
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > MAX_BYTES:
        raise limits.too_large("the file has too many bytes", MAX_BYTES)
    text = _decode(data, is_ascii)
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, is_ascii: bool) -> str:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and data[:200].count(0) > len(data[:200]) // 4:
        encodings = ["utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"]
    for encoding in encodings or ["utf-8"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
    # A file with some sound UTF-8 in it is damaged, and would turn into other letters if read by a code page.
    if not encodings and data.decode("utf-8", "ignore").isascii():
        try:
            return data.decode("cp1252")
        except UnicodeDecodeError:
            pass
    if is_ascii and not encodings:
        # In East Asian code pages, the second byte of a letter may look like a backslash.
        return re.sub(rb"[\x80-\xff]\\?", b"?", data).decode()
    raise InputError("the file is not text in one known encoding; save it as UTF-8", line=line)


def write_atomic(path: PathLike, data: str | bytes) -> None:
    """Write ``data`` (text as UTF-8) so that a failure leaves any earlier file as it was. Raises ``OSError``."""
    content = data.encode() if isinstance(data, str) else data
    if Path(path).exists() and not Path(path).is_file():
        Path(path).write_bytes(content)  # a pipe or a device cannot be replaced
        return
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with open(scratch, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if scratch.exists():
            scratch.unlink()
