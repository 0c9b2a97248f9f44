"""The saved view, and 70_explore in real JupyterLab on loopback, driven by headless Chromium.

Run with `pytest -m browser`. If CDLIB_LOCAL_SCREENSHOT names a file, the panel is saved there.
A picture of each tab, and of the last screen, is left in pytest's temporary folder.
"""

import json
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

import cdlib_local as cd
from cdlib_local._bundle import NOTEBOOKS

pytestmark = pytest.mark.browser

HERO = "</script><img src=x onerror=alert(1)><b>V</b> $a_1$"
AWKWARD = {"Valjean": HERO, "Myriel": "50% & more", "Fantine": "=1+1"}
NOVEL = nx.relabel_nodes(nx.les_miserables_graph(), AWKWARD)
SCREEN = {"width": 1280, "height": 720}
# Elements that stick out of the panel, or that hide a part of their content across.
CLIPPED = """panel => [panel, ...panel.querySelectorAll("*")].filter(element => {
    const box = element.getBoundingClientRect(), frame = panel.getBoundingClientRect();
    const isCut = element.scrollWidth > element.clientWidth + 2 && element.clientWidth > 0
        && getComputedStyle(element).textOverflow !== "ellipsis"
        && !element.matches("select, .noUi-target *, .noUi-target");
    return box.width && (box.right > Math.min(frame.right, innerWidth) + 3 || isCut);
}).map(element => `${element.className}: ${element.textContent.slice(0, 40)}`)"""
SHADES = "c => new Set(c.getContext('2d').getImageData(0, 0, c.width, c.height).data).size"
FOLLOWER = """
import json
def note(change): Path("selection.json").write_text(json.dumps(change.new))
panel._view.observe(note, "selection")
"""
# Long enough for a solver to compile on a busy machine.
PATIENCE_MS = 240_000
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def address(tmp_path):
    """Serve the notebook, up to the cell that shows the explorer."""
    notebook = nbformat.read(NOTEBOOKS / "70_explore.ipynb", 4)
    last = max(i for i, cell in enumerate(notebook.cells) if "viz.explore(" in cell.source)
    notebook.cells = [cell for cell in notebook.cells[: last + 1] if cell.cell_type == "code"]
    showing = notebook.cells[-1]
    showing.source = re.sub(r"cd\.viz\.explore.*", r"(panel := \g<0>)", showing.source)
    notebook.cells.append(nbformat.v4.new_code_cell(FOLLOWER))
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
def page(tmp_path):
    """A page that reaches nothing beyond this machine, and may not try to."""
    from playwright.sync_api import expect, sync_playwright

    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    expect.set_options(timeout=PATIENCE_MS)
    faults = []
    with sync_playwright() as playwright:
        # Without one on PATH, Playwright uses the Chromium that it installed itself.
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = browser.new_page(viewport=SCREEN)
        page.set_default_timeout(PATIENCE_MS / 2)
        outside = re.compile(r"^https?://(?!127\.0\.0\.1[:/])")
        page.route(outside, lambda route: (faults.append(route.request.url), route.abort()))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        yield page
        page.screenshot(path=tmp_path / "last.png")
        browser.close()
    assert faults == []


def look_around(view, members):
    """Search, hover, click, zoom and drill down. `members` are those of the hero's community."""
    from playwright.sync_api import expect

    canvas, side = view.locator("canvas"), view.locator(".cdl-side")
    expect(view.locator(".cdl-status")).to_have_text("77 nodes")
    view.get_by_label("Find a node").press_sequentially("ONERROR")
    expect(side).to_contain_text("1 node found")
    side.get_by_role("button").click()  # which moves the node to the middle
    view.get_by_role("button", name="Show all").click()
    expect(side).not_to_contain_text("Most central")

    canvas.hover()
    expect(view.get_by_role("tooltip")).to_contain_text(HERO)
    canvas.click()
    expect(side).to_contain_text(re.compile(rf"Community \d+: {len(members)} nodes"))
    expect(side).to_contain_text(f"Most central: {HERO}")
    assert view.locator("b, img, script, mjx-container").count() == 0
    before = canvas.get_attribute("data-zoom")
    view.page.mouse.wheel(0, -300)
    expect(canvas).not_to_have_attribute("data-zoom", before)

    view.get_by_role("button", name="Open").click()
    expect(view.locator(".cdl-status")).to_have_text(re.compile(rf": {len(members)} nodes"))
    assert canvas.evaluate(SHADES) > 20 and view.evaluate(CLIPPED) == []
    view.get_by_role("button", name="Whole network").click()
    expect(view.locator(".cdl-status")).to_have_text("77 nodes")


