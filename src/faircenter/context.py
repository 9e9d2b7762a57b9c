"""The seed, the clock and the threads of one run."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from faircenter.checks import check_integer, check_number

Item = TypeVar("Item")
Result = TypeVar("Result")

_PATIENCE = 30.0


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Context:
    """What an algorithm may draw on. The clock starts when it is made."""

    def __init__(
        self, seed: int = 0, time_limit: float | None = None, threads: int | None = None
    ) -> None:
        self.seed = check_integer("seed", seed, 0)
        self.threads = (
            available_cores() if threads is None else check_integer("threads", threads, 1)
        )
        limit = np.inf if time_limit is None else check_number("time_limit", time_limit, 0)
        self._deadline = time.monotonic() + limit
        self.cut_short = False
        self._mapping = False

    def limited(self) -> "Context":
        """For a step that might never end: this context, or a like one if it has no time limit."""
        return self if self._deadline < np.inf else Context(self.seed, _PATIENCE, self.threads)

    def rng(self, *stream: int) -> np.random.Generator:
        """A generator that depends on the seed and on `stream` alone."""
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=stream))

    def remaining(self) -> float:
        """Seconds left; infinite without a time limit."""
        return max(0.0, self._deadline - time.monotonic())

    def expired(self, reserve: float = 0.0) -> bool:
        """Whether at most `reserve` seconds are left. Ask only if a yes will cut work short."""
        if self.remaining() > reserve:
            return False
        self.cut_short = True
        return True

    @property
    def free_threads(self) -> int:
        """The threads that `map` would use now."""
        return 1 if self._mapping else self.threads

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Apply `function` on the run's threads, keeping the order.

        No thread outlives the call, which keeps a later `fork` safe. A call from within a task
        stays on that task's thread, so the run never has more threads than it was given.
        """
        tasks = list(items)
        if self.free_threads == 1 or len(tasks) <= 1:
            return [function(task) for task in tasks]
        results: dict[int, Result] = {}
        waiting = enumerate(tasks)

        def work() -> None:
            try:
                for at, task in waiting:
                    results[at] = function(task)
            finally:
                deque(waiting, maxlen=0)  # after a failure, the others start nothing new

        # The caller works too: starting a thread can take as long as a short task.
        others = min(self.threads, len(tasks)) - 1
        self._mapping = True
        try:
            with ThreadPoolExecutor(others) as pool:
                running = [pool.submit(work) for _ in range(others)]
                work()
                for future in running:
                    future.result()
        finally:
            self._mapping = False
        return [results[at] for at in range(len(tasks))]
