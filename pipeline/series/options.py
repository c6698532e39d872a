"""Settings, as the options of each stage."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from pipeline.aggregate.contrasts import GROUP
from pipeline.aggregate.prediction.variables import MOST_PREDICTORS
from pipeline.aggregate.regression import Regression
from pipeline.aggregate.summary import AggregateOptions
from pipeline.connections import STANDARD_COLUMNS, USUAL_REGRESSION, column_of, connection_of
from pipeline.core.problems import Problem, Refusal, nearest, suggestion, warning
from pipeline.core.recording import FORMULAS
from pipeline.core.register_column import RegisterColumn
from pipeline.core.specimen import Specimen
from pipeline.core.units import Dimension, Units
from pipeline.ingest.fields import match_name
from pipeline.ingest.options import HINTS, ReadOptions
from pipeline.ingest.register.entries import Entry
from pipeline.ingest.register.specimens import outline
from pipeline.ingest.vocabulary import Vocabulary
from pipeline.measure.options import PrepareOptions
from pipeline.series.coupons import supplied_columns
from pipeline.series.definition import Definition
from pipeline.series.equations import check_equations, targets, user_equations
from pipeline.series.inputs import SETTINGS
from pipeline.series.settings import Settings
from pipeline.series.standards import chosen_procedure, design_basis


def read_options(settings: Settings) -> ReadOptions:
    """How the series' files are read."""
    return ReadOptions(
        **settings.model_dump(include={*HINTS, *FORMULAS, "decimal", "encoding"}),
        vocabulary=Vocabulary(settings.load_names, settings.deformation_names),
        layouts=tuple((layout.columns, layout.hints) for layout in settings.layout),
        steps=tuple(settings.channels.items()),
        checks_gauges=settings.gauge_check,
        is_coupon=settings.procedure.is_for_coupons,
    )


def prepare_options(settings: Settings) -> PrepareOptions:
    """How the series' curves are prepared."""
    return PrepareOptions(
        **settings.prepare.model_dump(),
        **settings.model_dump(include={"directions", "stiffness_at", "ultimate_at"}),
    )


def series_options(definition: Definition) -> tuple[AggregateOptions, list[Problem]]:
    """The options of the aggregate stage, checked against the register before anything is fitted.

    Raises Refusal for a wrong equation or constant, or a misspelt column. A column that this
    series merely lacks is a warning, since the setting may be the whole workspace's.
    """
    specimens = _outlines(definition)
    keys = (key for s in specimens for key in (*s.geometry.sizes, *s.extra))
    own = {key: column_of(specimens, key) for key in dict.fromkeys(keys)}
    own |= {key: RegisterColumn(key, key) for key in definition.own_columns if key not in own}
    settings = definition.settings
    if settings.coupons:
        own |= supplied_columns(definition.own_columns)
    equations, procedure = user_equations(settings), chosen_procedure(settings)
    columns = _Columns(check_equations(equations, with_standard(own), specimens, targets(settings)))
    requests = settings.regression
    is_shadowed = any(USUAL_REGRESSION["against"] in specimen.extra for specimen in specimens)
    is_asked = "regression" in settings.model_fields_set
    if is_shadowed and not is_asked:
        requests = ()  # the usual one is for angles, and this column means something else
    if len(settings.predictors) > MOST_PREDICTORS:
        cause = f"There are more than {MOST_PREDICTORS} predictors."
        raise Refusal(cause, "Keep those that matter most.", file=SETTINGS)
    options = AggregateOptions(
        group_by=columns.keys_of(settings.group_by),
        segment_length=_segment_length(settings),
        regressions=tuple(
            Regression(
                r.parameters, columns.key_of(r.against), columns.key_of(r.for_each), is_asked
            )
            for r in requests
        ),
        loss=settings.loss,
        model=settings.model,
        report_at=tuple(_deformation(given, settings.units) for given in settings.report_at),
        predictors=columns.keys_of(settings.predictors),
        compare_by=tuple(
            GROUP if name.casefold() == GROUP else columns.key_of(name)
            for name in settings.compare_by
        ),
        equations=equations,
        design_basis=design_basis(settings),
        procedure=procedure,
    )
    return options, [*columns.problems]


