"""The order of the steps of preparation."""

from pipeline.core.specimen import Specimen
from pipeline.core.units import Units
from pipeline.fit.prepare import overruling
from pipeline.fit.prepare.cyclic_steps import as_cyclic
from pipeline.fit.prepare.draft import Draft
from pipeline.fit.prepare.gauge_reset import rejoin_reset_gauge
from pipeline.fit.prepare.loops import drop_loops
from pipeline.fit.prepare.prepared import Prepared, finish
from pipeline.fit.prepare.signs import in_order_of_test, make_positive, out_of_third_quadrant
from pipeline.fit.prepare.two_sided import split_two_sided
from pipeline.fit.prepare.wrong_readings import drop_spikes, drop_wrong_readings
from pipeline.fit.prepare.zeroing import from_origin, watching_peak
from pipeline.measure.options import PrepareOptions
from pipeline.measure.readings import Readings


def prepare(
    readings: Readings, specimen: Specimen, options: PrepareOptions, units: Units
) -> list[Prepared]:
    """One curve, or one for each direction. Raises Refusal if no curve is left.

    The specimen's own switches and origins overrule `options` and every guess.
    """
    draft = Draft.of(readings, units, specimen.overrides)
    draft, options = overruling.with_given_switches(draft, options)
    draft = overruling.with_given_origins(overruling.without_omitted_rows(draft))
    if options.cyclic and (curves := as_cyclic(draft, specimen, options)):
        return curves
    if options.spikes:
        draft = drop_spikes(draft)
    if options.cyclic and (sides := split_two_sided(draft)):
        if options.spikes:
            sides = {name: drop_wrong_readings(side) for name, side in sides.items()}
        return [finish(side, specimen, options, name) for name, side in sides.items()]
    draft = make_positive(in_order_of_test(draft)) if options.sign else out_of_third_quadrant(draft)
    if options.spikes:
        draft = drop_wrong_readings(rejoin_reset_gauge(draft))
    if options.loops:
        draft = watching_peak(draft, drop_loops(draft), "set loops to no")
    return [finish(from_origin(draft, options), specimen, options)]
