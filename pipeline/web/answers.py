"""Values and refusals as HTTP responses."""

import json
from dataclasses import asdict
from typing import Any

from starlette.responses import Response

from pipeline.core.problems import Problem


def answer(content: Any, status: int = 200) -> Response:
    """JSON in ASCII, which carries any file name, even one that is not valid Unicode."""
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    return Response(text, status, media_type="application/json")


def refused(problem: Problem, status: int, **details: object) -> Response:
    """Why a request was not met, in the words that the command line uses too."""
    return answer({"problem": asdict(problem), **details}, status)
