"""A file's channels against time, for writing the formulas of its curve."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pipeline.channels.listing import NamedChannel
from pipeline.core.arithmetic import symbol
from pipeline.core.arrays import Floats, Indices
from pipeline.core.problems import Refusal
from pipeline.ingest.labels import own_label
from pipeline.series.definition import role_of
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.columns import choice_view, formulas_view
from pipeline.web.views.curves import rounded
from pipeline.web.views.problems import problem_view
from pipeline.workspace.review.excerpt import Excerpt
from pipeline.workspace.review.fields import own_columns
from pipeline.workspace.review.session import Review

_STRETCHES = 600  # of a channel, each drawn by its lowest and its highest reading


def channels(review: Review, asked: requests.Preview) -> View:
    """The plots, the formulas that hold now, and the other names that a formula can use."""
    saved, fault = review.excerpt(asked.subject), None
    try:
        found = saved.channels()
    except Refusal as refusal:
        found, fault = [], problem_view(refusal.problem)
    test = saved.specimens.tests.get(saved.name)
    own_sheet = [one for one in found if test and asked.specimen and one.sheet == test.curve.sheet]
    return choice_view(saved) | {
        "fault": fault,
        "panels": _panels(own_sheet or found),
        "formulas": formulas_view(saved),
        "pairing": {
            name: saved.corrected_row.text(name) for name in ("second_file", "time_offset")
        },
        "files": [
            name
            for name in review.folder(asked.series).files
            if role_of(name) == "test" and name != saved.file
        ],
        "names_on_offer": _other_names(saved),
    }


def _panels(found: Sequence[NamedChannel]) -> list[View]:
    """One for the channels of each sheet and unit. With no clock, the readings are counted."""
    alike: dict[tuple[str, str, bool], list[View]] = defaultdict(list)
    for channel in found:
        clock = np.arange(1.0, len(channel.values) + 1) if channel.time is None else channel.time
        is_read = np.isfinite(channel.values) & np.isfinite(clock)
        x, y = clock[is_read], channel.values[is_read]
        if len(x):
            drawn, start = _extremes(y), 0 if channel.time is None else np.nanmin(clock)
            points = {"x": rounded(x[drawn] - start), "y": rounded(y[drawn])}
            line = {"name": channel.name, "title": channel.title, **points}
            alike[channel.sheet, channel.unit, channel.time is not None].append(line)
    has_sheets = len({sheet for sheet, _, _ in alike}) > 1
    return [
        {
            "sheet": sheet if has_sheets else "",
            "axes": {
                "x": {"label": "Time" if is_timed else "Reading", "unit": "s" if is_timed else ""},
                "y": {"label": "", "unit": unit},
            },
            "channels": lines,
        }
        for (sheet, unit, is_timed), lines in alike.items()
    ]


def _extremes(values: Floats) -> Indices:
    """Few enough readings to draw, among which is every spike."""
    stretches = np.array_split(np.arange(len(values)), min(len(values), _STRETCHES))
    ends = [own[find(values[own])] for own in stretches for find in (np.argmin, np.argmax)]
    return np.unique([0, *ends, len(values) - 1])


def _other_names(saved: Excerpt) -> list[tuple[str, str]]:
    """The steps of [channels] and this specimen's own numbers, each with what it stands for."""
    row = saved.corrected_row
    numbers = [key for key in own_columns(saved.definition) if row.quantity(key)]
    return [
        *((symbol(name), formula) for name, formula in saved.settings.channels.items()),
        *((symbol(own_label(key)[0]), f"{key}: {row.text(key)}") for key in numbers),
    ]
