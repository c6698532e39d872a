"""The curve of two arrays that a program gives. Its gauge is checked as a file's is."""

import numpy as np

from pipeline.channels.curve import FileCurves, RawCurve
from pipeline.channels.ending import blank_gauge, count_to_last, goes_on_under_load, stuck_gauge
from pipeline.channels.failures import find_failure
from pipeline.core.arrays import Floats
from pipeline.core.limits import MIN_READINGS
from pipeline.core.notation import counted
from pipeline.core.problems import Refusal, warning
from pipeline.core.recording import Recording
from pipeline.core.units import Unit
from pipeline.ingest.options import ReadOptions

_GAUGE = "The gauge"


def curve_of_arrays(
    deformation: Floats, load: Floats, units: tuple[Unit, Unit], options: ReadOptions
) -> FileCurves:
    """`units` are those of the deformation and the load. Raises Refusal for too few readings."""
    is_kept = np.isfinite(deformation) & np.isfinite(load)
    if is_kept.sum() < MIN_READINGS:
        raise Refusal(f"There are fewer than {MIN_READINGS} readings.", "Give more.")
    problems = []
    if missing := int(np.count_nonzero(~is_kept)):
        problems.append(warning(f"Skipped: {counted(missing, 'missing reading')}.", ""))

    end, failure, remedy = count_to_last(deformation), None, ""
    if options.checks_gauges and (found := find_failure(deformation, load)):
        end, failure = found.last_sound + 1, stuck_gauge(found, _GAUGE, load)
        remedy = "If its readings are right, give gauge_check=False."
    elif goes_on_under_load(load, end):
        failure = blank_gauge(_GAUGE, load, end)
    is_kept[end:] = False
    if failure and is_kept.sum() < MIN_READINGS:
        raise Refusal(failure.text, remedy)
    if options.is_coupon:  # an extensometer is meant to be taken off
        failure = None
    if failure:
        problems.append(warning(failure.text, remedy, f"reading {end}"))

    has_load = np.isfinite(load)
    curve = RawCurve(
        sheet="",
        label="",
        load=load[is_kept],
        deformation=deformation[is_kept],
        load_unit=units[1],
        deformation_unit=units[0],
        load_column="load",
        deformation_column="deformation",
        stated={},
        later_load=load[end:][has_load[end:]],
        load_extremes=(float(load[has_load].min()), float(load[has_load].max())),
        recording=Recording(gauge_failure=failure),
    )
    return FileCurves((curve,), tuple(problems))
