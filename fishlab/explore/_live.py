"""An explorer for JupyterLab: ipywidgets sliders, and paths sent from the kernel."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import cache
from itertools import product
from typing import TYPE_CHECKING, Any

import anywidget
import ipywidgets
import traitlets

from fishlab.explore._explorer import ViewError
from fishlab.explore._static import SCRIPT, STYLESHEET

if TYPE_CHECKING:
    from fishlab.explore._explorer import Explorer

# A view slower than this would lag behind a slider, so its frames are made ahead, for a while.
_SLOW_SECONDS, _MOST_AHEAD_SECONDS = 0.005, 1.5


class LiveFigure(anywidget.AnyWidget):
    """The picture, sent once, and the frame, sent at every move."""

    _esm = f"{SCRIPT}\nexport default {{ render: runWithKernel }};"
    _css = STYLESHEET
    svg = traitlets.Unicode().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)


def _frames(explorer: Explorer) -> Callable[[tuple[int, ...]], dict[str, Any]]:
    """Return the frame for each position of the sliders, made only once."""
    sliders = explorer.sliders

    @cache
    def frame(position: tuple[int, ...]) -> dict[str, Any]:
        try:
            values = {name: sliders[name].values[i] for name, i in zip(sliders, position)}
            return dict(explorer.frame(**values))
        except ViewError as error:
            # An exception in a widget's callback goes to a log that no reader opens.
            return {"paths": [], "readout": str(error), "failed": True}

    start = [slider.start_position for slider in sliders.values()]
    every = product(*(range(len(slider.values)) for slider in sliders.values()))
    # A reader moves one slider first, so those positions come first.
    nearest = sorted(every, key=lambda position: sum(a != b for a, b in zip(position, start)))
    began = time.perf_counter()
    for made, position in enumerate(nearest, start=1):
        frame(position)
        spent = time.perf_counter() - began
        if spent > _MOST_AHEAD_SECONDS or spent < made * _SLOW_SECONDS:
            break
    return frame


def live_widget(explorer: Explorer) -> ipywidgets.VBox:
    """Return the figure above its sliders and a button that resets them."""
    controls = {
        name: ipywidgets.SelectionSlider(
            options=list(zip(slider.captions, slider.values)),
            value=slider.start,
            description=slider.label,
        )
        for name, slider in explorer.sliders.items()
    }
    frames = _frames(explorer)

    def current() -> dict[str, Any]:
        return frames(tuple(control.index for control in controls.values()))

    figure = LiveFigure(svg=explorer.svg(), frame=current())

    def redraw(_: Any) -> None:
        figure.frame = current()

    def reset(_: Any) -> None:
        for name, control in controls.items():
            control.value = explorer.sliders[name].start

    for control in controls.values():
        control.observe(redraw, "index")
    button = ipywidgets.Button(description="Reset", layout={"width": "6em"})
    button.on_click(reset)
    box = ipywidgets.VBox([figure, *controls.values(), button])
    box.add_class("fishlab-live")
    return box
