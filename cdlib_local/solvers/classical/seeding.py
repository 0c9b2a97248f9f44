"""Seeding igraph, which has one random number generator for the whole process."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import igraph

_turn = threading.RLock()


@contextmanager
def seeded_igraph(seed: int) -> Iterator[None]:
    """Give igraph a private generator, one thread at a time.

    igraph cannot say which generator it had, so it gets its default back: the `random` module,
    whose state is untouched.
    """
    with _turn:
        igraph.set_random_number_generator(random.Random(seed))
        try:
            yield
        finally:
            igraph.set_random_number_generator(random)
