import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

BROWSERS = ["chromium", "chromium-browser", "google-chrome", "chrome"]
NO_CALLING_HOME = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where a browser is required, a test of this folder that skips, for any reason, fails."""
    report = yield
    if report.skipped and os.environ.get("FISHLAB_REQUIRE_BROWSER") == "1":
        report.outcome, report.longrepr = "failed", f"A browser test skipped: {report.longrepr}"
    return report


@pytest.fixture(scope="module")
def browser():
    names = [os.environ["FISHLAB_CHROMIUM"]] if "FISHLAB_CHROMIUM" in os.environ else BROWSERS
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("No Chromium was found. Install it, or give its path in FISHLAB_CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=NO_CALLING_HOME)
