"""The order of the steps of measuring: record, origin, envelope, values, checks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pipeline.core.specimen import Specimen
from pipeline.core.units import Units
from pipeline.measure import overruling
from pipeline.measure.curves import Curve, Method
from pipeline.measure.cycles import Cyclic, measure_cycles
from pipeline.measure.directions import SIGNS, Loading, decide_directions, is_listed_backbone
from pipeline.measure.gauge import rejoin_reset_gauge
from pipeline.measure.instruments import jump_flags
from pipeline.measure.load_zero import with_load_zeroed
from pipeline.measure.options import Directions, PrepareOptions
from pipeline.measure.orientation import in_order_of_test, without_idle_readings
from pipeline.measure.origin import is_centred_on_zero, unloaded_origin
from pipeline.measure.readings import Readings
from pipeline.measure.record import Record
from pipeline.measure.sides import Side, cyclic_side, listed_sides, monotonic_side
from pipeline.measure.turning import Path, sense
from pipeline.measure.wrong_readings import without_wrong_readings
from pipeline.measure.yielding import DEFAULT_YIELD_RULE, YieldRule

_MAIN = "Only the direction in which the test travelled farther is measured."


@dataclass(frozen=True)
class MeasuredTest:
    """One test, with one of its `curves` for each row of the tables.

    `record` has every reading on the axes of the first curve, with the sound ones in use, and
    `path` has those and their turning points. `options` include the specimen's own switches.
    `sides` are the tested directions, by name. A cyclic test has the `directions` that were
    applied, and its travel back as a `return_share` of its travel out.
    """

    record: Record
    path: Path
    options: PrepareOptions
    sides: Mapping[str, Side]
    curves: tuple[Curve, ...]
    cyclic: Cyclic | None = None
    directions: Directions | None = None
    return_share: float | None = None


def measure_test(
    readings: Readings,
    specimen: Specimen,
    options: PrepareOptions,
    units: Units,
    yield_rule: YieldRule = DEFAULT_YIELD_RULE,
    diameter: float | None = None,
) -> MeasuredTest:
    """Measure one test. Raises Refusal if no curve is left.

    The specimen's own switches and origins overrule `options` and every rule.
    """
    record = Record.of(readings, units)
    record, options = overruling.with_given_switches(record, options, specimen.overrides)
    record = _sound_record(record, specimen, options)
    path = Path.of(*record.kept(), record.noise)
    if options.cyclic and is_listed_backbone(path):
        test = MeasuredTest(record, path, options, listed_sides(record, path, specimen), ())
        test = replace(test, directions=options.directions or "each")
    else:
        test = _from_origin(record, path, specimen, options)
    is_cyclic = test.cyclic is not None
    method = Method(test.record, options, is_cyclic, specimen.compliance, yield_rule, diameter)
    return replace(test, curves=tuple(method.curve(*row) for row in _rows(test).items()))


def _sound_record(record: Record, specimen: Specimen, options: PrepareOptions) -> Record:
    """The test's sound readings in order, with a true zero of load and a gauge that counts up."""
    given = specimen.overrides
    record = overruling.with_given_origins(overruling.without_omitted_rows(record, given), given)
    record = without_idle_readings(record)
    if options.sign:
        record = in_order_of_test(record)
        record = record.mirrored(deformation=sense(*record.kept()))
    if options.spikes:
        record = rejoin_reset_gauge(without_wrong_readings(record))
    if options.zero and given.load_origin is None:
        record = with_load_zeroed(record, options.first_load)
    return record


def _from_origin(
    record: Record, path: Path, specimen: Specimen, options: PrepareOptions
) -> MeasuredTest:
    """A test with its origin, its tested directions and its cycles, as yet with no values."""
    finds_origin = options.zero and specimen.overrides.deformation_origin is None
    origin, reason = unloaded_origin(path) if finds_origin else (0.0, "")
    loading = Loading.of(replace(path, deformation=path.deformation - origin))
    is_cyclic = options.cyclic and loading.is_cyclic
    is_reversed = options.cyclic and loading.is_reversed
    if origin and not (is_reversed and is_centred_on_zero(path, origin)):
        record = record.measured_from(origin, reason)
    directions = options.directions or decide_directions([loading.return_share])
    sign = 1 if is_reversed and directions != "main" else loading.main
    record = record.mirrored(sign, sign).noting_signs()
    path = replace(path.mirrored(sign), deformation=record.kept()[0])
    if is_reversed:
        record = record.noting(_MAIN) if directions == "main" else record
        record = overruling.without_compliance(record, specimen.compliance)
        path = replace(path, deformation=record.kept()[0])
        sides = {
            name: cyclic_side(record, path, way, specimen.overrides) for name, way in SIGNS.items()
        }
    else:
        record, side = monotonic_side(record, path, specimen, options, is_cyclic)
        path, sides = replace(path, deformation=record.kept()[0]), {"positive": side}
    if not is_cyclic:
        return MeasuredTest(record, path, options, sides, ())
    envelopes = {name: side.envelope for name, side in sides.items()}
    cyclic = measure_cycles(path, record.rows[record.used], envelopes)
    flags = [*(jump_flags(record) if options.spikes else ()), *cyclic.flags]
    record = replace(record, flags=(*record.flags, *flags))
    return MeasuredTest(record, path, options, sides, (), cyclic, directions, loading.return_share)


def _rows(test: MeasuredTest) -> Mapping[str, list[Side]]:
    """For each row of the tables, the name of its direction and the sides that it is made of."""
    sides = list(test.sides.values())
    if len(sides) == 1 or test.directions == "average":
        return {"": sides}
    if test.directions == "main":
        return {"": sides[:1] if test.cyclic else [max(sides, key=lambda side: side.reach)]}
    each = {name: [side] for name, side in test.sides.items() if not side.is_empty}
    return each or {"": sides}  # which is then refused
