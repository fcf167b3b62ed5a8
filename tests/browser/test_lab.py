"""A student's first hour, in the real JupyterLab that `fishlab start` opens."""

import json
import os
import subprocess
import sys
import time
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect

PATIENCE = 180_000
KERNEL_IS_IDLE = """name => {
    const panel = window.jupyterapp?.shell.currentWidget;
    return panel?.context?.path === name && panel.sessionContext.session?.kernel?.status === "idle";
}"""


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("student")
    settings = {
        "ServerApp": {"open_browser": False},
        "LabApp": {
            "open_browser": False,
            "expose_app_in_browser": True,
            "news_url": None,
            "extension_manager": "readonly",
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        },
    }
    (home / "jupyter_lab_config.json").write_text(json.dumps(settings))
    folders = dict.fromkeys(
        ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"], str(home)
    )
    with (home / "log").open("w") as log:
        command = [sys.executable, "-m", "fishlab", "start"]
        process = subprocess.Popen(
            command, cwd=home, env=os.environ | folders, stdout=log, stderr=log
        )
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while "is running at" not in (home / "log").read_text() or not any(
            home.glob("*-open.html")
        ):
            assert process.poll() is None and time.monotonic() < deadline, (
                home / "log"
            ).read_text()
            time.sleep(0.2)
        yield json.loads(next(home.glob("jpserver-*.json")).read_text())
    finally:
        process.terminate()
        process.wait(60)


@pytest.fixture(scope="module")
def lab(browser, server):
    page = browser.new_page(viewport={"width": 1280, "height": 2400})
    page.set_default_timeout(PATIENCE)
    page.goto(f"{server['url']}?token={server['token']}")
    page.wait_for_function(KERNEL_IS_IDLE, arg="welcome.ipynb")
    return page


def run_all(lab, path):
    lab.evaluate("path => { jupyterapp.commands.execute('docmanager:open', {path}); }", path)
    lab.wait_for_function(KERNEL_IS_IDLE, arg=path)
    lab.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells'); }")
    return lab.locator(f"#{lab.evaluate('jupyterapp.shell.currentWidget.id')}")


def scroll_to_cell(lab, text):
    lab.evaluate(
        """text => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const i = notebook.widgets.findIndex(c => c.model.sharedModel.source.includes(text));
            notebook.activeCellIndex = i;
            return notebook.scrollToItem(i, "start");
        }""",
        text,
    )


def test_lab_opens_on_the_welcome_page_on_loopback_and_behind_a_token(browser, server, lab):
    expect(lab.get_by_role("heading", name="Run a chapter")).to_be_visible(timeout=PATIENCE)
    assert urlparse(server["url"]).hostname == "127.0.0.1"
    stranger = browser.new_context().request
    assert stranger.get(f"{server['url']}api/contents").status == 403


def test_a_slider_in_the_growth_chapter_moves_the_figure(lab):
    notebook = run_all(lab, "book/03-growth.ipynb")
    scroll_to_cell(lab, "# Explorer")
    explorer = notebook.locator(".fishlab-live").first
    readout, curve = explorer.locator(".fishlab-readout"), explorer.locator("[data-mark='3'] path")
    # K Linf is 0.25 x 80 at first.
    expect(readout).to_contain_text("Starts at 20 cm a year", timeout=PATIENCE)
    path, picture = curve.get_attribute("d"), explorer.locator("svg").screenshot()

    explorer.locator(".noUi-handle").last.press("ArrowRight")
    expect(readout).to_contain_text("Starts at 24 cm a year", timeout=PATIENCE)
    assert curve.get_attribute("d") != path
    assert explorer.locator("svg").screenshot() != picture

    explorer.get_by_role("button", name="Reset").click()
    expect(curve).to_have_attribute("d", path, timeout=PATIENCE)
    assert notebook.locator("[data-mime-type='application/vnd.jupyter.error']").count() == 0


def test_a_typed_answer_gets_the_reply_to_its_slip(lab):
    notebook = run_all(lab, "exercises/04-mortality.ipynb")
    scroll_to_cell(lab, 'check("mortality-1"')
    cell = notebook.locator(".jp-CodeCell.jp-mod-active")
    expect(cell).to_contain_text("mortality-1: not attempted", timeout=PATIENCE)
    cell.get_by_text("Z = ...").click()
    lab.keyboard.press("End")
    lab.keyboard.press("Shift+Home")
    lab.keyboard.insert_text("Z = 0.5")
    lab.keyboard.press("Control+Enter")
    expect(cell).to_contain_text("the question asks for the rate Z", timeout=PATIENCE)


def test_three_years_of_the_capstone_can_be_played(lab):
    notebook = run_all(lab, "exercises/21-manage-a-fishery.ipynb")
    scroll_to_cell(lab, "game.dashboard()")
    board = notebook.locator(".fishlab-game")
    pictures = set()
    for year, quota in (26, "700"), (27, "0"), (28, "850"):
        button = board.get_by_role("button", name=f"Fish year {year}")
        expect(button).to_be_enabled(timeout=PATIENCE)
        board.get_by_label("Quota (t)").fill(quota)
        button.click()
        expect(board).to_contain_text(f"Year {year + 1}.", timeout=PATIENCE)
        expect(board).to_contain_text(f"Last year's catch was {quota} t")
        pictures.add(board.locator("img").get_attribute("src"))
    assert len(pictures) == 3 and "True" not in board.inner_text()
