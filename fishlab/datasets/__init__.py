"""The data that the course uses, each with its source, its units and a description."""

from fishlab.datasets._shelf import catalogue, describe, load

__all__ = ["catalogue", "describe", "load"]
