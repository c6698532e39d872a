"""Published values beside ours. The tests hold each check, and docs/validation.md lists them."""

from benchmarks.validation import curves, connections, strengths  # noqa: I001 - the page's order
from benchmarks.validation.checks import CHECKS

__all__ = ["CHECKS", "connections", "curves", "strengths"]
