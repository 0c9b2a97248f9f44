"""The README and the manual stay true to the code: their samples run, and their links hold."""

import os
import re
import runpy
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest

import cdlib_local as cd
from cdlib_local.solvers.registry import SOLVERS, solver_spec

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SITE = ROOT / "docs" / "site"
# The tests' environment is installed already, and make must not start these tests again.
STAND_INS = {
    "make": f'exec {shutil.which("make")} --dry-run -C {shlex.quote(str(ROOT))} "$@"',
    "pip": f"cd {shlex.quote(str(ROOT))} && exec {shlex.quote(sys.executable)} -m pip "
    '"$@" --dry-run --no-deps --no-index --no-build-isolation',
    "sbatch": 'sed "s/--nthreads [0-9]*/--nthreads 1/" "$1" > "$$.job"\n'
    'bash "$$.job" > /dev/null 2>&1 &\necho "Submitted batch job $!"',
    "scancel": 'kill "$1" 2> /dev/null; true',
}
ON_LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


def text_of(path):
    return path.read_text(encoding="utf-8")


def samples(page):
    return re.findall(r"^```(python|sh|toml)\n(.*?)^```", text_of(page), re.M | re.S)


def run_in_shell(script):
    """Run at the quick profile and on a free port; end whatever stays in the background."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    script = script.replace("--profile paper", "--profile quick").replace("8786", port)
    shell = subprocess.Popen(["bash", "-e", "-c", script], start_new_session=True)
    try:
        assert shell.wait(900) == 0, script
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGTERM)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The reader's folder, with a network of theirs and this environment activated."""
    monkeypatch.chdir(tmp_path)
    Path("edges.csv").write_text("source,target\na,b\nb,c\na,c\nc,d\nd,e\ne,f\nd,f\n")
    Path("bin").mkdir()
    for name, script in STAND_INS.items():
        Path("bin", name).write_text(f"#!/bin/sh\n{script}\n")
        Path("bin", name).chmod(0o755)
    places = [str(tmp_path / "bin"), sysconfig.get_path("scripts"), os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(places))
    monkeypatch.setenv("DASK_JOBQUEUE__SLURM__SCHEDULER_OPTIONS", repr(ON_LOOPBACK))


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs bash and make")
@pytest.mark.parametrize("page", [p for p in PAGES if samples(p)], ids=lambda page: page.stem)
def test_the_samples_of_a_page_run(page, folder):
    """Python first, as one script. A sample that starts with a file's name is saved as that too."""
    for _, sample in samples(page):
        if named := re.match(r"# (\w+\.(?:py|toml))\n", sample):
            Path(named[1]).write_text(sample, encoding="utf-8")
    if script := [sample for language, sample in samples(page) if language == "python"]:
        Path("samples.py").write_text("\n".join(script), encoding="utf-8")
        run_in_shell("MPLBACKEND=agg python samples.py")
    for language, sample in samples(page):
        if language == "sh":
            run_in_shell(sample)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links_of_a_page_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_extras_that_it_names_exist():
    extras = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["optional-dependencies"]
    named = {name for page in PAGES for name in re.findall(r"'\.\[(\w+)\]'", text_of(page))}
    assert named and named <= set(extras)


def test_the_table_of_solvers_is_true():
    page = text_of(ROOT / "docs" / "solvers.md")
    rows = re.findall(r"^\| (`.*?`) \| ((?:(?:yes|no) \| ?){6})$", page, re.M)
    listed = {
        name: [cell == "yes" for cell in re.findall(r"\w+", cells)]
        for names, cells in rows
        for name in re.findall(r"\w+", names)
    }
    assert listed == {
        s.name: [s.weighted, s.directed, s.resolution, not s.inline, s.initial, s.connected]
        for s in map(solver_spec, SOLVERS)
    }


def test_the_gallery_draws_every_plot():
    code = "".join(sample for _, sample in samples(ROOT / "docs" / "gallery.md"))
    plots = {name for name in cd.viz.__all__ if name.startswith("plot_")}
    assert set(re.findall(r"cd\.viz\.(plot_\w+)\(", code)) == plots


def test_the_reference_covers_every_public_module():
    def modules(path, module):
        yield path
        for name in module.__all__:
            if isinstance(member := getattr(module, name), type(cd)):
                yield from modules(f"{path}.{name}".lstrip("."), member)

    assert set(runpy.run_path(SITE / "contents.py")["MODULES"]) == set(modules("", cd))


def test_the_check_of_the_site_finds_each_kind_of_fault(tmp_path):
    (tmp_path / "a.html").write_text(
        '<a href="b.html#here"></a><a href="https://example.org"></a><img src="data:,">'
        '<a href="b.html#gone"></a><img src="gone.png"><script src="https://example.org/x.js">'
    )
    (tmp_path / "b.html").write_text('<h1 id="here"></h1>')
    assert runpy.run_path(SITE / "links.py")["faults"](tmp_path) == [
        "a.html: b.html#gone has no such heading",
        "a.html: gone.png does not exist",
        "a.html: https://example.org/x.js needs the internet",
    ]
