"""How code in a notebook knows that it is being run for the static site."""

import os
import sys

SITE_VARIABLE = "FISHLAB_BUILDING_SITE"
# Its values. Plain Jupyter Book may reuse the outputs for print, and `fishlab book` never does.
ANY_FORMAT, HTML_ONLY = "1", "html"


def building_site() -> bool:
    """Say whether this kernel's outputs will be shown without a kernel behind them."""
    return os.environ.get(SITE_VARIABLE) in (ANY_FORMAT, HTML_ONLY)


def without_widgets() -> bool:
    """Say whether an explorer must carry its own frames. Colab cannot show ipywidgets 8."""
    return building_site() or "google.colab" in sys.modules


def html_only() -> bool:
    """Say whether an output that has HTML can do without a picture."""
    return os.environ.get(SITE_VARIABLE) == HTML_ONLY
