"""The jinja2 templates: built-in ones, and a workspace's own of the same file name."""

import base64
import mimetypes
import traceback
from collections.abc import Collection, Mapping

import jinja2
from jinja2.sandbox import SandboxedEnvironment

from pipeline.core.problems import Refusal, suggestion
from pipeline.report import style


def data_url(name: str, content: bytes) -> str:
    """Rendering fetches nothing, so an image travels inside the page."""
    return f"data:{mimetypes.guess_type(name)[0]};base64,{base64.b64encode(content).decode()}"


def _css_text(text: str) -> str:
    """Text for a CSS string, with every character that could end it escaped."""
    return "".join(c if c.isalnum() or c == " " else f"\\{ord(c):06x} " for c in text)


class Templates:
    """`files` by their names. `own` names those that are the workspace's and not built in."""

    def __init__(self, files: Mapping[str, bytes], own: Collection[str] = ()) -> None:
        self._files, self.own = files, frozenset(own)
        self._environment = SandboxedEnvironment(
            loader=jinja2.FunctionLoader(self._source),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._environment.globals.update(asset=self._asset, style=style)
        self._environment.filters["css_text"] = _css_text

    def _source(self, name: str) -> tuple[str, str, None] | None:
        return (self._files[name].decode("utf-8-sig"), name, None) if name in self._files else None

    def _asset(self, name: str) -> str:
        if name not in self._files:
            raise LookupError(f'templates/ has no "{name}". {suggestion(name, self._files)}')
        return data_url(name, self._files[name])

    def render(self, name: str, **values: object) -> str:
        """The text of a template with these variables. Raises Refusal with the faulty line."""
        try:
            return self._environment.get_template(name).render(values)
        except Exception as error:  # a user's template can fail in any way
            frames = traceback.extract_tb(error.__traceback__)
            where = [(f.filename, f.lineno) for f in frames if f.filename in self._files]
            file, line = where[-1] if where else (name, None)
            raise Refusal(
                f"The template cannot be used: {str(error).rstrip('.')}.",
                "Correct it, or delete it to get the built-in one back.",
                f"line {line}" if line else "",
                f"templates/{file}",
            ) from None
