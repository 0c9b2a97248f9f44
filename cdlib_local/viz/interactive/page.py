"""The view as one HTML file."""

import json
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any

from ...io.atomic import atomic_path
from ..export import output_paths
from .scene import Scene

_FOLDER = Path(__file__).parent
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'"


def save_html(graph: Any, partition: Any, path: str | PathLike[str], *, pos: Any = None) -> Path:
    """Write `view` as one HTML file that needs neither Python nor the internet; return its path.

    The file holds the nodes' names and data, so share it as you would share those.
    """
    (path,) = output_paths(path, ["html"], ["html", "htm"])
    data = json.dumps(Scene(graph, partition, pos).data, separators=(",", ":"))
    data = data.replace("<", "\\u003c")  # which could end the script
    style, script = ((_FOLDER / f"view.{kind}").read_text("utf-8") for kind in ("css", "js"))
    page = f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(path.stem)}</title>
<style>body {{ margin: 0 }}\n{style}</style>
<div id="view" style="height: 100vh"></div>
<script id="scene" type="application/json">{data}</script>
<script type="module">
{script}
const scene = JSON.parse(document.getElementById("scene").textContent);
new View(document.getElementById("view"), scene, {{}}, () => {{}});
</script>
</html>
"""
    with atomic_path(path) as temporary:
        Path(temporary).write_text(page, encoding="utf-8")
    return path
