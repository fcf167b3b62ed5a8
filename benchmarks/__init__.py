"""Measurements of the library, which the docs quote."""
