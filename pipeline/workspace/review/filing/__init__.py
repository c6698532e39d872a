"""Moving, renaming, withdrawing, replacing and restoring files and series.

Each is one change in the store's file history, from one `Place` to another, and is taken back by
the opposite change. `actions.py` is the place to start reading.
"""
