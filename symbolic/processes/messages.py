"""What passes between a worker and its parent: messages, each with its length in front."""

import copyreg
import io
import pickle
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

STARTED, VALUE, OVER = b"(", b"=", b")"
"""What a worker's replies open with. A pickle follows ``VALUE``, and any problem follows ``OVER``."""


def dump_each(values: Iterable[Any]) -> Iterator[bytes]:
    """Pickles that are to be read as one. What an earlier value held is not written again, so it must not change."""
    from symbolic.model.joining import KINDS, joined

    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer)
    pickler.dispatch_table = copyreg.dispatch_table | dict.fromkeys(KINDS, lambda x: (joined, (x.func, x.args)))
    for value in values:
        pickler.dump(value)
        yield buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()


def load(data: bytes) -> Any:
    """The last value in some pickles. Left to itself, sympy would evaluate each expression again, and may change it."""
    from sympy import evaluate

    stream = io.BytesIO(data)
    unpickler = pickle.Unpickler(stream)
    with evaluate(False):
        value = unpickler.load()
        while stream.tell() < len(data):
            value = unpickler.load()
    return value


def send(stream: IO[bytes], data: bytes) -> None:
    stream.write(len(data).to_bytes(8) + data)
    stream.flush()


def forward(stream: IO[bytes], deliver: Callable[[bytes | None], None]) -> None:
    """Deliver each message, and then ``None``."""
    while len(header := stream.read(8)) == 8 and len(data := stream.read(size := int.from_bytes(header))) == size:
        deliver(data)
    deliver(None)
