"""The moment-rotation tables: the connections, and their computed points."""

from collections.abc import Sequence

import numpy as np

from pipeline.core.tables import Column, Row, Table, parameter_columns
from pipeline.core.units import Dimension, Kind
from pipeline.mechanics.mrcurve import MomentRotation
from pipeline.studies.moment_rotation.case import Case
from pipeline.studies.shared.connection import (
    ANGLE_COLUMN,
    BASIS_COLUMN,
    CASE_COLUMN,
    LENGTH_COLUMN,
)
from pipeline.studies.shared.study import REMARKS, WARNING, causes

MOMENT, ROTATION, LENGTH = Dimension.MOMENT, Dimension.ROTATION, Dimension.LENGTH
_CONNECTIONS = [
    CASE_COLUMN,
    ANGLE_COLUMN,
    LENGTH_COLUMN,
    *parameter_columns("plain", Kind.MOMENT),
    BASIS_COLUMN,
    Column("max_rotation", "To rotation", ROTATION, "exact", meaning="Where the curve ends."),
    Column("max_moment", "Moment at the end", MOMENT, meaning="The moment at that rotation."),
    Column("top_stretch", "Top stretch", LENGTH, meaning="The top spring's deformation there."),
    Column(
        "fit_error",
        "Largest miss of the curve",
        MOMENT,
        meaning="The most by which the Richard curve misses a computed moment.",
    ),
    Column(
        "method", "Method", meaning="Converged on thin strips, on 3 in segments, or as in 1987."
    ),
    Column("tension", "Tension curve", meaning="Where the tension spring came from."),
    Column("compression", "Compression curve", meaning="Where the compression spring came from."),
    WARNING,
    Column(
        "max_moment_half_compression",
        "With half the compression",
        MOMENT,
        meaning="The last moment if the published compression spring is halved.",
    ),
    REMARKS,
]
POINT_COLUMNS = [
    Column("theta", "Rotation", ROTATION, meaning="The connection's rotation."),
    Column("moment", "Moment", MOMENT, meaning="The moment at which the springs balance."),
    Column("rotation_point", "Rotation point", LENGTH, meaning="Its height above the bottom."),
]


def _row(case: Case) -> Row:
    connection = case.connection
    return {
        "case": case.name,
        "angle": case.angle,
        "length": connection.length,
        **case.result.curve.parameters(),
        "basis": connection.basis,
        "max_rotation": case.max_rotation,
        "max_moment": case.max_moment,
        "top_stretch": connection.stack().end_deformations(case.max_rotation)[0],
        "fit_error": case.fit_error,
        "method": case.method,
        "tension": connection.tension.source,
        "compression": connection.compression.source,
        "warning": causes(case.warnings),
        "max_moment_half_compression": case.halved[-1] * case.max_moment if case.halved else None,
        "remarks": " ".join(connection.remarks),
    }


def connections_table(cases: Sequence[Case]) -> Table:
    """A row for each connection."""
    return Table("moment-rotation", "Moment-rotation", _CONNECTIONS, [_row(case) for case in cases])


def point_rows(result: MomentRotation) -> list[Row]:
    """A row of POINT_COLUMNS for each computed point."""
    keys = [column.key for column in POINT_COLUMNS]
    values = np.column_stack([result.theta, result.moment, result.rotation_point]).tolist()
    return [dict(zip(keys, row, strict=True)) for row in values]


def points_table(cases: Sequence[Case]) -> Table:
    """The computed points of every connection."""
    rows = [{"case": case.name, **row} for case in cases for row in point_rows(case.result)]
    columns = [CASE_COLUMN, *POINT_COLUMNS]
    return Table("moment-rotation-points", "Moment-rotation points", columns, rows)
