"""The size of a stock, from what a known catch does to it.

Each method watches something change as fish are removed: the catch rate, the catch of each pass,
or the share of one kind of fish. The larger the change for a given catch, the smaller the stock.
"""

from fishlab.depletion._catch_rates import delury, leslie
from fishlab.depletion._change_in_ratio import change_in_ratio
from fishlab.depletion._removal import removal

__all__ = ["change_in_ratio", "delury", "leslie", "removal"]
