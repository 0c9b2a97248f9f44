"""The view as a widget."""

from base64 import b64encode
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets
from matplotlib.figure import Figure

from ..export import screen_png
from ..network.drawing import plot_partition
from ..network.writing import make_room
from ..style import styled
from .scene import Scene

FOLDER = Path(__file__).parent


def view(graph: Any, partition: Any, *, pos: Any = None, height: int = 460) -> "View":
    """Return a view of the communities to explore in JupyterLab. It needs no internet.

    Point at a node for its name and data. Drag to move, and scroll to zoom. Click a community for
    its description, and open it to see it alone. Where no widget can be shown, as in a notebook
    that ran without a browser, a static figure stands in.

    Parameters
    ----------
    graph, partition, pos
        As in `plot_partition`. The graph may have up to 100,000 nodes.
    height
        In pixels.

    Returns
    -------
    View
        Its `selection` is a dict of what was last clicked: the `community`, the `nodes` of that
        community or of the chosen part of it, and the `node`. Follow it with
        `observe(function, "selection")`.

    Notes
    -----
    It shows up to 12 attributes, keeps a sample of 300,000 edges, and draws 40,000 at a time. It
    draws neither arrows nor negative edges. Each of the 100 largest communities opens with a layout
    of its own, split into parts by `leiden` if those have evidence.
    """
    if isinstance(height, bool) or not isinstance(height, int) or height < 200:
        raise ValueError(f"height is a whole number of pixels, at least 200; not {height!r}.")
    widget = View(_height=height)
    widget._show(Scene(graph, partition, pos))
    return widget


class View(anywidget.AnyWidget):
    """What `view` returns."""

    _esm = (FOLDER / "view.js").read_text(encoding="utf-8")
    _css = (FOLDER / "view.css").read_text(encoding="utf-8")
    _data = traitlets.Dict().tag(sync=True)
    _height = traitlets.Int().tag(sync=True)
    _picked = traitlets.Dict().tag(sync=True)
    selection = traitlets.Dict()

    def _show(self, scene: Scene) -> None:
        self._scene = scene
        with self.hold_sync():
            self._picked, self._data = {}, scene.data
        self._translate()

    @traitlets.observe("_picked")
    def _translate(self, _change: Any = None) -> None:
        scene, ids = self._scene, self._scene.graph.nodes
        label, part, node = map(self._picked.get, ("community", "part", "node"))
        members = scene.labels == label if part is None else scene.parts == part
        self.selection = {
            "community": None if label is None else scene.communities[label],
            "nodes": [ids[at] for at in np.flatnonzero(members)],
            "node": None if node is None else ids[node],
        }

    def __repr__(self) -> str:
        return f"<A view of {self._scene.graph.n_nodes:,} nodes: show it in JupyterLab>"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        bundle, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return bundle | {"text/plain": repr(self), "image/png": self._picture()}, metadata

    @styled
    def _picture(self) -> str:
        scene = self._scene
        placed = np.isfinite(scene.points).all(axis=1)
        graph, partition = scene.graph, scene.partition
        if not placed.all():
            graph = graph.subgraph(placed)
            names = (scene.communities[label] for label in scene.labels[placed])
            partition = dict(zip(graph.nodes, names, strict=True))
        # Not through pyplot, which would show the figure in whichever cell runs next.
        fig = Figure(figsize=(4.6, 3.6))
        points = scene.points[placed] * [1, scene.aspect]
        make_room(plot_partition(graph, partition, pos=points, edges=10_000, ax=fig.subplots()))
        return b64encode(screen_png(fig)).decode()
