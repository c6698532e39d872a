"""settings.toml, of the workspace and of a series. docs/settings.md describes each setting."""

import codecs
import datetime
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    ValidationError,
    field_validator,
    model_serializer,
)

from pipeline.aggregate.design_values import STANDARDS
from pipeline.aggregate.responses import RESPONSES
from pipeline.connections import USUAL_REGRESSION
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal, suggestion
from pipeline.core.units import Units, parse_scaled_unit
from pipeline.fit.models import MODELS
from pipeline.fit.solve.search import Loss
from pipeline.ingest.vocabulary import fold
from pipeline.measure.options import ELASTIC_SHARE, FAILURE_SHARE, Directions, Switches
from pipeline.measure.yielding import DEFAULT_YIELD_RULE, YIELD_RULES, YieldRule
from pipeline.procedures import PROCEDURES
from pipeline.series.lab_record import Equipment, LabRecord


class _Table(BaseModel, frozen=True):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Prepare(_Table, Switches, frozen=True):
    """The switches of the fit stage, validated as a table."""


def one_of(value: str, names: Iterable[str]) -> str:
    """The name that a setting spells, in any letter case and with or without its spaces."""
    names = list(names)
    spelt = (name for name in names if fold(name).replace(" ", "") == fold(value).replace(" ", ""))
    if name := next(spelt, None):
        return name
    raise ValueError(f"it should be {listed(map(repr, names), 'or', most=20)}")


class Regression(_Table, frozen=True):
    """One [[regression]]: parameters or measured values, against a register column."""

    parameters: tuple[str, ...] = ("R0", "Kp", "N")
    against: str = USUAL_REGRESSION["against"]
    for_each: str = USUAL_REGRESSION["for_each"]

    @field_validator("parameters")
    @classmethod
    def _known_responses(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(one_of(name, RESPONSES) for name in names))


class DesignValues(_Table, frozen=True):
    """[design_values]: the standard, if any, and those of its constants that are changed."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, float] = Field(init=False)
    standard: str = ""

    @field_validator("standard")
    @classmethod
    def _known_standard(cls, value: str) -> str:
        return value and one_of(value, STANDARDS)


class ProcedureTable(_Table, frozen=True):
    """[procedure]: the standard, if any, with inputs for all tests and changed constants."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, float | str] = Field(init=False)
    standard: str = ""

    @field_validator("standard")
    @classmethod
    def _known_standard(cls, value: str) -> str:
        return value and one_of(value, PROCEDURES)

    @property
    def is_for_coupons(self) -> bool:
        """Whether the tests are tensile coupons."""
        return bool(self.standard) and PROCEDURES[self.standard].is_for_coupons


class Equation(_Table, frozen=True):
    """One [[equation]]: a formula in register columns, what it gives, and within what limits."""

    name: str = ""
    predicts: str
    formula: str
    applies_to: str = ""

    @property
    def title(self) -> str:
        """Its name, or else what it predicts."""
        return self.name or self.predicts

    @model_serializer(mode="wrap")
    def _without_empty_limits(self, dump: SerializerFunctionWrapHandler) -> dict[str, str]:
        """An equation with no limits is recorded as it was before there were any."""
        return {key: text for key, text in dump(self).items() if text or key != "applies_to"}


class LayoutHints(_Table, frozen=True):
    """One [[layout]]: hints for the tables with these `columns`, or with so many and no header."""

    columns: tuple[str, ...] | int
    load_column: str | int = ""
    deformation_column: str | int = ""
    load_unit: str = ""
    deformation_unit: str = ""
    decimal: Literal["", ".", ","] = ""

    @property
    def hints(self) -> tuple[tuple[str, str], ...]:
        """Those that are given, each with its name."""
        return tuple((name, str(hint)) for name, hint in self if hint and name != "columns")


