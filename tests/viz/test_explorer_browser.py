"""70_explore in real JupyterLab on loopback, driven by headless Chromium.

Run with `pytest -m browser`. If CDLIB_LOCAL_SCREENSHOT names a file, the panel is saved there.
"""

import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import networkx as nx
import pandas as pd
import pytest

from cdlib_local._bundle import NOTEBOOKS

pytestmark = pytest.mark.browser

AWKWARD = ["<b>x</b>", "$a_1$", "50% & more", "=1+1"]
# Long enough for a solver to compile on a busy machine.
PATIENCE_MS = 240_000
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def address(tmp_path):
    """Serve the notebook, up to the cell that shows the explorer."""
    notebook = nbformat.read(NOTEBOOKS / "70_explore.ipynb", 4)
    last = max(i for i, cell in enumerate(notebook.cells) if "viz.explore(" in cell.source)
    notebook.cells = [cell for cell in notebook.cells[: last + 1] if cell.cell_type == "code"]
    for cell in notebook.cells:
        cell.outputs, cell.execution_count = [], None
    nbformat.write(notebook, tmp_path / "70_explore.ipynb")

    token, home = secrets.token_hex(16), tmp_path / "jupyter"
    folders = "JUPYTER_CONFIG JUPYTER_RUNTIME JUPYTER_DATA JUPYTERLAB_WORKSPACES".split()
    environment = os.environ | {f"{name}_DIR": str(home / name) for name in folders}
    environment.pop("MPLBACKEND", None)
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
    ]
    log = tmp_path / "server.log"
    with log.open("w") as stream:
        server = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=stream)
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not (found := re.search(r"http://127\.0\.0\.1:[1-9]\d*/", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield f"{found[0]}lab/tree/70_explore.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(60)


@pytest.fixture
def page(address, tmp_path):
    from playwright.sync_api import expect, sync_playwright

    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        # Without one on PATH, Playwright uses the Chromium that it installed itself.
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1560, "height": 1500})
        page.set_default_timeout(PATIENCE_MS / 2)
        page.goto(address)
        yield page
        page.screenshot(path=tmp_path / "last.png")
        browser.close()


def test_upload_run_stop_slide_export(page, tmp_path):
    from playwright.sync_api import expect

    def button(name):
        return panel.locator("button", has_text=name)

    def box(label):
        return panel.locator(f'label:text-is("{label}") ~ :is(input, select)')

    network = nx.les_miserables_graph()
    network = nx.relabel_nodes(network, dict(zip(network, AWKWARD, strict=False)))
    nx.to_pandas_edgelist(network).to_csv(tmp_path / "novel.csv", index=False)

    expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    panel = page.locator(".jp-OutputArea-output > .widget-hbox")
    expect(panel).to_contain_text("Press Run")

    with page.expect_file_chooser() as chooser:
        button("Upload a file").click()
    chooser.value.set_files(tmp_path / "novel.csv")
    expect(panel).to_contain_text("novel.csv: 77 nodes, 254 edges")
    expect(panel).to_contain_text(", ".join(AWKWARD))
    assert panel.locator("b, mjx-container").count() == 0

    box("Method").select_option("flmig")
    box("beta").fill("7")
    button("Run").click()
    expect(panel.get_by_role("alert")).to_contain_text("beta must be")

    for name, value in {
        "beta": "0.5",
        "iterations": "1e9",
        "patience": "1e9",
        "time_limit": "600",
    }.items():
        box(name).fill(value)
    button("Run").click()
    expect(panel).to_contain_text(re.compile(r"Running: .* best Q 0\.5"))
    button("Stop").click()
    expect(panel).to_contain_text("Run 1 ended: stopped")
    expect(panel.get_by_role("alert")).to_have_count(0)

    box("time_limit").fill("")
    box("Method").select_option("mobvns")
    expect(box("resolution")).to_be_disabled()
    button("Run").click()
    expect(panel).to_contain_text("Run 2 ended")
    box("beside").select_option(index=1)
    expect(panel).to_contain_text("NMI between the two runs")

    picture, scores = panel.locator("img"), panel.locator("tr", has_text="Run 2")
    before = picture.get_attribute("src"), scores.text_content()
    panel.locator(".noUi-handle").press("ArrowLeft")
    expect(picture).not_to_have_attribute("src", before[0])
    expect(scores).not_to_have_text(before[1])

    button("Export").click()
    with page.expect_download() as download:
        panel.get_by_role("link", name="partition.csv").click()
    (folder,) = tmp_path.glob("results/explorer/mobvns-*")
    assert Path(download.value.path()).read_bytes() == (folder / "partition.csv").read_bytes()
    table = pd.read_csv(folder / "partition.csv")
    assert len(table) == 77 and set(AWKWARD[:3]) <= set(table.node)
    assert str(table.community.nunique()) == scores.locator("td").nth(2).text_content()
    assert (folder / "figure.pdf").read_bytes().startswith(b"%PDF")
    assert "cd.pareto(" in (folder / "repeat.py").read_text()
    if screenshot := os.environ.get("CDLIB_LOCAL_SCREENSHOT"):
        panel.screenshot(path=screenshot, style=".Toastify { display: none }")
