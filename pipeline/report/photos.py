"""Photos, prepared for a report: small, upright and without their metadata."""

import contextlib
import io
import warnings
from xml.etree import ElementTree

from pipeline.core.document import Illustration
from pipeline.core.limits import MAX_JPEG_PIXELS, MAX_PIXELS
from pipeline.core.problems import Refusal

_MOST_PIXELS = 900  # along the longer side: 270 to the inch at half the width of a page
_MOST_IN_CHAPTER = 1800  # likewise, at the whole width
_FORMATS = ("JPEG", "PNG", "GIF", "TIFF", "WEBP", "BMP")
_QUALITY = 82  # of the JPEG, above which the file grows and the print looks the same


def shrink_photo(content: bytes) -> bytes:
    """A JPEG of an image file's pixels alone, with no place, time or camera in it.

    Raises Refusal if `content` is too large, or no JPEG, PNG, GIF, TIFF, WebP or BMP image.
    """
    return _scaled(content, _MOST_PIXELS, "JPEG").content


def illustration(content: bytes) -> Illustration:
    """As `shrink_photo`, for a chapter. It is larger, and a PNG stays one, with its sharp lines."""
    return _scaled(content, _MOST_IN_CHAPTER, "PNG" if content.startswith(b"\x89PNG") else "JPEG")


def check_logo(name: str, content: bytes) -> None:
    """Raises Refusal for an image that the renderers would leave out without a word."""
    if not name.lower().endswith(".svg"):
        _scaled(content, 1, "PNG")
        return
    with contextlib.suppress(ElementTree.ParseError, ValueError, LookupError):
        if ElementTree.fromstring(content).tag.endswith("svg"):
            return
    raise _unreadable()


def _unreadable() -> Refusal:
    cause = "This image is damaged, or of a type that a report cannot show, such as HEIC."
    return Refusal(cause, "Save it again as a JPEG or PNG.")


def _too_large() -> Refusal:
    limits = f"{MAX_PIXELS // 10**6} million pixels, or {MAX_JPEG_PIXELS // 10**6} million"
    cause = f"This image is too large: the limit is {limits} for a camera's JPEG."
    return Refusal(cause, "Save a smaller copy in its place.")


def _scaled(content: bytes, most_pixels: int, form: str) -> Illustration:
    from PIL import Image, ImageFile, ImageOps

    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns it on for everyone
    try:
        with (
            warnings.catch_warnings(action="ignore"),  # Pillow's own, about size and metadata
            Image.open(io.BytesIO(content), formats=_FORMATS) as raw,
        ):
            is_plain_jpeg = raw.format in ("JPEG", "MPO") and not raw.info.get("progressive")
            if raw.width * raw.height > (MAX_JPEG_PIXELS if is_plain_jpeg else MAX_PIXELS):
                raise _too_large()
            raw.thumbnail((most_pixels, most_pixels))
            upright = ImageOps.exif_transpose(raw).convert("RGBA")
    except Image.DecompressionBombError:
        raise _too_large() from None
    except (OSError, ValueError, SyntaxError):
        raise _unreadable() from None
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
