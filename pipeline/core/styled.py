"""Text with emphasis, which is still an ordinary string to whatever cannot show emphasis."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Literal, TypeAlias

Emphasis: TypeAlias = Literal["strong", "em", "code", "sub", "sup"]  # as HTML names them


@dataclass(frozen=True)
class Span:
    """A stretch of text with one look."""

    text: str
    emphasis: tuple[Emphasis, ...] = ()


class Styled(str):
    """The joined text of some spans. Any operation on it gives a plain string."""

    spans: tuple[Span, ...]

    @classmethod
    def of(cls, spans: Iterable[Span]) -> "Styled":
        """These spans as one text."""
        kept = tuple(span for span in spans if span.text)
        text = cls("".join(span.text for span in kept))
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
