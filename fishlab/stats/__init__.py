"""Regressions and the other statistics that the topics share."""
