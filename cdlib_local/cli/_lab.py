"""`cdlib-local lab`."""

import shutil
import subprocess
import sys
from pathlib import Path

import click

from .._bundle import NOTEBOOKS


def copy_notebooks(folder: Path) -> tuple[int, int]:
    """Copy the notebooks that `folder` lacks; return how many were copied and how many kept."""
    from ..io.atomic import atomic_path

    folder.mkdir(parents=True, exist_ok=True)
    notebooks = sorted(NOTEBOOKS.glob("*.ipynb"))
    present = {path.name.lower() for path in folder.iterdir()}
    missing = [path for path in notebooks if path.name.lower() not in present]
    for path in missing:
        with atomic_path(folder / path.name) as temporary:
            shutil.copyfile(path, temporary)  # not the mode: an install may be read-only
    return len(missing), len(notebooks) - len(missing)


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", metavar="[DIR] [JUPYTERLAB OPTIONS]", nargs=-1, type=click.UNPROCESSED)
@click.option("--copy-only", is_flag=True, help="Copy the notebooks, but do not start JupyterLab.")
def lab(arguments: tuple[str, ...], copy_only: bool) -> None:
    """Open JupyterLab on your own copies of the notebooks.

    They go to DIR, by default ./notebooks. A notebook that is there already is never
    overwritten; delete it to get a fresh copy. Options such as --no-browser go to JupyterLab.
    """
    named = bool(arguments) and not arguments[0].startswith("-")
    folder = Path(arguments[0] if named else "notebooks").expanduser()
    copied, kept = copy_notebooks(folder)
    click.echo(f"{folder}: copied {copied} notebooks, left {kept} as they are.", err=True)
    if copy_only:
        return
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder.resolve()}"]
    server = subprocess.Popen([*command, *arguments[named:]])
    while server.returncode is None:
        try:
            server.wait()
        except KeyboardInterrupt:  # JupyterLab hears it too, and asks before it shuts down
            continue
    sys.exit(server.returncode)
