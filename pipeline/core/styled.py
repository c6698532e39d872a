"""Text with emphasis, which is still an ordinary string to whatever cannot show emphasis."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Literal, TypeAlias

Emphasis: TypeAlias = Literal["strong", "em", "code", "sub", "sup"]  # as HTML names them

# Where type cannot be raised or lowered, 10 to the power 3 must not become 103.
_SCRIPTS = {
    "sup": ("^", str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")),
    "sub": ("_", str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")),
}


@dataclass(frozen=True)
class Span:
    """A stretch of text with one look. One that `is_label` names an exhibit, as "Figure 3"."""

    text: str
    emphasis: tuple[Emphasis, ...] = ()
    is_label: bool = False

    @property
    def plain(self) -> str:
        """The text without its look. A subscript or superscript is still known as one."""
        for name, (sign, digits) in _SCRIPTS.items():
            if name in self.emphasis:
                is_number = all(ord(character) in digits for character in self.text)
                return self.text.translate(digits) if is_number else sign + self.text
        return self.text


class Styled(str):
    """The joined text of some spans. Any operation on it gives a plain string."""

    spans: tuple[Span, ...]

    @classmethod
    def of(cls, spans: Iterable[Span]) -> "Styled":
        """These spans as one text."""
        kept = tuple(span for span in spans if span.text)
        text = cls("".join(span.plain for span in kept))
        text.spans = kept
        return text

    def __html__(self) -> str:
        """The text escaped, with its emphasis. Jinja calls this, so any template shows emphasis."""
        parts = []
        for span in self.spans:
            html = escape(span.text)
            for tag in span.emphasis:
                html = f"<{tag}>{html}</{tag}>"
            parts.append(html)
        return "".join(parts)


def spans_of(text: str) -> tuple[Span, ...]:
    """The spans of any text. A plain string has one."""
    return text.spans if isinstance(text, Styled) else (Span(text),)
