"""The edges of an LFR network as NetworKit lays them, which repeats the networks of release 0.1."""

import contextlib
import sys
import threading
from functools import cache
from typing import Any

import numpy as np

_lock = threading.Lock()  # its seed and its thread count are global


@cache
def _import_networkit() -> Any:
    """Its import restyles matplotlib and displays a script in a notebook. Keep both out."""
    import matplotlib

    settings: Any = matplotlib.rcParams
    style = {key: settings[key] for key in settings if key not in ("backend", "interactive")}
    with contextlib.ExitStack() as quiet:
        if "IPython" in sys.modules:
            from IPython.utils.capture import capture_output

            quiet.enter_context(capture_output(stdout=False, stderr=False))
        try:
            import networkit
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError(
                'wiring="networkit" needs NetworKit. Run `pip install networkit`, or leave out '
                "the argument.",
                name="networkit",
            ) from error
    settings.update(style)
    return networkit


def wire(
    rng: np.random.Generator, degrees: np.ndarray, inner: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """The edges and each node's community, or None if NetworKit finds no such graph."""
    networkit = _import_networkit()
    generator = networkit.generators.LFRGenerator(len(degrees))
    with _lock:
        threads, log_level = networkit.getMaxNumberOfThreads(), networkit.getLogLevel()
        networkit.setNumberOfThreads(1)  # on more, a seed does not repeat
        networkit.setLogLevel("QUIET")
        networkit.setSeed(int(rng.integers(2**31)), False)
        try:
            generator.setDegreeSequence(degrees.tolist())
            generator.setCommunitySizeSequence(sizes.tolist())
            # Its own rounding raises the mixing, so each node gets a value that needs none.
            generator.setMu((1 - (inner + 1e-9) / np.maximum(degrees, 1)).clip(0).tolist())
            generator.run()
        except RuntimeError:
            return None
        finally:
            networkit.setNumberOfThreads(threads)
            networkit.setLogLevel(log_level)
    community = np.array(generator.getPartition().getVector(), np.int64)
    return np.fromiter(generator.getGraph().iterEdges(), (np.uint32, 2)), community
