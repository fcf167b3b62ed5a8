"""A clean build of the site, the weight of its pages, and their sliders in Chromium."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from benchmarks.timing import ROOT, Row, command_time, shown

# The script's own work and the layout that it causes. Painting is on another thread.
_SLOWEST_MOVE = """() => Math.max(0, ...[...document.querySelectorAll(".fishlab-controls input")]
  .map((slider) => {
    const times = [];
    for (let value = 0; value <= slider.max; value++) {
      const start = performance.now();
      slider.value = value;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      document.body.getBoundingClientRect();
      times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b)[Math.floor(times.length / 2)];
  }))"""


def _weight(page: Path) -> int:
    images = re.findall(r'<img[^>]* src="([^"]*_images/[^"]+)"', page.read_text("utf-8"))
    return sum(path.stat().st_size for path in {page, *(page.parent / name for name in images)})


def measured(site: Path) -> Iterator[Row]:
    """Measure a site that is already built."""
    pages = sorted((site / "book").rglob("*.html"))
    size, name = max((_weight(page), page.stem) for page in pages)
    work = f"The heaviest page, with its pictures ({name})"
    yield Row(work, f"{size / 1e6:.2f} MB", "", "1.5 MB", size <= 1.5e6)
    chromium = shutil.which(os.environ.get("FISHLAB_CHROMIUM", "chromium"))
    with sync_playwright() as playwright:
        tab, moves = playwright.chromium.launch(executable_path=chromium).new_page(), []
        for page in pages:
            tab.goto(page.as_uri())
            tab.evaluate("async () => { await window.MathJax?.startup?.promise; }")
            tab.wait_for_function("!document.querySelector('.fishlab-controls[hidden]')")
            moves.append((tab.evaluate(_SLOWEST_MOVE) / 1000, page.stem))
    seconds, name = max(moves)
    work = f"A slider move on the site, slowest explorer ({name})"
    yield Row(work, shown(seconds), "", "within 16 ms", seconds <= 0.016)


def rows() -> Iterator[Row]:
    """Build the site from nothing, and measure it."""
    with TemporaryDirectory() as site:
        seconds = command_time(sys.executable, "-m", "fishlab", "book", ROOT, "--out", site)
        yield Row("A clean build of the site", shown(seconds), "", "5 min", seconds <= 300)
        yield from measured(Path(site))
