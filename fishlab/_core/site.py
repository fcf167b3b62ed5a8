"""How code in a notebook knows that it is being run for the static site."""

import os

SITE_VARIABLE = "FISHLAB_BUILDING_SITE"


def building_site() -> bool:
    """Say whether this kernel's outputs will be shown without a kernel behind them."""
    return os.environ.get(SITE_VARIABLE) == "1"
