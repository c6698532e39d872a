"""The connections of an MRCURVE input deck."""

from pipeline.core.problems import Problem
from pipeline.core.tables import Table, parameter_columns
from pipeline.core.units import Kind
from pipeline.ingest.register.deck import read_deck
from pipeline.mechanics.mrcurve import MomentRotation, solve_1987
from pipeline.mechanics.published_rules import SEGMENT_LENGTH
from pipeline.mechanics.segments import Stack
from pipeline.studies.moment_rotation.case import solve_converged
from pipeline.studies.moment_rotation.tables import POINT_COLUMNS, point_rows


def solve_deck(content: bytes, method: str) -> tuple[dict[int, MomentRotation], list[Problem]]:
    """The connections that could be solved by one of the study's methods, by their number."""
    connections, problems = read_deck(content)
    solve, solved = solve_1987 if method == "1987" else solve_converged, {}
    for deck in connections:
        length, in_segments = deck.segments * SEGMENT_LENGTH, method != "converged"
        stack = Stack(length, deck.tension.load, deck.compression.load, in_segments)
        try:
            solved[deck.number] = solve(stack, deck.max_rotation)
        except (ValueError, ArithmeticError) as error:
            cause = f"No solution was found: {error}."
            problems.append(Problem(cause, "Check this connection's values.", deck.location))
    return solved, problems


def deck_record(result: MomentRotation) -> dict[str, object]:
    """The Richard parameters, and a list for each column of the points."""
    points = {column.key: getattr(result, column.key).tolist() for column in POINT_COLUMNS}
    return {**result.curve.parameters(), **points}


def deck_tables(result: MomentRotation) -> tuple[Table, Table]:
    """The Richard parameters, and the points."""
    return (
        Table("", "", parameter_columns("exact", Kind.MOMENT), [result.curve.parameters()]),
        Table("", "", POINT_COLUMNS, point_rows(result)),
    )
