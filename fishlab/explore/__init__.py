"""Figures with sliders: live in JupyterLab, live on the static site, and still in print."""

from fishlab.explore._explorer import Explorer
from fishlab.explore._marks import Band, Bars, Line, Points
from fishlab.explore._slider import Slider

__all__ = ["Band", "Bars", "Explorer", "Line", "Points", "Slider"]
