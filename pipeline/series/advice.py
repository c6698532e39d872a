"""Warnings about how a series is described: its geometry, its groups and what it asks for."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from pipeline.aggregate.grouping import grouping_columns
from pipeline.aggregate.prediction import FEWEST_CONFIGURATIONS
from pipeline.aggregate.regression import reasons_for_no_line
from pipeline.aggregate.replicate_columns import propose_columns
from pipeline.aggregate.summary import AggregateOptions, Summary
from pipeline.connections import (
    OWN_CONNECTION,
    STANDARD_COLUMNS,
    column_of,
    connection_of,
    contradicted_sizes,
    own_keys,
)
from pipeline.connections.equations import work_out
from pipeline.core.notation import counted, listed, significant
from pipeline.core.problems import Problem, warning
from pipeline.core.specimen import Specimen
from pipeline.fit.stage import SpecimenFit
from pipeline.series.inputs import SETTINGS
from pipeline.series.register_advice import MOST_NAMED, register_advice


def advice(summary: Summary, options: AggregateOptions, register: str) -> list[Problem]:
    """One problem for each cause. `register` is the name of the register's file, if any."""
    fits = [fit for fit in summary.fits if not fit.specimen.exclude]
    specimens = list({fit.specimen.name: fit.specimen for fit in fits}.values())
    of_register = [*register_advice(specimens, fits, options.group_by), *_doubtful_cells(fits)]
    of_settings = [
        *_proposal(fits, options.group_by),
        *_unanswered(summary, options, specimens),
        *_equation_faults(summary, options, specimens),
    ]
    return [
        *(problem.within(file=register) for problem in of_register),
        *(problem.within(file=SETTINGS) for problem in of_settings),
    ]


def _doubtful_cells(fits: Sequence[SpecimenFit]) -> Iterator[Problem]:
    contradicted: dict[str, list[str]] = defaultdict(list)
    for fit in fits:
        for key in contradicted_sizes(fit.specimen.geometry):
            contradicted[key].append(fit.name)
    for key, whose in contradicted.items():
        cause = f"The {key} of {listed(whose, most=MOST_NAMED)} is not what the other sizes give."
        yield warning(cause, "Correct it, or leave it empty. Trends take it as it is typed.")
    if names := [fit.name for fit in fits if not fit.evidence and fit.specimen.tests is None]:
        cause = f"tests is not a whole number for {listed(names, most=MOST_NAMED)}."
        yield warning(cause, "Say how many tests the row stands for. It is counted as one.")


def _proposal(fits: Sequence[SpecimenFit], group_by: Sequence[str]) -> Iterator[Problem]:
    alone = {
        fit.specimen.name: fit.specimen
        for fit in fits
        if connection_of(fit.specimen) is OWN_CONNECTION and grouping_columns(fit, group_by) is None
    }
    specimens = list(alone.values())
    keys, groups = propose_columns(specimens) if len(alone) > 1 and not group_by else ([], 0)
    if keys:
        names = json.dumps([column_of(specimens, key).name for key in keys], ensure_ascii=False)
        cause = f"No group_by is set, so each of {len(alone):,} specimens stands alone."
        remedy = f"If like specimens are replicates, add group_by = {names}: "
        yield warning(cause, f"{remedy}that makes {counted(groups, 'group')}.")


def _unanswered(
    summary: Summary, options: AggregateOptions, specimens: Sequence[Specimen]
) -> Iterator[Problem]:
    """Regressions that were asked for, and predictors, that gave nothing."""
    present = set(own_keys(specimens))
    for request in options.regressions if summary.groups else ():
        # A column that the register lacks altogether is warned of where the settings are read.
        is_known = request.against in {*present, *STANDARD_COLUMNS, "connection", "loading"}
        reasons = reasons_for_no_line(summary.groups, request) if request.is_asked else {}
        for reason, names in reasons.items() if is_known else ():
            cause = f'No line of {listed(names, "or")} could be drawn against "{request.against}"'
            remedy = "Add such tests, or name other columns in against and for_each."
            yield warning(f"{cause}: {reason}.", remedy)
    is_asked = options.predictors and set(options.predictors) <= present | set(STANDARD_COLUMNS)
    if is_asked and specimens and not any(p.variables for p in summary.predictors):
        remedy = f"It needs tests of {FEWEST_CONFIGURATIONS} configurations that have them all."
        yield warning(f"Nothing can be predicted from {listed(options.predictors)}.", remedy)


def _equation_faults(
    summary: Summary, options: AggregateOptions, specimens: Sequence[Specimen]
) -> Iterator[Problem]:
    lacking: dict[tuple[str, tuple[str, ...]], list[str]] = defaultdict(list)
    for equation in options.equations:
        for specimen in specimens if equation.is_new_column else ():
            if equation.predicts not in specimen.measurements:
                worked = work_out(equation, specimen)
                if worked.applies:
                    lacking[equation.name, worked.missing].append(specimen.name)
    for comparison in (*summary.equations, *summary.unusable_equations):
        for name, missing in comparison.lacking.items():
            lacking[comparison.equation.name, missing].append(name)
    for (title, missing), names in lacking.items():
        whom = listed(names, most=MOST_NAMED)
        cause = f"It has no result for {whom}, for lack of {listed(missing)}."
        yield warning(cause, "Correct that in the register.", f'equation "{title}"')
    for comparison in summary.unusable_equations:
        place = f'equation "{comparison.equation.name}"'
        if comparison.results:
            times = significant(comparison.ratios.mean)
            cause = f"Its result is of an absurd size: the tests give {times} times as much."
            yield Problem(cause, "Give each of its numbers its unit, as in 450 MPa.", place)
        elif comparison.outside:
            yield warning("No test lies within its limits.", "Check applies_to.", place)
        elif not comparison.lacking:
            cause = f"No test has a {comparison.equation.predicts} to compare it with."
            yield warning(cause, "Add tests with readings, or remove the equation.", place)
