"""Methods for the runner's tests, in a module that workers can import."""

import os
import re
import time

import numpy as np


def scatter(graph, *, seed, groups=2, log=None, pause=0.0, weights=None):
    """Random labels. Each call leaves a line in `log`."""
    time.sleep(pause)
    if log:
        with open(log, "a") as file:
            file.write(f"{seed} {os.getpid()}\n")
    rng = np.random.default_rng(seed)
    return rng.integers(groups, size=graph.n_nodes)


def misbehave(graph, *, seed, how, log=None):
    result = scatter(graph, seed=seed, log=log)
    if how == "raise":
        raise ArithmeticError("no luck")
    if how == "crash":
        os._exit(3)
    if how == "hang":
        re.match("(a*)*b", "a" * 60)  # holds the GIL, as igraph does
    if how == "import":
        import a_peer_that_nobody_has  # noqa: F401
    if how == "print":
        os.write(1, b"noise from a library\n")
    if how == "compile":
        from numba.core.compiler_lock import global_compiler_lock

        with global_compiler_lock:
            time.sleep(1.5)
    return None if how == "nothing" else result
