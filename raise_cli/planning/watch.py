"""Watching a search: its time limit, Ctrl-C, and its progress."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from raise_cli.feedback import log
from raise_cli.planning.search import BranchAndCut, SearchStopped

_FIRST_LINE_S, _LINE_EVERY_S = 2.0, 5.0  # a quick search says nothing, and a long one does not flood the log


class Watch:
    """The clock starts when it is made, and runs on between searches."""

    def __init__(self) -> None:
        self._started_s, self._limit_s, self._interrupted = time.perf_counter(), math.inf, False
        self._shown: BranchAndCut | None = None
        self._due_s = _FIRST_LINE_S

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started_s

    def limit(self, seconds: float | None) -> None:
        self._limit_s = math.inf if seconds is None else seconds

    def show(self, search: BranchAndCut | None) -> None:
        self._shown, self._due_s = search, self.seconds + _FIRST_LINE_S

    def poll(self) -> None:
        """For a search to call between its steps."""
        seconds, search = self.seconds, self._shown
        if self._interrupted or seconds > self._limit_s:
            raise SearchStopped("interrupted" if self._interrupted else "time-limit")
        if search and seconds > self._due_s:
            self._due_s, instances = seconds + _LINE_EVERY_S, search.chooser.catalogue.instances
            found = search.best.served / instances, search.bound / instances
            log.info(
                "After %.0f s the best plan serves %.2f tasks per instance, and none can beat %.2f.", seconds, *found
            )

    @contextmanager
    def hearing_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C ends the search at its next step. A second one ends the job."""
        heard = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if not heard or threading.current_thread() is not threading.main_thread():
            yield
            return

        def interrupt(*_: object) -> None:
            self._interrupted = True
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
