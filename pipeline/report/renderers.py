"""HTML to PDF, through WeasyPrint or, where Pango is missing, through PlutoPrint.

Neither may fetch anything: only data: URLs and the report's own fonts are followed.
"""

import contextlib
import io
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any

from pipeline.core.problems import Refusal
from pipeline.report.drawing import ONE_AT_A_TIME
from pipeline.report.graphics.fonts import FAMILY, font_file, foreign_characters

_BORROWED = "Borrowed characters"  # the family's name in report.css
# Hebrew to Tibetan, and Myanmar, Khmer and Mongolian: letters that join, stack or run to the left.
_SHAPED = (range(0x590, 0x10A0), range(0x1780, 0x18B0), range(0xFB1D, 0xFF00))


@cache
def _weasyprint() -> Any:
    banner = io.StringIO()
    try:
        with contextlib.redirect_stdout(banner), contextlib.redirect_stderr(banner):
            import weasyprint
    except (ImportError, OSError):
        return None
    return weasyprint


def load_renderer() -> None:
    """Import the renderer ahead of its use."""
    _weasyprint()


def needs_shaping(text: str) -> bool:
    """Whether it has a script that only an HTML renderer can set, and not letter by letter."""
    letters = (ord(c) for c in set(text) if unicodedata.category(c)[0] in "LM")
    return any(letter in block for letter in letters for block in _SHAPED)


def html_to_pdf(html: str) -> tuple[bytes, bool]:
    """The PDF, and whether the fallback made it. Raises Refusal if neither renderer works."""
    with ONE_AT_A_TIME:
        style, fonts = _font_faces(html)
        if weasyprint := _weasyprint():
            return _with_weasyprint(weasyprint, html, style, fonts), False
        return _with_plutoprint(html, style, fonts), True


def _font_faces(html: str) -> tuple[str, dict[str, bytes]]:
    """The CSS that offers the report's fonts to any template, and the fonts by their addresses."""
    faces = [
        (FAMILY, "font-weight: normal", font_file("regular").read_bytes()),
        (FAMILY, "font-weight: bold", font_file("bold").read_bytes()),
        (FAMILY, "font-style: italic", font_file("italic").read_bytes()),
    ]
    if foreign := "".join(c for c in foreign_characters(html) if not needs_shaping(c)):
        from pipeline.report.graphics.fallback_fonts import borrowed_font

        faces.append((_BORROWED, "font-weight: normal", borrowed_font(foreign)))
    rules = [
        f'@font-face {{ font-family: "{family}"; {look}; src: url(rcfit:font/{i}); }}'
        for i, (family, look, _) in enumerate(faces)
    ]
    return "\n".join(rules), {f"rcfit:font/{i}": font for i, (_, _, font) in enumerate(faces)}


def _with_weasyprint(weasyprint: Any, html: str, style: str, fonts: Mapping[str, bytes]) -> bytes:
    class Offline(weasyprint.urls.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url in fonts:
                return weasyprint.urls.URLFetcherResponse(url, fonts[url])
            return super().fetch(url, headers)

    fetcher = Offline(allowed_protocols={"data"})
    configuration = weasyprint.text.fonts.FontConfiguration()
    faces = weasyprint.CSS(string=style, font_config=configuration, url_fetcher=fetcher)
    page = weasyprint.HTML(string=html, url_fetcher=fetcher)
    return bytes(page.write_pdf(stylesheets=[faces], font_config=configuration))


def _with_plutoprint(html: str, style: str, fonts: Mapping[str, bytes]) -> bytes:
    try:
        import plutoprint
    except ImportError:
        raise Refusal(
            "No PDF renderer works here.", "Install Pango, as the README describes."
        ) from None

    class Offline(plutoprint.ResourceFetcher):
        def fetch_url(self, url: str) -> Any:
            if url in fonts:
                return plutoprint.ResourceData(fonts[url], "font/ttf")
            return super().fetch_url(url) if url.startswith("data:") else None

    book, target = plutoprint.Book(), io.BytesIO()
    book.custom_resource_fetcher = Offline()
    book.load_html(html, user_style=style)
    book.write_to_pdf_stream(target)
    return target.getvalue()
