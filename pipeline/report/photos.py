"""Photos of specimens, made fit for a report: small, upright and without their metadata."""

import io

from pipeline.core.document import Illustration
from pipeline.core.problems import Refusal

_MOST_PIXELS = 900  # along the longer side: 270 to the inch at half the width of a page
_MOST_IN_CHAPTER = 1800  # likewise, at the whole width
_QUALITY = 82  # of the JPEG, above which the file grows and the print looks the same


def shrink_photo(content: bytes) -> bytes:
    """A JPEG of an image file's pixels alone, with no place, time or camera in it.

    Raises Refusal if `content` is no JPEG, PNG, TIFF, WebP or BMP image.
    """
    return _scaled(content, _MOST_PIXELS, "JPEG").content


def illustration(content: bytes) -> Illustration:
    """As `shrink_photo`, for a chapter. It is larger, and a PNG stays one, with its sharp lines."""
    return _scaled(content, _MOST_IN_CHAPTER, "PNG" if content.startswith(b"\x89PNG") else "JPEG")


def _scaled(content: bytes, most_pixels: int, form: str) -> Illustration:
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "TIFF", "WEBP", "BMP")) as raw:
            raw.thumbnail((most_pixels, most_pixels))
            upright = ImageOps.exif_transpose(raw).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Refusal("This photo cannot be read.", "Save it again as a JPEG or PNG.") from None
    pixels = Image.new("RGB", upright.size, "white")
    pixels.paste(upright, mask=upright)
    target = io.BytesIO()
    pixels.save(target, form, quality=_QUALITY)
    return Illustration(target.getvalue(), *pixels.size)


def aspect_ratio(photo: bytes) -> float:
    """The width over the height of a photo that `shrink_photo` gave."""
    from PIL import Image

    with Image.open(io.BytesIO(photo)) as image:
        return image.width / image.height
