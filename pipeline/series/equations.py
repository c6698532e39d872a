"""The [[equation]] settings, checked against a series' columns before anything is fitted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pipeline.aggregate.responses import RESPONSES
from pipeline.connections.equations import (
    SENSIBLE_SIZES,
    WORD_COLUMNS,
    UserEquation,
    find_column,
    is_of,
    new_column,
    powers_of,
    symbol,
    with_equations,
    work_out,
)
from pipeline.connections.scope import WordLimit, parse_limits
from pipeline.core.arithmetic import BadFormula, Powers, noun, parse
from pipeline.core.problems import Refusal, nearest, suggestion
from pipeline.core.quantities import Quantity
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import PARAMETERS, Specimen
from pipeline.core.units import Kind
from pipeline.ingest.register import specimens as register
from pipeline.procedures import PROCEDURES
from pipeline.series.inputs import SETTINGS
from pipeline.series.settings import Settings

_MISSPELT = 0.85  # how like "peak_load" a new column's name may be
_UNITS = "Give a number its unit, as in 450 MPa, and a column its unit in the header."


def targets(settings: Settings) -> Mapping[str, Quantity]:
    """What an equation can predict: a parameter, a measured value or one of the procedure's."""
    procedure = PROCEDURES.get(settings.procedure.standard)
    return {**RESPONSES, **{own.key: own for own in (procedure.quantities if procedure else ())}}


def user_equations(settings: Settings) -> tuple[UserEquation, ...]:
    """The series' equations. One that predicts no parameter or measured value makes a column."""
    return tuple(
        UserEquation(
            given.title,
            given.predicts,
            given.formula,
            is_new_column=given.predicts not in targets(settings),
            applies_to=given.applies_to,
        )
        for given in settings.equation
    )


def check_equations(
    equations: Sequence[UserEquation],
    columns: Mapping[str, RegisterColumn],
    specimens: Sequence[Specimen],
    known_targets: Mapping[str, Quantity] = RESPONSES,
) -> dict[str, RegisterColumn]:
    """`columns` with those that the equations add. Raises Refusal for the first that is wrong.

    `specimens` are the register's, on which each equation must give a result of a sensible size.
    """
    known = dict(columns)
    _check_distinct(equations)
    in_order = sorted(equations, key=lambda equation: not equation.is_new_column)
    for equation in in_order:
        _check_limits(equation, known)
        powers = _powers(equation, equation.formula, known)
        if equation.is_new_column:
            known[equation.predicts] = _new_column(equation, powers, known)
        else:
            _check_target(equation, powers, known_targets[equation.predicts])
    extended = [with_equations(specimen, Kind.FORCE, equations) for specimen in specimens]
    for equation in in_order:
        _check_size(equation, extended)
    return known


def _refusal(equation: UserEquation, cause: str, remedy: str) -> Refusal:
    return Refusal(cause, remedy, f'equation "{equation.name}"', SETTINGS)


def _check_distinct(equations: Sequence[UserEquation]) -> None:
    for i, equation in enumerate(equations):
        if equation.predicts == "K" and any(other.predicts == "K" for other in equations[:i]):
            raise _refusal(equation, "Another equation already fixes K.", "Keep one of them.")
        if any(other.name == equation.name for other in equations[:i]):
            raise _refusal(equation, "Two equations have this name.", "Give each its own name.")


def _check_limits(equation: UserEquation, columns: Mapping[str, RegisterColumn]) -> None:
    try:
        limits = parse_limits(equation.applies_to)
    except BadFormula as fault:
        remedy = """Write applies_to like 't2 / t1 <= 1 and failure_mode = "tilting"'."""
        raise _refusal(equation, str(fault), remedy) from None
    names = [*WORD_COLUMNS, *map(symbol, columns.values())]
    for limit in limits:
        if not isinstance(limit, WordLimit):
            if limit.left in WORD_COLUMNS:
                remedy = f"""Put them in quotes: applies_to = '{limit.left} = "{limit.right}"'."""
                raise _refusal(equation, f"{limit.left} holds words.", remedy)
            left, right = (_powers(equation, text, columns) for text in (limit.left, limit.right))
            if left != right:
                cause = f"applies_to compares {noun(left)} with {noun(right)}."
                raise _refusal(equation, cause, _UNITS)
        elif limit.column not in names:
            cause = f'"{limit.column}" is not a column of this register.'
            raise _refusal(equation, cause, suggestion(limit.column, names))


def _powers(equation: UserEquation, text: str, columns: Mapping[str, RegisterColumn]) -> Powers:
    """The dimension of the result of the equation's formula, or of one side of a limit."""
    try:
        formula = parse(text)
    except BadFormula as fault:
        remedy = "A formula has register columns, numbers, brackets, + - * / ^ and such as sqrt."
        raise _refusal(equation, str(fault), remedy) from None
    powers = {}
    for name in formula.names:
        column = find_column(name, columns.values())
        if column is None:
            remedy = suggestion(name, map(symbol, columns.values()))
            raise _refusal(equation, f'"{name}" is not a column of this register.', remedy)
        powers[name] = powers_of(column)
    try:
        return formula.powers(powers)
    except BadFormula as fault:
        raise _refusal(equation, f"The dimensions do not agree: {fault}", _UNITS) from None


def _new_column(
    equation: UserEquation, powers: Powers, columns: Mapping[str, RegisterColumn]
) -> RegisterColumn:
    name = equation.predicts
    if name in register.COLUMNS or any(name in (key, c.name) for key, c in columns.items()):
        remedy = 'Predict "K", "peak_load" or a column with a new name.'
        raise _refusal(equation, f'"{name}" is a column already.', remedy)
    near = nearest(name, RESPONSES, cutoff=_MISSPELT)
    if not name.isidentifier() or (near and near not in PARAMETERS):
        remedy = f'Was "{near}" meant?' if near else "Use letters, digits and _ only."
        raise _refusal(equation, f'"{name}" cannot be the name of a new column.', remedy)
    column = new_column(name, powers)
    if column is None:
        raise _refusal(equation, f"It gives {noun(powers)}, which has no unit here.", _UNITS)
    return column


def _check_target(equation: UserEquation, powers: Powers, quantity: Quantity) -> None:
    target = equation.predicts
    if target in PARAMETERS and target != "K":
        remedy = 'Predict "K", a measured value such as "peak_load", or a new column.'
        raise _refusal(equation, f"An equation cannot give {target}.", remedy)
    dimensions = [quantity.dimension_in(kind) for kind in Kind]
    if not any(is_of(powers, dimension) for dimension in dimensions):
        cause = f"It gives {noun(powers)}, and {target} is {noun(dimensions[0].powers)}."
        raise _refusal(equation, cause, _UNITS)


def _check_size(equation: UserEquation, specimens: Sequence[Specimen]) -> None:
    """One odd specimen is only warned of. An equation that suits none of them is wrong."""
    names = set(parse(equation.formula).names)
    unlimited = replace(equation, applies_to="")
    results = [work_out(unlimited, specimen) for specimen in specimens or [Specimen("")]]
    values = [worked.value for worked in results if not names & set(worked.missing)]
    least, most = SENSIBLE_SIZES
    if equation.is_new_column:
        is_sound = any(value is not None and abs(value) < most / least for value in values)
    else:
        is_sound = any(value is not None and least <= value <= most for value in values)
    if values and not is_sound:
        cause = "Its result is undefined, not above zero, or of an absurd size for every specimen."
        raise _refusal(equation, cause, "Check its numbers and its exponents.")
