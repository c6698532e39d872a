"""Published values beside ours. The tests hold each check, and docs/validation.md lists them."""

# Each module adds its checks as it is imported, so this is the order of the page.
from benchmarks.validation import curves, moment_rotation, connections, design_aids  # noqa: I001
from benchmarks.validation import strengths, finite_elements
from benchmarks.validation.checks import CHECKS

__all__ = [
    "CHECKS",
    "connections",
    "curves",
    "design_aids",
    "finite_elements",
    "moment_rotation",
    "strengths",
]
