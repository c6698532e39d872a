"""Settings, discovery, cache, lock, publishing and the run itself.

A run with nothing to do must not pay for NumPy, so `run` and what it imports stay light.
"""
