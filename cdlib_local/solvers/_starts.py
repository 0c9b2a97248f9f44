"""Independent starts of a search, spread over threads without changing the result."""

import itertools
import math
import threading
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from ._run import SAME_Q, Run

Found = tuple[np.ndarray, float]  # labels that nothing else writes to, and their score
Search = Callable[[int], Found]  # makes the start of the given number

# A thread takes starts in batches of about this many steps, to outweigh handing them over.
_BATCH_WORK = 1_000_000


def run_starts(
    run: Run,
    new_search: Callable[[], Search],
    iterations: int | None,
    patience: int | None,
    *,
    work: int,
    scored_by_modularity: bool = True,
) -> None:
    """Offer the start of the highest score, the earliest among equals.

    Each thread calls `new_search` once, for a search with arrays of its own. `work` is a rough
    count of the steps in one start.
    """
    found = _in_order(run, new_search, iterations, patience, work)
    if scored_by_modularity:
        for labels, quality in found:
            run.offer(labels, quality)
        return
    best, best_score = None, -math.inf
    for labels, score in found:
        if score > best_score + SAME_Q:
            best, best_score = labels, score
            run.improved_at = run.iteration
    if best is not None:
        run.offer(best)


def _in_order(
    run: Run,
    new_search: Callable[[], Search],
    iterations: int | None,
    patience: int | None,
    work: int,
) -> Iterator[Found]:
    own = threading.local()
    size = 1 if run.threads == 1 else min(1 + _BATCH_WORK // work, 25)

    def batch(starts: range) -> list[Found]:
        if not hasattr(own, "search"):
            own.search = new_search()
        return [own.search(start) for start in starts if start == starts[0] or not run.halted]

    ready: deque[Found] = deque()
    for start in run.iterate(iterations, patience):
        if not ready:
            wave = range(start, min(start + size * run.threads, (iterations or 2**62) + 1))
            batches = [wave[i : i + size] for i in range(0, len(wave), size)]
            ready.extend(itertools.chain.from_iterable(run.map(batch, batches)))
        yield ready.popleft()
    if run.halted:
        yield from ready
