"""A person's edit of a specimen, tried on what is stored now. A preview and a save share it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from pipeline.aggregate.grouping import form_cohorts
from pipeline.core.problems import Problem
from pipeline.ingest.register.specimens import COLUMNS_FOR, READING_COLUMNS
from pipeline.series.analysis import Fitted
from pipeline.series.choices import THIS_TEST
from pipeline.workspace.review.excerpt import Excerpt
from pipeline.workspace.review.fields import own_fields, under_known_columns, with_units
from pipeline.workspace.review.session import Review
from pipeline.workspace.store.corrections import Change

Scope: TypeAlias = Literal["test", "file"]
NO_FIELD = ""  # the key of a fault that belongs to no one field


@dataclass(frozen=True)
class Edit:
    """The `values` that a person changed, by register column, and those that they had `seen`.

    `scope` says whom a choice of columns is for, in a file of several tests.
    """

    values: Mapping[str, str]
    seen: Mapping[str, str] = field(default_factory=dict)
    scope: Scope = "test"


@dataclass(frozen=True)
class Trial:
    """The specimen as it would be, if `values` were saved under the name `owner`.

    `faults` holds each reason not to save them, by the column that is at fault.
    """

    excerpt: Excerpt
    owner: str
    values: Mapping[str, str]
    faults: Mapping[str, Problem]

    @property
    def fault(self) -> Problem | None:
        """The first of the faults."""
        return next(iter(self.faults.values()), None)


def try_edit(review: Review, saved: Excerpt, edit: Edit) -> Trial:
    """Nothing is written. Raises Refusal for a fault of the whole series."""
    values = with_units(under_known_columns(edit.values, saved), saved)
    record = saved.corrections
    is_choice = any(values.get(column) for column in READING_COLUMNS)
    is_for_file = edit.scope == "file" and bool(values.keys() & set(READING_COLUMNS))
    if is_choice and not is_for_file and len(saved.names) > 1:
        values[COLUMNS_FOR] = THIS_TEST
    owner = saved.file if is_for_file and len(saved.names) > 1 else saved.name
    shown = review.preview(saved, Change(owner, values, seen=edit.seen).after(record).values, owner)
    values = with_units(values, shown)  # a new connection brings fields of its own
    if is_for_file:  # a file that was refused shows only now what it holds
        owner = shown.file if owner == saved.file or len(shown.names) > 1 else shown.name
    is_pairing = not saved.fits and values.keys() <= {"second_file", "time_offset"}
    if is_pairing or not any(values.values()):
        # An undo is always allowed. Two files may need formulas too before they give a curve.
        return Trial(shown, owner, values, {})
    held = review.holder(saved.inputs.name).latest
    faults = _faults_of_cells(review, saved, shown, values) or _lost_tests(saved, shown)
    faults |= _faults_of_own_columns(shown, values)
    if held and held.fitted and values.get("group") and not faults:
        faults |= _kept_out_of_group(held.fitted, shown, values["group"])
    return Trial(shown, owner, values, faults)


def _faults_of_cells(
    review: Review, saved: Excerpt, shown: Excerpt, values: Mapping[str, str]
) -> dict[str, Problem]:
    """A fit stops at the first bad cell, so the other cells are tried again without that one."""
    if shown.fits:
        unread = shown.fits[0].specimen.overrides.unread
        return {column: unread[column] for column in values if column in unread}
    nothing = Problem("This leaves no curve.", "Choose other values.")
    problem = next((problem for problem in shown.problems if problem.is_error), nothing)
    column = _column_at_fault(problem, shown, values)
    rest = {name: value for name, value in values.items() if name != column}
    if column == NO_FIELD or not (rest and saved.fits):
        return {column: problem}
    return {column: problem} | _faults_of_cells(review, saved, review.preview(saved, rest), rest)


def _column_at_fault(problem: Problem, shown: Excerpt, values: Mapping[str, str]) -> str:
    """The one whose cell the problem points at, or else the only one that was changed or named."""
    if problem.file == shown.corrections.file:
        for row in shown.record:
            if problem.location == row.place and row.column in values:
                return row.column
    if problem.location in values:  # a formula
        return problem.location
    named = [name for name in values if re.search(rf"\b{re.escape(name)}\b", problem.cause)]
    suspects = named or list(values)
    return suspects[0] if len(suspects) == 1 else NO_FIELD


def _lost_tests(saved: Excerpt, shown: Excerpt) -> dict[str, Problem]:
    had, left = len(saved.names), len(shown.names)
    if left >= had:
        return {}
    cause = f"That would leave {left} of the {had} tests in this file."
    return {NO_FIELD: Problem(cause, "Choose for one test at a time, and give each its own.")}


def _faults_of_own_columns(shown: Excerpt, values: Mapping[str, str]) -> dict[str, Problem]:
    faults = {own.key: own.fault(values.get(own.key, "")) for own in own_fields(shown)}
    return {column: fault for column, fault in faults.items() if fault}


def _kept_out_of_group(series: Fitted, shown: Excerpt, name: str) -> dict[str, Problem]:
    """A fault if the specimen names an existing group that it would not join."""
    others = [fit for fit in series.summary.fits if fit.specimen.name != shown.name]
    members = {fit.name for fit in others if series.summary.group_of[fit.name] == name}
    if not members:
        return {}
    options, units = series.options, series.settings.units
    cohorts = form_cohorts([*others, *shown.fits], options.group_by, options.segment_length, units)
    for cohort in cohorts:
        fits = [member.result for member in cohort.members]
        if any(fit.name in members for fit in fits) and any(
            fit.specimen.name == shown.name for fit in fits
        ):
            return {}
    cause = "That group has another connection, way of loading, direction or kind of curve."
    return {"group": Problem(cause, "Correct those first, or give a new group's name.")}
