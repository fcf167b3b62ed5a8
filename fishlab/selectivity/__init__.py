"""Which sizes of fish a gear catches."""

from fishlab.selectivity._curves import dome, logistic

__all__ = ["dome", "logistic"]
