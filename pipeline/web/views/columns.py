"""A file's cells, for choosing its columns and units."""

from dataclasses import asdict, replace

from pipeline.core.problems import Refusal
from pipeline.core.recording import FORMULAS
from pipeline.ingest.preview import preview as first_rows
from pipeline.series.choices import own_choice
from pipeline.series.options import read_options
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.problems import problem_view
from pipeline.web.views.saves import record_view, saves_view
from pipeline.workspace.review.excerpt import Excerpt
from pipeline.workspace.review.saving import reach_of
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.trial import try_edit

_UNITS = {
    "load": ("N", "kN", "lbf", "kip", "kgf", "tf", "N-m", "kN-m", "kN-mm", "kip-in", "kip-ft"),
    "deformation": ("mm", "cm", "m", "µm", "in", "0.001 in", "rad", "mrad", "deg"),
}


def cells(review: Review, asked: requests.Preview) -> View:
    """A file's first rows, with why it was refused and the columns that were chosen for it."""
    saved = review.excerpt(asked.subject)
    source = saved.inputs.sources.get(saved.file)
    sheets = first_rows(source.read(), read_options(saved.settings)) if source else []
    return choice_view(saved) | {
        "sheets": [asdict(sheet) for sheet in sheets],
        "problems": [problem_view(problem) for problem in saved.problems],
        "is_set_aside": "exclude" in saved.corrections.of(saved.file),
        "units": _UNITS,
        "record": record_view(saved.record, saved.corrections, saved.sha256),
    }


def choice_view(saved: Excerpt) -> View:
    """The tests of a file, and how it was chosen to be read: as a whole, and for one of them."""
    return {
        "is_read": saved.is_read,
        "name": saved.name,
        "names": saved.names,
        "hints": saved.corrections.hints(saved.file, [saved.name]),
        "own_hints": own_choice(saved.corrections, saved.name, saved.file),
        "saves": saves_view(saved.record, saved.corrections, saved.sha256),
    }


def formulas_view(excerpt: Excerpt) -> View:
    """The formulas that hold: those stated, or else rcfit's own choice of channels."""
    test, row = excerpt.specimens.tests.get(excerpt.name), excerpt.corrected_row
    if test:
        return {name: getattr(test.curve.recording, name) for name in FORMULAS}
    return {name: row.text(name) or getattr(excerpt.settings, name) or "" for name in FORMULAS}


def reach(review: Review, asked: requests.Preview) -> View:
    """The other files that a choice would mend or change, if it were saved for the series."""
    trial = try_edit(review, review.excerpt(asked.subject), replace(asked.edit, scope="file"))
    if trial.fault:
        raise Refusal.of(trial.fault)
    return asdict(reach_of(review, trial))
