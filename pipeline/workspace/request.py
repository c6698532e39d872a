"""What is asked for a single file: its register row, and the settings that bear on one test."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from pipeline.aggregate.tables.cycles import cycles_table
from pipeline.aggregate.tables.models import backbones_table, models_table
from pipeline.aggregate.tables.procedure import procedure_tables
from pipeline.channels.curve import FileCurves
from pipeline.core.notation import listed
from pipeline.core.problems import Refusal
from pipeline.core.tables import Table
from pipeline.core.units import Units
from pipeline.fit.models import MODELS
from pipeline.fit.solve.search import Loss
from pipeline.fit.stage import SpecimenFit
from pipeline.ingest.register import specimens as register
from pipeline.ingest.register.entries import Entry
from pipeline.measure.yielding import YIELD_RULES
from pipeline.procedures import PROCEDURES
from pipeline.procedures.chosen import ChosenProcedure
from pipeline.series.settings import one_of
from pipeline.series.standards import procedure_with
from pipeline.workspace import single

_CHOICES: dict[str, Collection[str]] = {
    "loss": get_args(Loss),
    "model": MODELS,
    "yield_rule": YIELD_RULES,
    "procedure": PROCEDURES,
}


@dataclass(frozen=True)
class Request:
    """`method` holds the loss, the model and the yield rule."""

    row: Entry
    method: dict[str, str]
    procedure: ChosenProcedure | None

    @classmethod
    def of(cls, values: single.Values, units: Units, **settings: str | None) -> "Request":
        """`values` are register columns, and the procedure's inputs and constants.

        `settings` are among `_CHOICES`. Raises Refusal for a wrong name or value.
        """
        method = {key: _chosen(key, value) for key, value in settings.items() if value is not None}
        if "procedure" not in method:
            return cls(single.as_row(values, units), method, None)
        procedure = PROCEDURES[name := method.pop("procedure")]
        keys = [constant.key for constant in procedure.constants]
        changed = {key: value for key in keys if (value := values.get(key)) is not None}
        columns = [*register.COLUMNS, *(needed.key for needed in procedure.inputs), *keys]
        row = single.as_row({k: v for k, v in values.items() if k not in keys}, units, columns)
        return cls(row, method, procedure_with(name, changed, units))

    @property
    def is_coupon(self) -> bool:
        """Whether the file is to be read as a coupon's."""
        return bool(self.procedure and self.procedure.procedure.is_for_coupons)

    def fit_file(self, path: Path, **usual: Any) -> single.FileFits:
        """Read and fit a file. `usual` are ReadOptions, for what the file does not say."""
        return self.fit(
            single.read_one(path, self.row, is_coupon=self.is_coupon, **usual), path.name
        )

    def fit(self, reading: FileCurves, file: str) -> single.FileFits:
        """Fit curves that have been read."""
        return single.fit_all(reading, file, self.row, self.procedure, **self.method)

    def tables(self, fits: list[SpecimenFit]) -> list[Table]:
        """The tables that these fits have beside that of their parameters."""
        units, chosen = self.row.units, self.procedure
        return [
            models_table(fits, {}, (), units),
            backbones_table(fits, {}, (), units),
            cycles_table(fits, units),
            *(procedure_tables(chosen.procedure, fits, (), units) if chosen else ()),
        ]


def _chosen(setting: str, value: str) -> str:
    try:
        return one_of(value, _CHOICES[setting])
    except ValueError:
        remedy = f"Choose {listed(_CHOICES[setting], 'or', most=20)}."
        raise Refusal(f'{setting} cannot be "{value}".', remedy) from None
