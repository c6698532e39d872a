"""Options that several commands share. A table's columns become options of the same name."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from pipeline.core.problems import Refusal
from pipeline.core.specimen import PARAMETERS
from pipeline.core.units import Units

Columns: TypeAlias = dict[str, str]
Command: TypeAlias = Callable[..., None]
WorkspaceArgument = Annotated[Path, typer.Argument(help="The folder that holds raw_data.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
SeriesOption = Annotated[str | None, typer.Option(help="The series whose tests are used.")]
SeriesUnits = Annotated[
    Units | None,
    typer.Option(help="Of the output, and of sizes without a unit. The series' own by default."),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", help='Any register column, as in "t1=1.1 mm". Repeat it for each.'),
]


class Loss(StrEnum):
    """What a fit minimises."""

    squared = "squared"
    huber = "huber"
    cauchy = "cauchy"


HINTS = {
    "load_column": "Its name, or its number from 1.",
    "deformation_column": "Its name, or its number from 1.",
    "load_unit": "Such as kip, kN or kip-in.",
    "deformation_unit": "Such as in, mm or rad.",
    "load_formula": 'Such as "Cell_1 + Cell_2".',
    "deformation_formula": 'Such as "LVDT_2 - mean(LVDT_1, LVDT_3)".',
    "second_file": "Another file of the same test, in the same folder.",
    "time_offset": "The seconds to add to the second file's clock.",
    "decimal": 'The decimal mark, "." or ",".',
}
ANGLES = {
    "connection": "bolted, welded, lap, or a word of your own.",
    "angle": "Such as L4x3-1/2x1/4.",
    "angle_thickness": 'Such as 3/8 or "9.5 mm".',
    "gage": "Of bolted angles: from the heel to the bolt line.",
    "leg": "Of welded angles: the outstanding leg.",
    "length": "Of the angles.",
    "plate_thickness": "Of the plate between the angles.",
}
SIZE = ANGLES | {
    "k": "Of welded angles: the fillet dimension.",
    "angles": "How many.",
    "E": "The modulus of elasticity.",
}
REGISTER = {
    "specimen": "The name in the output.",
    "sheet": "The sheet or curve, where the file has several.",
    **HINTS,
    "loading": "tension, compression or shear.",
    **SIZE,
    "bolt_diameter": "Such as 3/4.",
    **{name: f"Fix {name} at this value." for name in PARAMETERS},
    "K": 'Fix K at this value, or fit it with "free".',
    **{
        f"{name}_{end}": f"The {word} bound on {name}."
        for name in PARAMETERS
        for end, word in (("min", "lower"), ("max", "upper"))
    },
    "max_deformation": "Readings beyond this are not fitted.",
    "compliance": "The machine's deformation per unit of load.",
    "exclude": "yes or no, as in the register.",
    "notes": "Carried into the output.",
}


def with_set(columns: Columns, pairs: Sequence[str] | None) -> Columns:
    """`columns`, and those of each --set. Raises Refusal for a malformed or repeated one."""
    given = dict(columns)
    for pair in pairs or ():
        name, _, value = (part.strip() for part in pair.partition("="))
        if not (name and value):
            raise Refusal(f'--set cannot be "{pair}".', 'Write it like --set "t1=1.1 mm".')
        if name in given:
            raise Refusal(f"{name} is given twice.", "Give it once.")
        given[name] = value
    return given


def with_columns(columns: Mapping[str, str]) -> Callable[[Command], Command]:
    """Adds an option for each column. The command gets those that were given as `columns`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def wrapper(**given: Any) -> None:
            values = {name: given.pop(name) for name in columns}
            command(columns={k: v for k, v in values.items() if v is not None}, **given)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "columns"]
        added = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=typer.Option(
                    None, "--" + name.replace("_", "-"), help=text, metavar="TEXT"
                ),
                annotation=str | None,
            )
            for name, text in columns.items()
        ]
        wrapper.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        wrapper.__annotations__ = {p.name: p.annotation for p in (*own, *added)}
        return wrapper

    return decorate
