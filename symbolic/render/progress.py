"""A line on standard error that shows long work going on. Only a terminal gets it, and only after a second."""

import shutil
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from symbolic.render.text import visible


class Progress:
    def __init__(self, task: str, total: int = 0) -> None:
        self._task, self._total, self._done = visible(task), total, 0
        self._start, self._shown = time.monotonic(), 0
        self._news = deque[str]()

    def advance(self, _: object) -> None:
        self._done += 1

    def tell(self, line: str) -> None:
        """A line that stays. If the work ends within a second, its own output says it all, and this is dropped."""
        if sys.stderr.isatty():
            self._news.append(visible(line))

    @contextmanager
    def shown(self) -> Iterator[None]:
        """The line is wiped on leaving, so that other output may follow."""
        stop = threading.Event()
        ticker = threading.Thread(target=self._tick, args=(stop,), daemon=True)
        ticker.start()
        try:
            yield
        finally:
            stop.set()
            ticker.join()
            self._write("")
            self._news.clear()

    def _tick(self, stop: threading.Event) -> None:
        while sys.stderr.isatty() and not stop.wait(0.2):
            if (seconds := time.monotonic() - self._start) > 1:
                room = shutil.get_terminal_size().columns - 1
                while self._news:
                    self._write(self._news.popleft()[:room], stays=True)
                count = f" {self._done}/{self._total}" if self._total else ""
                self._write(f"{self._task}{count} ({seconds:.0f} s)"[:room])

    def _write(self, line: str, stays: bool = False) -> None:
        if line or self._shown:
            print(f"\r{line:<{self._shown}}", end="\n" if stays else "\r", file=sys.stderr, flush=True)
        self._shown = 0 if stays else len(line)
