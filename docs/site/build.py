"""Build the manual into build/manual/. A warning or a broken link fails the build."""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import links
import reference
from contents import EXECUTED, SECTIONS, TOP_BAR
from sphinx.cmd.build import build_main

from cdlib_local.experiments.running.study import BATCH_VARIABLE

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
WORK, SITE = ROOT / "build" / "manual-work", ROOT / "build" / "manual"
_NOTEBOOK = "---\nfile_format: mystnb\nkernelspec:\n  name: python3\n---\n"
_KERNEL = {"IPKernelApp": {"log_level": "ERROR"}, "InlineBackend": {"figure_formats": ["retina"]}}


def _toctree(pages: Iterable[str], *options: str) -> str:
    return "\n".join(["\n```{toctree}", *options, "", *pages, "```\n"])


def _numbered_notebooks() -> Iterator[str]:
    """Entries of a table of contents, with the numbers by which the manual names notebooks."""
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        opening = "".join(json.loads(path.read_text(encoding="utf-8"))["cells"][0]["source"])
        title = opening.partition("\n")[0].lstrip("# ")
        yield f"{path.stem.partition('_')[0]} · {title} <notebooks/{path.stem}>"


def _with_outputs(page: str) -> str:
    """A page as a notebook, whose cells are its Python samples."""
    return _NOTEBOOK + re.sub(r"^```python$", "```{code-cell} ipython3", page, flags=re.M)


def _set_up_kernels(folder: Path) -> None:
    """Sharp figures, no progress bars, and none of the builder's own IPython settings."""
    settings = folder / "profile_default" / "ipython_kernel_config.json"
    settings.parent.mkdir(parents=True)
    settings.write_text(json.dumps(_KERNEL), encoding="utf-8")
    os.environ.update({"IPYTHONDIR": str(folder), BATCH_VARIABLE: "quiet"})


def stage(source: Path) -> None:
    """Lay the pages out as in the checkout, so that the same links work in both."""
    private = shutil.ignore_patterns(".*", "site", "protocols", "results")
    for folder in ("docs", "notebooks", "figures"):
        shutil.copytree(ROOT / folder, source / folder, ignore=private)
    shutil.copy(ROOT / "CITATION.cff", source)

    def read(name: str) -> str:
        return (ROOT / name).read_text(encoding="utf-8")

    generated = reference.pages()
    written = {f"{name}.rst": text for name, text in generated.items()}
    written["index.md"] = read("README.md") + _toctree(TOP_BAR, ":hidden:")
    written |= {f"{name}.md": _with_outputs(read(f"{name}.md")) for name in EXECUTED}
    found = {"reference": list(generated), "notebooks": list(_numbered_notebooks())}
    for name, (title, pages) in SECTIONS.items():
        written[f"{name}.md"] = f"# {title}\n" + _toctree(pages or found[name], ":maxdepth: 1")
    for name, text in written.items():
        (source / name).parent.mkdir(exist_ok=True)
        (source / name).write_text(text, encoding="utf-8")


def main() -> int:
    for folder in (WORK, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    stage(WORK / "source")
    _set_up_kernels(WORK / "ipython")
    options = ["--quiet", "--fail-on-warning", "-c", HERE, "-d", WORK / "doctrees"]
    if status := build_main([*map(str, [*options, WORK / "source", SITE])]):
        return status
    faults = links.faults(SITE)
    print("\n".join(faults) or f"The manual is in {SITE / 'index.html'}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
