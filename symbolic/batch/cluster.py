"""A pool on a Dask cluster. Each task supervises a worker process of its own, as a local thread would."""

import logging
import time
import uuid
import warnings
from queue import SimpleQueue
from typing import Any

from symbolic.batch import digests
from symbolic.model.errors import InputError
from symbolic.processes import Pool
from symbolic.processes.supervising import Reply, supervise

_RECOUNT = 2.0
"""Seconds between looks at the cluster's size, which may change, and at whether a task is still wanted."""
_PATIENCE = 10.0


class ClusterPool(Pool):
    def __init__(self, address: str) -> None:
        self._address, self._client = address, _connect(address)
        self._futures: dict[Any, int] = {}
        self._finished: SimpleQueue[Any] = SimpleQueue()
        if not self._count():
            warnings.warn(f"the scheduler at {address} has no workers; waiting for one", stacklevel=1)

    def close(self) -> None:
        self._client.close()

    def _count(self) -> int:
        threads = sum(self._client.nthreads().values())
        self.size, self._counted = max(threads, 1), time.monotonic()
        return threads

    def _start(self, position: int, request: bytes, seconds: float) -> None:
        key = f"symbolic-{uuid.uuid4().hex}"
        try:
            future = self._client.submit(_attend, key, request, seconds, digests.of_engine(), key=key)
        except Exception as error:
            raise self._failure(error) from None
        self._futures[future] = position
        future.add_done_callback(self._finished.put)

    def _reply(self, patience: float) -> tuple[int, Reply]:
        from distributed import KilledWorker

        future = self._finished.get(timeout=patience)
        position = self._futures.pop(future)
        try:
            if time.monotonic() - self._counted > _RECOUNT:
                self._count()
            return position, future.result()
        except KilledWorker:
            return position, (b"", "every cluster worker that took it up was lost")
        except Exception as error:  # a job's own errors are in its reply, so this one is the cluster's
            raise self._failure(error) from None

    def _failure(self, error: Exception) -> InputError:
        return InputError(f"the cluster at {self._address} failed: {str(error) or type(error).__name__}")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'symbolic-stability[cluster]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # what matters is raised as well as logged
    try:
        return Client(address, timeout=_PATIENCE, set_as_default=False)
    except Exception as error:  # Dask has no one error for an address that is of no use
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _attend(key: str, request: bytes, seconds: float, engine: str) -> Reply:
    """Dask cannot stop a task, but its scheduler no longer lists one whose client has left."""
    from distributed import get_client, get_worker

    address, asked = get_worker().address, time.monotonic()
    if engine != digests.of_engine():
        raise InputError(f"the worker at {address} runs another version of symbolic; install the same on all")

    def is_wanted() -> bool:
        nonlocal asked
        if time.monotonic() - asked < _RECOUNT:
            return True
        asked = time.monotonic()
        return any(key in keys for keys in get_client().processing([address]).values())

    return supervise(request, seconds, is_wanted)
