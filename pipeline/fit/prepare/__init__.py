"""From the readings as logged to the loading curve. docs/preparation.md describes each step."""

from pipeline.fit.prepare.draft import Axes
from pipeline.fit.prepare.prepared import Prepared
from pipeline.fit.prepare.steps import prepare

__all__ = ["Axes", "Prepared", "prepare"]
