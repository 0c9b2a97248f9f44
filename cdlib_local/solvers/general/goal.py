"""What a general solver searches: a network that holds its objective and its limits."""

from typing import Literal

import numpy as np

from ...graph.core import Graph
from ...kernels.aggregate import contract, new_room
from ...kernels.connectivity import connected_pieces
from ...kernels.network import NODE, TIE, Network, modularity
from ...kernels.state import new_state
from ...metrics.quality import cpm
from .._run import Run
from .climber import Climber
from .limits import Limits
from .reductions import sure_groups, without_loners
from .space import Space

Objective = Literal["modularity", "cpm"]

_WORTH_FOLDING = 0.1  # of the nodes; a folded network has weights, which cost time too


def potts(net: Network, graph: Graph, resolution: float) -> Network:
    """The network whose Q is the constant Potts model, but for a factor and a constant.

    Each node has the same strength, that of an average node.
    """
    total, unit = net.total or 1.0, 1.0
    if graph.weights is not None and net.total:
        largest = np.abs(graph.weights).max()
        unit = largest * ((np.abs(graph.weights) / largest).sum() / total)
    each = total / max(net.n, 1)
    strength = np.full(net.n, each * (1 + 1j))
    penalty = resolution / unit / each**2 * (1 if graph.directed else 0.5)
    if graph.sides is not None:
        strength, penalty = 2 * each * np.where(graph.sides, 1j, 1 + 0j), penalty / 2
    return net._replace(strength=strength, penalty=penalty, tie=TIE * (1 + penalty * each))


class Goal(Space):
    """Search `net`, beginning with `initial` or `start`, and `offer` what is found."""

    def __init__(
        self, run: Run, limits: Limits | None = None, objective: Objective = "modularity"
    ) -> None:
        net, limits = run.net, limits or Limits(())
        if objective == "cpm":
            net = potts(net, run.graph, run.resolution)
            run.scorers["cpm"] = lambda labels: cpm(run.graph, labels, run.resolution)
            if run.resolution >= (
                1 if run.graph.weights is None else run.graph.weights.max(initial=0)
            ):
                run.notes.append(
                    "No group can gain, since no edge outweighs the resolution. Try a lower one."
                )
        super().__init__(run, net, limits)
        if self.net.penalty > net.penalty > 0:
            run.notes.append(
                f"To find {limits.count:,} communities the search used resolution "
                f"{run.resolution * self.net.penalty / net.penalty:.3g}."
            )
        self.plain = objective == "modularity" and not limits.given
        self.initial = run.initial
        self._folded: np.ndarray | None = None
        if run.initial is not None and run.best_labels is None:
            self.initial = self._admitted(run.initial)
        elif limits.given and net.n:  # the result keeps the limits, however early the run ends
            self.start(climber := Climber(self.net, run.halt), run.rng())
            state = climber.state
            self.offer(state.labels, modularity(self.net, state.labels, state.totals))

    def fold(self) -> np.ndarray:
        """Search a smaller network, in which nodes that surely belong together are one.

        Those that then have no link are left out. Returns their labels, to end every offer with.
        """
        if self.net.rules is not None or self.initial is not None:
            return np.empty(0, NODE)
        leaves = self.plain and self.run.resolution <= 1
        self._folded = groups = sure_groups(self.net, leaves=leaves, least=_WORTH_FOLDING)
        if groups is not None:
            scratch = new_state(self.net.n), new_room(self.net)
            self.net = contract(self.net, groups, int(groups.max()) + 1, *scratch)
        n = self.net.n
        if 0.01 * n < np.count_nonzero(np.diff(self.net.indptr[: n + 1]) == 0) < n:
            self.net, place = without_loners(self.net)
            self._folded = place if groups is None else place[groups]
        return np.arange(self.net.n, n, dtype=NODE)

    def offer(self, labels: np.ndarray, quality: float) -> None:
        """Offer labels of `net`, with their Q on it."""
        if not self.run.would_keep(quality):
            return
        labels = labels if self._folded is None else labels.take(self._folded)
        if self.plain:
            self.run.offer(labels, quality)
        else:
            self.run.offer(self.limits.of_nodes(labels), merit=quality)

    def _admitted(self, given: np.ndarray) -> np.ndarray:
        net = self.net
        if self.limits.count is not None:
            raise ValueError("initial and n_communities do not go together; leave one out.")
        if not self.limits.met_by(given):
            raise ValueError(
                "The initial partition breaks max_size, min_size or fixed. Leave initial out, or "
                "give one that keeps them."
            )
        labels = self.limits.of_groups(given)
        if not (self.limits.has_floor or self.run.graph.signed):
            connected_pieces(net, labels.copy(), labels, np.empty(net.n + 1, NODE))
        self.offer(labels, modularity(net, labels, np.empty(net.n, np.complex128)))
        return labels