def test_the_saved_view_works_offline(page, tmp_path):
    found = cd.detect(NOVEL, "leiden")
    page.context.set_offline(True)
    page.goto(cd.viz.save_html(NOVEL, found, tmp_path / "view").as_uri())
    look_around(page.locator(".cdl-view"), found.communities[found[HERO]])
    assert page.evaluate("document.documentElement.scrollHeight") <= SCREEN["height"]


def test_upload_look_run_stop_slide_export(address, page, tmp_path):
    from playwright.sync_api import expect

    def button(name):
        return panel.locator("button.jupyter-button", has_text=name)

    def box(label):
        return panel.locator(f'label:text-is("{label}") ~ :is(input, select)')

    def tab(name):
        panel.get_by_role("tab", name=name).click()
        expect(panel.get_by_role("tab", name=name)).to_have_attribute("aria-selected", "true")
        panel.get_by_role("tablist").evaluate("tabs => tabs.scrollIntoView()")
        page.screenshot(path=tmp_path / f"{name}.png")
        assert panel.evaluate(CLIPPED) == []

    nx.to_pandas_edgelist(NOVEL).to_csv(tmp_path / "novel.csv", index=False)
    page.goto(address)
    # Jupyter's offer of news would cover a part of the panel.
    page.add_style_tag(content=".Toastify { display: none }")
    expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    panel = page.locator(".jp-OutputArea-output > .widget-vbox")
    expect(panel).to_contain_text(re.compile(r"Found \d communities"))
    expect(panel.locator("canvas")).to_have_attribute("data-zoom", "1.00")
    panel.scroll_into_view_if_needed()
    if screenshot := os.environ.get("CDLIB_LOCAL_SCREENSHOT"):
        panel.screenshot(path=screenshot)
    window = page.locator(".jp-NotebookPanel-notebook")
    assert panel.bounding_box()["height"] < window.bounding_box()["height"]

    with page.expect_file_chooser() as chooser:
        button("Upload").click()
    chooser.value.set_files(tmp_path / "novel.csv")
    expect(box("Show")).to_have_value("Run 2: Memetic, novel.csv")
    expect(button("Run")).to_be_enabled()
    found = cd.detect(cd.read_graph(tmp_path / "novel.csv"))
    look_around(panel.locator(".cdl-view"), found.communities[found[HERO]])
    tab("Network")
    tab("Communities")
    assert panel.locator("td", has_text=HERO).count() > 0
    assert panel.locator("b, mjx-container").count() == 0

    panel.get_by_text("Settings, and files by path").click()
    box("Method").select_option("FLMIG")
    box("beta").fill("7")
    button("Run").click()
    expect(panel.get_by_role("alert")).to_contain_text("beta must be")
    selection = json.loads((tmp_path / "selection.json").read_text())
    assert selection["community"] == found[HERO]
    assert selection["nodes"] == found.communities[found[HERO]]

    endless = {"beta": "0.5", "iterations": "1e9", "patience": "1e9", "time_limit": "600"}
    for name, value in endless.items():
        box(name).fill(value)
    button("Run").click()
    expect(panel).to_contain_text(re.compile(r"Running: .* best Q 0\.5"))
    button("Stop").click()
    expect(panel).to_contain_text("You stopped it")
    expect(panel.get_by_role("alert")).to_have_count(0)

    box("time_limit").fill("")
    box("Method").select_option("From coarse to fine (mobvns)")
    expect(box("resolution")).to_be_disabled()
    button("Run").click()
    expect(box("Show")).to_have_value("Run 4: MOBVNS, novel.csv")
    expect(button("Run")).to_be_enabled()
    tab("Compare")
    expect(panel).to_contain_text("Setting: method")
    scores = panel.locator("tr", has_text="Modularity Q")
    before = scores.text_content()
    panel.locator(".noUi-handle").press("ArrowLeft")
    expect(scores).not_to_have_text(before)

    tab("Details")
    tab("Export")
    button("Export").click()
    with page.expect_download() as download:
        panel.get_by_role("link", name="partition.csv").click()
    (folder,) = tmp_path.glob("results/explorer/mobvns-*")
    assert Path(download.value.path()).read_bytes() == (folder / "partition.csv").read_bytes()
    table = pd.read_csv(folder / "partition.csv")
    assert len(table) == 77 and HERO in set(table.node)
    assert (folder / "figure.pdf").read_bytes().startswith(b"%PDF")
    assert "cd.pareto(" in (folder / "repeat.py").read_text()
