"""From a test's readings to its measured values. No model is fitted here.

`stage.py` has the order of the steps, and `tolerances.py` every number that they lean on.
docs/preparation.md and docs/cyclic.md state the rules.
"""
