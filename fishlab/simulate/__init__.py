"""A stock whose truth is known, and the samples that a research programme would take from it.

A `Stock` is a life history and a gear. `Stock.fish` gives its `History` under a run of F, and a
history gives samples, with any assumption broken on purpose. All are NumPy arrays: ages run along
the last axis, years along the one before, and replicates, if there are any, along the first.

A `Fishery` is a stock drawn at random with its truth hidden, and a `Game` is managing one.
"""

from fishlab.simulate._fishery import Fishery
from fishlab.simulate._game import Game
from fishlab.simulate._history import History
from fishlab.simulate._stock import Stock

__all__ = ["Fishery", "Game", "History", "Stock"]
