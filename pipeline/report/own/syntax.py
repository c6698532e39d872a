"""The Markdown that a chapter may use: CommonMark without HTML, and with a few additions.

| a | b |      a table
F~y~  mm^2^    a subscript and a superscript
{=name}        a quoted result
{@caption}     the number of a figure or table
"""

import re
from collections.abc import Callable
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

# The type of each added token, and its pattern. The first group becomes the token's content.
_ADDED = {
    "quote": re.compile(r"\{=([^{}]*)\}"),
    "reference": re.compile(r"\{@([^{}]*)\}"),
    "unclosed": re.compile(r"(\{[=@].{0,30})"),
    "sub": re.compile(r"(?<=[\w*])~(\w[\w,.]*)~"),
    "sup": re.compile(r"(?<=[\w*)])\^([-−]?\w[\w,.]*)\^"),
}
# CommonMark takes a picture whose file name has a space for ordinary text. Few people expect that.
_SPACED_PICTURE = re.compile(r"!\[([^\]]*)\]\(((?:[^()\n]|\([^()\n]*\))+)\)")


def parse(text: str) -> list[Token]:
    """The tokens of a chapter."""
    return _parser().parse(text)


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    # No address is ever followed, so none needs to be hidden from the checks that come later.
    parser.validateLink = lambda url: True  # type: ignore[method-assign]
    for name, pattern in _ADDED.items():
        parser.inline.ruler.push(name, _rule(name, pattern))
    parser.inline.ruler.after("image", "spaced picture", _spaced_picture)
    return parser


def _rule(name: str, pattern: re.Pattern[str]) -> Callable[[StateInline, bool], bool]:
    def rule(state: StateInline, is_silent: bool) -> bool:
        if not (match := pattern.match(state.src, state.pos, state.posMax)):
            return False
        if not is_silent:
            state.push(name, "", 0).content = match[1]
        state.pos = match.end()
        return True

    return rule


def _spaced_picture(state: StateInline, is_silent: bool) -> bool:
    if not (match := _SPACED_PICTURE.match(state.src, state.pos, state.posMax)):
        return False
    if not is_silent:
        token = state.push("image", "img", 0)
        token.attrs = {"src": match[2].strip()}
        token.children = state.md.parseInline(match[1])[0].children
    state.pos = match.end()
    return True
