"""Small studies, and ways to watch them."""

import time

from study_methods import scatter

from cdlib_local.experiments import run_study

RING = {"ring": [(f"n{i}", f"n{(i + 1) % 12}") for i in range(12)]}


def study(instances=RING, methods=scatter, **arguments):
    return run_study(instances, methods, **({"jobs": 1, "progress": False} | arguments))


def calls(log):
    return log.read_text().splitlines() if log.exists() else []


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
