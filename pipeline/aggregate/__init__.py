"""Fits to recommended tables, regressions and predictions."""