def settings_used(settings: Settings, specimens: Sequence[Specimen]) -> Settings:
    """The settings for the record, less the defaults that mean nothing for these specimens."""
    connections = {connection_of(specimen) for specimen in specimens}
    sizes = {column.key for connection in connections for column in connection.columns}
    unused: dict[str, object] = {}
    if not any(connection.scaled_by for connection in connections):
        unused["segment_length"] = ""
    if "regression" not in settings.model_fields_set and USUAL_REGRESSION["against"] not in sizes:
        unused["regression"] = ()
    elif USUAL_REGRESSION["for_each"] not in sizes:
        unused["regression"] = tuple(
            r if "for_each" in r.model_fields_set else r.model_copy(update={"for_each": ""})
            for r in settings.regression
        )
    return settings.model_copy(update=unused)


def with_standard(own: Mapping[str, RegisterColumn]) -> dict[str, RegisterColumn]:
    """A series' columns, after the standard ones that it does not have under another word."""
    taken = {match[0] for key in own if (match := match_name(key, STANDARD_COLUMNS))} - own.keys()
    return {**{key: c for key, c in STANDARD_COLUMNS.items() if key not in taken}, **own}


def find_key(name: str, columns: Mapping[str, RegisterColumn]) -> str | None:
    """The key of the column that a user names, with or without its unit, in any letter case."""
    exact = (key for key, column in columns.items() if name in (key, column.name))
    if key := next(exact, None):
        return key
    by_name = {column.name: key for key, column in columns.items()}
    match = match_name(name, [*columns, *(other for other in by_name if other not in columns)])
    if match:
        return by_name.get(match[0], match[0])
    return next((key for key in columns if match_name(key, [name])), None)  # under another word


@dataclass
class _Columns:
    """The columns of a series, and a warning for each that a setting names and it lacks."""

    known: Mapping[str, RegisterColumn]
    problems: list[Problem] = field(default_factory=list)

    def key_of(self, name: str) -> str:
        words = {key: RegisterColumn(key, key) for key in ("connection", "loading")}
        columns = {**words, **self.known}
        if key := name and find_key(name, columns):
            return key
        names = [column.name for column in columns.values()]
        cause = f'"{name}" is not a column that specimens can be grouped or regressed on.'
        if nearest(name, names, cutoff=0.7):
            raise Refusal(cause, suggestion(name, names), file=SETTINGS)
        if name:
            self.problems.append(warning(cause, "Add it to the register.", file=SETTINGS))
        return name

    def keys_of(self, names: Sequence[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self.key_of, names)))


def _outlines(definition: Definition) -> list[Specimen]:
    """What the register and the corrections say of each specimen. A bad row is refused later."""
    corrections, blank = definition.corrections, Entry(units=definition.settings.units)
    rows = [corrections.over(row, row.text("specimen")) for row in definition.register.entries]
    listed_names = {row.text("specimen") for row in definition.register.entries}
    unlisted = (row.specimen for row in corrections.in_force if row.specimen not in listed_names)
    rows += [corrections.over(blank, name) for name in dict.fromkeys(unlisted)]
    specimens = []
    for row in rows:
        with suppress(Refusal):
            specimens.append(outline(row))
    return specimens


def _segment_length(settings: Settings) -> float:
    entry = Entry.of({"segment_length": settings.segment_length}, settings.units)
    try:
        return entry.require("segment_length", Dimension.LENGTH)
    except Refusal as refusal:
        raise Refusal(refusal.problem.cause, refusal.problem.remedy, file=SETTINGS) from None


def _deformation(given: float | str, units: Units) -> tuple[float, Dimension]:
    """One entry of report_at. A bare number is a length in the series' units."""
    entry = Entry.of({"report_at": given}, units)
    for dimension in (Dimension.LENGTH, Dimension.ROTATION):
        with suppress(Refusal):
            return entry.require("report_at", dimension), dimension
    cause = f"report_at cannot be {given!r}."
    raise Refusal(
        cause, 'Give deformations above zero, like "0.25 in" or "0.02 rad".', file=SETTINGS
    )
