"""An explorer: a figure, some sliders, and a function from their values to what moves."""

from __future__ import annotations

import math
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from fishlab._core.errors import InputError
from fishlab._core.site import html_only, without_widgets
from fishlab.explore._freeze import frozen
from fishlab.explore._marks import Mark
from fishlab.explore._picture import Picture
from fishlab.explore._slider import Slider
from fishlab.explore._static import static_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The site stores a frame for every combination of slider values.
_MOST_FRAMES = 5000


class Frame(TypedDict):
    """What changes when a slider moves."""

    paths: list[str]
    readout: str


class ViewError(RuntimeError):
    """A view failed. The message names the slider values."""


class Explorer:
    """A figure that follows its sliders. Make it the last line of a cell.

    Parameters
    ----------
    figure : Figure
        The part that stays still: axes with their limits and labels, and any data. The explorer
        takes it over and adds a legend of everything that has a label.
    view : callable
        Takes one keyword argument per slider, and returns a list of marks (`Line`, `Points`,
        `Band`, `Bars`) and strings. The strings make up the readout. It must return the same
        marks in the same order every time, and seed anything random. It keeps the notebook's
        variables as they are now, so later cells cannot change the figure.
    alt : str
        What the figure shows, for a reader who cannot see it.
    **sliders : Slider
        One to three, named like the arguments of `view`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from fishlab.explore import Line
    >>> figure, ax = plt.subplots()
    >>> _ = ax.set(xlim=(0, 1), ylim=(0, 3), xlabel="x", ylabel="y")
    >>> def view(slope):
    ...     return [Line([0, 1], [0, slope]), f"The line reaches {slope}"]
    >>> line = Explorer(figure, view, alt="A line", slope=Slider("Slope", [1, 2, 3]))
    >>> line.frame(slope=3)["readout"]
    'The line reaches 3'
    """

    def __init__(
        self,
        figure: Figure,
        view: Callable[..., Iterable[Mark | str]],
        *,
        alt: str,
        **sliders: Slider,
    ) -> None:
        if not getattr(figure, "axes", None) or not hasattr(figure, "savefig"):
            raise InputError("figure must be a Matplotlib figure with axes, from plt.subplots().")
        if not sliders or not all(isinstance(slider, Slider) for slider in sliders.values()):
            raise InputError('Give a Slider for each argument of view: K=Slider("K", [0.1, 0.2]).')
        frames = math.prod(len(slider.values) for slider in sliders.values())
        if frames > _MOST_FRAMES:
            raise InputError(
                f"These sliders have {frames:,} combinations, and the site must store every one. "
                f"Use fewer values, for at most {_MOST_FRAMES:,}."
            )
        self.alt, self.sliders, self._view = str(alt), sliders, frozen(view)
        try:
            marks, _ = self._marks({name: slider.start for name, slider in sliders.items()})
        except ViewError:
            import matplotlib.pyplot as plt

            plt.close(figure)
            raise
        self._picture = Picture(figure, marks)
        # Made now, since IPython would swallow an error raised while displaying.
        self._html = static_html(self) if without_widgets() else None

    @staticmethod
    def _failure(values: dict[str, Any], error: Exception) -> ViewError:
        where = ", ".join(f"{name}={value!r}" for name, value in values.items())
        return ViewError(f"The explorer fails at {where}: {type(error).__name__}: {error}")

    def _marks(self, values: dict[str, Any]) -> tuple[list[Mark], str]:
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                with np.errstate(divide="raise", invalid="raise"):
                    returned = self._view(**values)
                    items = [returned] if isinstance(returned, Mark) else list(returned)
            if strays := [item for item in items if not isinstance(item, Mark | str)]:
                raise TypeError(f"a view returns marks and strings, not {type(strays[0]).__name__}")
        except Exception as error:
            raise self._failure(values, error) from error
        doubts = (str(w.message) for w in caught if issubclass(w.category, UserWarning))
        words = [*(item for item in items if isinstance(item, str)), *dict.fromkeys(doubts)]
        return [item for item in items if isinstance(item, Mark)], " ".join(words)

    def frame(self, **values: Any) -> Frame:
        """Return the paths and readout at some slider values; the rest are at their start."""
        values = {name: slider.start for name, slider in self.sliders.items()} | values
        marks, readout = self._marks(values)
        try:
            if [mark.shape for mark in marks] != self._picture.shapes:
                raise ValueError("a view must always return the same marks; an unused one is empty")
            paths = [self._picture.path_data(i, mark) for i, mark in enumerate(marks)]
        except ValueError as error:
            raise self._failure(values, error) from error
        return {"paths": paths, "readout": readout}

    def svg(self) -> str:
        """Return the figure as an SVG element, with the sliders at their start."""
        return self._picture.svg(self.alt)

    def __repr__(self) -> str:
        return f"Explorer: {self.alt}"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """Offer each front end what it can show: widgets, a page of its own, or a picture."""
        bundle = {"text/plain": repr(self)}
        if not html_only():
            bundle["image/png"] = b64encode(self._picture.png).decode()
        if self._html is not None:
            return bundle | {"text/html": self._html}
        from fishlab.explore._live import live_widget

        return live_widget(self)._repr_mimebundle_() | bundle
