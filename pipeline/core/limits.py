"""How large an input may be. Within these limits, reading takes less than 2 GB of memory."""

from pipeline.core.problems import Refusal

MIN_READINGS = 4  # as many as the Richard curve has parameters
MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_READINGS = 10_000_000
MAX_CELLS = 25_000_000  # held at once
# Of a photo or a logo. A camera's JPEG can be read at a fraction of its size, and so may be larger.
MAX_PIXELS, MAX_JPEG_PIXELS = 50_000_000, 120_000_000


def too_large(what: str, remedy: str = "Export fewer channels or fewer readings.") -> Refusal:
    """The refusal of a file, where `what` says which limit it passes."""
    return Refusal(f"The file is too large: {what}.", remedy)


def check_size(size: int) -> None:
    """Raises Refusal for a file of too many bytes."""
    if size > MAX_FILE_BYTES:
        raise too_large(f"{size / 1e6:,.0f} MB, and the limit is {MAX_FILE_BYTES / 1e6:.0f} MB")


def check_unpacked(size: int) -> None:
    """Raises Refusal for a compressed file that holds too many bytes."""
    if size > MAX_UNPACKED_BYTES:
        raise too_large(f"it unpacks to more than {MAX_UNPACKED_BYTES / 1e9:.0f} GB")


def check_readings(count: int) -> None:
    """Raises Refusal for a channel of too many readings."""
    if count > MAX_READINGS:
        raise too_large(f"it has more than {MAX_READINGS:,} readings")
