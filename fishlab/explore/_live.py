"""An explorer for JupyterLab: ipywidgets sliders, and paths sent from the kernel."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import anywidget
import ipywidgets
import traitlets

from fishlab.explore._explorer import ViewError
from fishlab.explore._static import SCRIPT, STYLESHEET

if TYPE_CHECKING:
    from fishlab.explore._explorer import Explorer


class LiveFigure(anywidget.AnyWidget):
    """The picture, sent once, and the frame, sent at every move."""

    _esm = f"{SCRIPT}\nexport default {{ render: runWithKernel }};"
    _css = STYLESHEET
    svg = traitlets.Unicode().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)


def live_widget(explorer: Explorer) -> ipywidgets.VBox:
    """Return the figure above its sliders and a button that resets them."""
    figure = LiveFigure(svg=explorer.svg(), frame=explorer.frame())
    controls = {
        name: ipywidgets.SelectionSlider(
            options=list(zip(slider.captions, slider.values)),
            value=slider.start,
            description=slider.label,
        )
        for name, slider in explorer.sliders.items()
    }

    def redraw(_: Any) -> None:
        try:
            figure.frame = dict(explorer.frame(**{name: c.value for name, c in controls.items()}))
        except ViewError as error:
            # An exception in a widget's callback goes to a log that no reader opens.
            figure.frame = {"paths": [], "readout": str(error), "failed": True}

    def reset(_: Any) -> None:
        for name, control in controls.items():
            control.value = explorer.sliders[name].start

    for control in controls.values():
        control.observe(redraw, "value")
    button = ipywidgets.Button(description="Reset", layout={"width": "6em"})
    button.on_click(reset)
    box = ipywidgets.VBox([figure, *controls.values(), button])
    box.add_class("fishlab-live")
    return box
