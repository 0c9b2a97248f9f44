"""Random numbers from a one-word state array (SplitMix64), so that no state is global."""

import hashlib

import numpy as np

from .jit import inlined, kernel, signed, unsigned


def new_rng(seed: int, *stream: int) -> np.ndarray:
    """A generator for a seed. Each `stream`, such as the number of a start, is independent."""
    key = " ".join(str(int(part)) for part in (seed, *stream)).encode()
    word = int.from_bytes(hashlib.blake2b(key, digest_size=8).digest(), "little")
    return np.array([word], np.uint64)


@inlined
def random_bits(rng: np.ndarray) -> int:
    rng[0] += unsigned(0x9E3779B97F4A7C15)
    return mixed(rng[0])


@inlined
def mixed(z: int) -> int:
    z = (z ^ (z >> unsigned(30))) * unsigned(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> unsigned(27))) * unsigned(0x94D049BB133111EB)
    return z ^ (z >> unsigned(31))


@inlined
def below(rng: np.ndarray, bound: int) -> np.uint32:
    """An integer from 0 to bound - 1, for a bound under 2**32."""
    return np.uint32(((random_bits(rng) >> unsigned(32)) * unsigned(bound)) >> unsigned(32))


@inlined
def uniform(rng: np.ndarray) -> float:
    """A float in [0, 1)."""
    return signed(random_bits(rng) >> unsigned(11)) * 2.0**-53


@kernel
def draw_to_front(rng: np.ndarray, items: np.ndarray, size: int, count: int) -> None:
    """Bring `count` of the first `size` items to the front, in random order.

    With `count == size` this is a shuffle.
    """
    for i in range(count):
        here, there = unsigned(i), unsigned(i + below(rng, size - i))
        items[here], items[there] = items[there], items[here]
