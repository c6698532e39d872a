"""One specimen, as it is saved or as an edit would leave it."""

from functools import partial

from pipeline.core.notation import significant
from pipeline.core.problems import Problem
from pipeline.ingest.labels import own_label
from pipeline.ingest.register.entries import Entry
from pipeline.series.photos import photo_folder, photos_by_specimen
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.columns import formulas_view
from pipeline.web.views.curves import curve_view, standing_view
from pipeline.web.views.directions import directions_view
from pipeline.web.views.problems import problem_view, verdict_view
from pipeline.web.views.saves import record_view, saves_view
from pipeline.workspace.review.attention import listed_specimens, steps_from, unanswered
from pipeline.workspace.review.excerpt import Excerpt
from pipeline.workspace.review.fields import FormField, fields_of, label_of
from pipeline.workspace.review.held import HeldSeries
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.trial import try_edit


def preview(review: Review, asked: requests.Preview) -> View:
    """The specimen with the corrections that are being tried. `faults` say why they will not do."""
    saved = review.excerpt(asked.subject)
    trial = try_edit(review, saved, asked.edit)
    shown, units = trial.excerpt, saved.settings.units
    held = review.holder(asked.series).latest
    photos = photos_by_specimen(shown.inputs.photos, [shown.name, *(held.fits if held else ())])
    test = shown.specimens.tests.get(shown.name)
    measured = shown.measured()
    problems = unanswered(review.workspace, shown.problems, asked.series)
    return {
        "name": shown.name,
        "file": shown.file,
        "sha256": shown.sha256,
        "is_read": shown.is_read,
        "columns": test and [test.curve.load_column, test.curve.deformation_column],
        "directions": directions_view(shown),
        "formulas": formulas_view(shown),
        "peak_as_read": _peak_as_read(shown),
        "values": trial.values,
        "fault": trial.fault and problem_view(trial.fault),
        "faults": {column: problem_view(fault) for column, fault in trial.faults.items()},
        "problems": [problem_view(problem) for problem in problems],
        "verdict": verdict_view(shown.fits, bool(problems)),
        "curves": [curve_view(fit, measured, units) for fit in shown.fits],
        "fields": [_field(field, saved) for field in fields_of(shown)],
        "record": record_view(saved.record, saved.corrections, saved.sha256),
        "saves": saves_view(saved.record, saved.corrections, saved.sha256),
        "photo_folder": photo_folder(shown.name),
        "photos": [photo.name for photo in photos.get(shown.name, ())],
    }


def _peak_as_read(shown: Excerpt) -> str:
    """The peak load in its file's unit, as the person saw it on the machine.

    Empty if the series has that unit too, or if the unit is a scale such as "0.5 kN".
    """
    test = shown.specimens.tests.get(shown.name)
    evidence = shown.fits[0].evidence if shown.fits else None
    if not (test and evidence):
        return ""
    unit = test.curve.load_unit
    if unit.scale != 1 or unit.symbol == shown.settings.units.label(test.curve.kind.load):
        return ""
    return f"{significant(evidence.features.peak_load / unit.factor)} {unit.symbol}"


def _field(field: FormField, saved: Excerpt) -> View:
    units, column = saved.settings.units, field.column
    unit = units.label(field.dimension) if field.dimension else ""
    row = saved.specimens.entries.get(saved.name) or Entry()

    def typed(entry: Entry) -> str:
        """The cell, with its header's unit if the field shows another."""
        header_unit = entry.fields[column].unit_text if column in entry and field.dimension else ""
        return f"{entry.text(column)} {header_unit if header_unit != unit else ''}".strip()

    label, own_unit = own_label(label_of(column))
    return {
        "column": column,
        "label": label,
        "section": field.section,
        "unit": unit or own_unit,
        "help": field.help,
        "automatic": field.automatic,
        "choices": field.choices,
        "suggestions": field.suggestions,
        "in_register": typed(row) if column in row else "",
        "corrected": typed(saved.corrections.over(Entry(), saved.name)),
    }


def group(review: Review, asked: requests.Preview) -> View | None:
    """What only the whole series can tell: the group, and the next specimen. None until it can."""
    shown = try_edit(review, review.excerpt(asked.subject), asked.edit).excerpt
    held = review.held(asked.series, patience=0)
    if held is None:
        return None
    if held.fitted is None:
        stopped = [problem_view(problem) for problem in held.problems]
        return {"curves": [], "problems": stopped, "steps": {}, "is_stopped": True}
    still_open = partial(unanswered, review.workspace, series=asked.series)
    specimens = listed_specimens(held, still_open(held.problems))
    position = next((i for i, one in enumerate(specimens) if one.name == shown.name), None)
    is_passed_over = position is None and held.digests.get(shown.file) == shown.sha256
    standings = [] if is_passed_over else review.standings(held.fitted, shown)
    fits = [one.member.result for one in standings]
    problems = still_open(_among_others(held, shown))
    steps = steps_from(specimens, len(specimens) if position is None else position)
    return {
        "curves": [standing_view(one, shown.settings.units) for one in standings],
        "is_passed_over": is_passed_over,
        "problems": [problem_view(problem) for problem in problems],
        "verdict": verdict_view(fits, bool(problems or still_open(shown.problems))),
        "position": position is not None and position + 1,
        "count": len(specimens),
        "group_names": list(dict.fromkeys(held.fitted.summary.group_of.values())),
        "steps": {k: one and {"file": one.file, "specimen": one.name} for k, one in steps.items()},
    }


def _among_others(held: HeldSeries, shown: Excerpt) -> list[Problem]:
    """Warnings that the file draws only beside the others, such as for being a copy of one."""
    own = [problem for problem in held.problems if shown.file and problem.file == shown.file]
    causes = tuple(problem.cause for problem in shown.problems)
    return [p for p in own if not (p.is_flag or p.is_error or p.cause.startswith(causes))]
