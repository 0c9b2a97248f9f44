"""Find the suite's notebooks, check their parameters, and execute them through papermill."""

import ast
import json
import logging
import os
import re
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._bundle import NOTEBOOKS
from .._processes import family
from .reporting.records import folder_of, record_path
from .running.study import BATCH_VARIABLE

SCOREBOARD = "80_scoreboard"
_COMMON = ("profile", "out", "jobs", "scheduler")


def find_notebooks(names: Iterable[str] = ()) -> list[Path]:
    """The notebooks that papers, notebook names, numbers or paths stand for; all by default."""
    bundled = sorted(NOTEBOOKS.glob("*.ipynb"))
    found: list[Path] = []
    for name in names:
        if name.endswith(".ipynb") and Path(name).expanduser().is_file():
            found.append(Path(name).expanduser().resolve())
            continue
        matches = [
            path
            for path in bundled
            if name in (path.name, path.stem, folder_of(path.stem), *path.stem.split("_", 1))
        ]
        if not matches:
            papers = ", ".join(dict.fromkeys(folder_of(path.stem) for path in bundled))
            raise ValueError(
                f"There is no paper or notebook {name!r}. Name any of {papers}; a notebook of "
                f"these ({', '.join(path.stem for path in bundled)}); or a .ipynb file."
            )
        found += matches
    # The scoreboard reads what the others write.
    chosen = sorted(dict.fromkeys(found or bundled), key=lambda path: path.stem == SCOREBOARD)
    if len({path.stem for path in chosen}) < len(chosen):
        raise ValueError("Two of these notebooks share a name, and so would share their results.")
    return chosen


def _as_python(cell: str) -> str:
    """A cell without IPython's magics. The body of one such as %%time stays."""
    from IPython.core.inputtransformer2 import TransformerManager

    return TransformerManager().transform_cell(re.sub(r"\A\s*%%.*", "", cell))


def parameter_names(notebook: Path) -> list[str]:
    """The names that a notebook's cell tagged `parameters` assigns."""
    try:
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        tagged = [cell for cell in cells if "parameters" in cell["metadata"].get("tags", ())]
        sources = ("".join(cell["source"]) for cell in tagged)
        tree = ast.parse("\n".join(map(_as_python, sources)))
    except (ValueError, KeyError, TypeError, SyntaxError) as error:
        raise ValueError(f"Cannot read the parameters of {notebook}: {error}.") from None
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    names.sort(key=lambda node: (node.lineno, node.col_offset))
    return list(dict.fromkeys(node.id for node in names if isinstance(node.ctx, ast.Store)))


def check_parameters(notebooks: Sequence[Path], given: Iterable[str]) -> None:
    own = {
        path.stem: [name for name in parameter_names(path) if name not in _COMMON]
        for path in notebooks
    }
    for name in given:
        if name in _COMMON:
            raise ValueError(f"Set {name} with --{name}, not with -p.")
        if not any(name in names for names in own.values()):
            lines = [f"  {stem}: {', '.join(names) or 'none'}" for stem, names in own.items()]
            raise ValueError("\n".join([f"Unknown parameter {name!r}. The valid ones:", *lines]))


def execute_notebook(
    notebook: Path, out: Path, parameters: Mapping[str, Any], cell_timeout: int | None = None
) -> str | None:
    """Run a notebook into `out/notebooks/` on this interpreter; return why it failed, if so.

    The copy there is always this run's, as far as it got.
    """
    import papermill
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient.exceptions import CellTimeoutError

    on_terminal = sys.stderr.isatty()

    class ThisPython(AsyncKernelManager):
        def __init__(self, **settings: Any) -> None:
            # Without folders to search, only the running interpreter's own kernel is left.
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **settings)

        async def start_kernel(self, **settings: Any) -> None:  # type: ignore[override]
            batch = {BATCH_VARIABLE: "bars" if on_terminal else "quiet"}
            extra = [*settings.pop("extra_arguments", ()), "--IPKernelApp.log_level=CRITICAL"]
            env = os.environ | family() | batch
            await super().start_kernel(env=env, extra_arguments=extra, **settings)

    out = out.expanduser()
    target = out / "notebooks" / notebook.name
    if target.resolve() == notebook.resolve():
        raise ValueError(f"The executed copy would overwrite {notebook}; choose another --out.")
    target.parent.mkdir(parents=True, exist_ok=True)
    for stale in (target, record_path(out / "figures", notebook.stem)):
        stale.unlink(missing_ok=True)
    names = parameter_names(notebook)
    values = {"out": str(out.resolve()), **parameters}
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    try:
        executed = papermill.execute_notebook(
            _literal(notebook),
            _literal(target),
            {name: value for name, value in values.items() if name in names},
            kernel_name="python3",
            language="python",
            kernel_manager_class=ThisPython,
            progress_bar=False,
            stderr_file=sys.stderr,
            start_timeout=180,
            execution_timeout=cell_timeout,
        )
    except papermill.PapermillExecutionError as error:
        message = re.sub(r"\x1b\[[\d;]*m", "", str(error.evalue))
        return f"{error.ename} in cell [{error.exec_count}]: {message}"
    except CellTimeoutError as error:
        start = str(error).partition("-\n")[2].strip().partition("\n")[0][:60]
        return (
            f"the cell '{start}' took over {cell_timeout} s; raise --cell-timeout, or leave it out"
        )
    except RuntimeError as error:  # the kernel died, or did not start
        return f"{error} (a crash, a call of exit(), or out of memory?)"
    # papermill stops without a word both at sys.exit(0) and at an interrupt inside a cell.
    outputs = (output for cell in executed.cells for output in cell.get("outputs", ()))
    exited = any(output.get("ename") == "SystemExit" for output in outputs)
    if not exited and any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
        raise KeyboardInterrupt
    return None


def _literal(path: Path) -> str:
    """papermill takes a path for a format string, and some beginnings for a web address."""
    return str(path.absolute()).replace("{", "{{").replace("}", "}}")


def execute_all(
    notebooks: Sequence[Path],
    out: Path,
    parameters: Mapping[str, Any],
    cell_timeout: int | None = None,
) -> list[Path]:
    """Run each notebook, saying how it went on standard error; return those that failed."""
    failed = []
    for number, notebook in enumerate(notebooks, 1):
        print(f"[{number}/{len(notebooks)}] {notebook.stem}", file=sys.stderr, flush=True)
        started = time.monotonic()
        failure = execute_notebook(notebook, out, parameters, cell_timeout)
        if failure is None:
            print(f"      done in {time.monotonic() - started:.0f} s", file=sys.stderr)
            continue
        failed.append(notebook)
        print(f"      FAILED: {failure}", file=sys.stderr)
        if (copy := out.expanduser() / "notebooks" / notebook.name).exists():
            print(f"      The run so far is in {copy}", file=sys.stderr)
    return failed