class Settings(_Table, frozen=True):
    """Every setting, with its default."""

    lab: str = ""
    logo: str = ""
    paper: Literal["letter", "a4"] = "letter"
    title: str = ""
    sponsor: str = ""
    description: str = ""
    credit: str = ""
    date: str = ""
    units: Units = Units.US
    segment_length: float | str = "3 in"
    group_by: tuple[str, ...] = ()
    loss: Loss = "squared"
    model: str = "richard"
    yield_rule: YieldRule = DEFAULT_YIELD_RULE
    directions: Directions | None = None
    stiffness_at: float = Field(default=ELASTIC_SHARE, ge=0.1, le=0.9)
    ultimate_at: float = Field(default=FAILURE_SHARE, ge=0.1, le=0.99)
    report_at: tuple[float | str, ...] = ()
    predictors: tuple[str, ...] = ()
    compare_by: tuple[str, ...] = ()
    compare_with: str = ""
    approval: bool = False
    sheets: Literal["auto", "full", "none"] = "auto"
    chapters: tuple[str, ...] = ()
    formats: tuple[str, ...] = ("pdf",)
    test_record: LabRecord = LabRecord()
    equipment: tuple[Equipment, ...] = ()
    load_column: str | None = None
    deformation_column: str | None = None
    load_unit: str | None = None
    deformation_unit: str | None = None
    load_formula: str | None = None
    deformation_formula: str | None = None
    channels: dict[str, str] = Field(default={})
    gauge_check: bool = True
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    load_names: tuple[str, ...] = ()
    deformation_names: tuple[str, ...] = ()
    layout: tuple[LayoutHints, ...] = ()
    settle_seconds: float = Field(default=1.0, ge=0, le=600)
    prepare: Prepare = Prepare()
    regression: tuple[Regression, ...] = (Regression(),)
    procedure: ProcedureTable = ProcedureTable()
    coupons: str = ""
    design_values: DesignValues = DesignValues()
    equation: tuple[Equation, ...] = ()

    @field_validator("load_column", "deformation_column", "date", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        return str(value) if isinstance(value, int | datetime.date) else value

    @field_validator(
        "group_by",
        "predictors",
        "compare_by",
        "report_at",
        "load_names",
        "deformation_names",
        "chapters",
        "formats",
        mode="before",
    )
    @classmethod
    def _as_list(cls, value: object) -> object:
        return [value] if isinstance(value, str | int | float) else value

    @field_validator("paper", "loss", "sheets", "directions", mode="before")
    @classmethod
    def _any_case(cls, value: object) -> object:
        return value.lower() if isinstance(value, str) else value

    @field_validator("formats")
    @classmethod
    def _known_formats(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(one_of(name, ("pdf", "docx")) for name in names))

    @field_validator("yield_rule", mode="before")
    @classmethod
    def _known_rule(cls, value: object) -> str:
        return one_of(str(value), YIELD_RULES)

    @field_validator("model")
    @classmethod
    def _known_model(cls, value: str) -> str:
        return one_of(value, MODELS)

    @field_validator("load_unit", "deformation_unit")
    @classmethod
    def _known_unit(cls, value: str) -> str:
        if parse_scaled_unit(value) is None:
            raise ValueError("it should be a unit, such as kN, kip, mm, in or rad")
        return value

    @field_validator("channels", mode="before")
    @classmethod
    def _numbers_as_text(cls, steps: object) -> object:
        if not isinstance(steps, dict):
            raise ValueError('it should be [channels], over lines such as top = "AI3 * 2.5 mm"')
        return {
            k: str(step) if isinstance(step, int | float) else step for k, step in steps.items()
        }

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str) -> str:
        try:
            codecs.lookup(value)
        except LookupError:
            raise ValueError("it should be an encoding, such as utf-8, cp1252 or cp932") from None
        return value


_TABLES: Mapping[str, type[BaseModel]] = {
    "test_record": LabRecord,
    "equipment": Equipment,
    "prepare": Prepare,
    "regression": Regression,
    "procedure": ProcedureTable,
    "design_values": DesignValues,
    "equation": Equation,
    "layout": LayoutHints,
    "channels": _Table,
}


def read_settings(content: bytes, file: str, defaults: Settings | None = None) -> Settings:
    """The file's settings over `defaults`. Raises Refusal for the first that is wrong."""
    text = decoded_settings(content, file)
    try:
        given = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rstrip(")").partition(" (at ")
        remedy = 'Write each setting as name = "value", with straight quotes.'
        raise Refusal(f"This is not valid TOML: {cause}.", remedy, place, file) from None
    if defaults is None and given.get("compare_with"):
        cause = "compare_with would show one series' results to the sponsors of all the others."
        raise Refusal(cause, "Move it to the settings.toml of the one series.", file=file)
    values = defaults.model_dump(exclude_unset=True) if defaults else {}
    for table in ("prepare", "test_record", "channels"):  # a series adds to the workspace's
        if isinstance(given.get(table), dict):
            given[table] = values.get(table, {}) | given[table]
    for role in ("load", "deformation"):
        if f"{role}_column" in given:  # the series' column overrules the workspace's formula
            values.pop(f"{role}_formula", None)
    try:
        settings = Settings.model_validate(values | given)
    except ValidationError as error:
        raise _refusal(error.errors()[0], text, file) from None
    for table in ("channels", "procedure"):  # these take any name but that of a setting
        for name in given.get(table, {}).keys() & Settings.model_fields.keys():
            raise _refusal({"loc": (table, name), "type": "extra_forbidden"}, text, file)
    return settings


def decoded_settings(content: bytes, file: str) -> str:
    """The text of a settings file. Raises Refusal unless it is in UTF-8 or UTF-16."""
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise Refusal("The file is not in UTF-8.", "Save it again as UTF-8.", file=file) from None


def _refusal(fault: Mapping[str, Any], text: str, file: str) -> Refusal:
    path = [part for part in fault["loc"] if isinstance(part, str)]
    is_nested = path[0] in _TABLES and len(path) > 1
    name, table = (path[1], _TABLES[path[0]]) if is_nested else (path[0], Settings)
    match = re.search(rf"(?m)^[ \t\[\"']*{re.escape(name)}\b", text)
    place = f"line {text.count(chr(10), 0, match.start()) + 1}" if match else ""
    if fault["type"] == "missing":
        return Refusal(f"An [[{path[0]}]] has no {name}.", f'Add {name} = "...".', "", file)
    is_misplaced = table is DesignValues and name in Settings.model_fields
    if fault["type"] != "extra_forbidden" and not is_misplaced:
        rule = re.sub("^(Value error, )?(Input)?", "", fault["msg"]).strip().removeprefix("it ")
        rule = rule.replace("a valid tuple", "a list").replace("a valid string", "text in quotes")
        return Refusal(f"{name} cannot be {fault['input']!r}.", f"It {rule}.", place, file)
    if is_nested and name in Settings.model_fields:
        remedy = f"Move it above the first line in square brackets, or it belongs to [{path[0]}]."
        return Refusal(f'"{name}" stands in the wrong place.', remedy, place, file)
    for home in ("prepare", "test_record"):
        if name in _TABLES[home].model_fields:
            remedy = f"Put it under [{home}]."
            return Refusal(f'"{name}" stands in the wrong place.', remedy, place, file)
    return Refusal(f'"{name}" is not a setting.', suggestion(name, table.model_fields), place, file)
