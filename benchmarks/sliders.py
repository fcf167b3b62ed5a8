"""What a slider's move costs in the kernel, for every explorer of the course."""

import contextlib
import io
import json
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any
from unittest import mock

import ipywidgets
import matplotlib
import matplotlib.pyplot as plt
from tqdm import tqdm

from benchmarks.timing import ROOT, Row, against, best_time, shown
from fishlab.explore import Explorer
from fishlab.explore._live import live_widget

FRAME = 0.016


def explorers_of(page: Path) -> list[Explorer]:
    """Run a page as far as its last explorer, and return them all."""
    cells = json.loads(page.read_text("utf-8"))["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    last = max((i for i, source in enumerate(code) if "Explorer(" in source), default=-1)
    names: dict[str, Any] = {"__name__": "__main__"}
    spy = mock.patch.object(Explorer, "__init__", autospec=True, side_effect=Explorer.__init__)
    with spy as made, contextlib.redirect_stdout(io.StringIO()):
        for source in code[: last + 1]:
            exec(source, names)
            plt.close("all")
    return [call.args[0] for call in made.call_args_list]


def move_time(controls: list[Any], most_moves: int = 12) -> float:
    """Return the median time of a move of the slider that is slowest, as it sweeps its range."""
    medians = []
    for control in controls:
        start, count, times = control.index, len(control.options), []
        for index in range(0, count, -(-count // most_moves)):
            if index != control.index:
                began = time.perf_counter()
                control.index = index
                times.append(time.perf_counter() - began)
        control.index = start
        medians.append(median(times))
    return max(medians)


def _redrawn(explorer: Explorer) -> list[Any]:
    """Return sliders that work as `interact` does: Matplotlib draws a new PNG at each move.

    The figure is not even built again, which flatters this baseline.
    """
    figure = explorer._picture.figure
    figure.set_layout_engine("constrained")

    def redraw(**values: Any) -> None:
        explorer.frame(**values)
        figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")

    controls = {
        name: ipywidgets.SelectionSlider(options=list(zip(slider.captions, slider.values)))
        for name, slider in explorer.sliders.items()
    }
    ipywidgets.interactive(redraw, **controls)
    return list(controls.values())


def measure() -> list[tuple[float, float, str, Explorer]]:
    """Return the times of a move and of making a frame, with the page and the explorer."""
    matplotlib.use("Agg")
    found = []
    for page in tqdm(sorted((ROOT / "book").rglob("*.ipynb")), "Pages", leave=False, disable=None):
        with warnings.catch_warnings(action="ignore"):
            for explorer in explorers_of(page):
                move = move_time(list(live_widget(explorer).children[1:-1]))
                found.append((move, best_time(explorer.frame, 3), page.stem, explorer))
    return found


def rows() -> Iterator[Row]:
    """Measure every explorer, and set the slowest beside `interact`."""
    found = measure()
    slowest, _, page, explorer = max(found, key=lambda each: each[0])
    with contextlib.redirect_stdout(io.StringIO()):
        redrawing = move_time(_redrawn(explorer), 6)
    work = f"A slider move in the kernel, slowest of {len(found)} explorers ({page})"
    yield against(work, slowest, redrawing, "`interact`", 15)
    slow = sum(seconds > FRAME for seconds, *_ in found)
    middle = median(seconds for seconds, *_ in found)
    measured = f"median {shown(middle)}; {slow} over 16 ms"
    yield Row("The same, all explorers", measured, "", "within 16 ms", not slow)
    _, making, page, _ = max(found, key=lambda each: each[1])
    slow = sum(each[1] > FRAME for each in found)
    yield Row(
        f"A frame that was not made ahead, slowest ({page})", f"{shown(making)}; {slow} over 16 ms"
    )
