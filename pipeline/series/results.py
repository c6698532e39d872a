"""Everything that was found for one series: what the exports and the report are made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pipeline.aggregate.summary import Summary
from pipeline.core.problems import Problem
from pipeline.core.tables import Table
from pipeline.core.units import Units
from pipeline.series.comparing import Comparisons
from pipeline.series.corrections import Corrections
from pipeline.series.inputs import Photo
from pipeline.series.manuscript import Manuscript
from pipeline.studies.shared.study import Outcome


@dataclass(frozen=True)
class SeriesResults:
    """`sources` gives each input file's SHA-256. `settings` holds no path of this machine.

    `photos` are by specimen. `bare_numbers` names, for the register and each study's table, the
    columns whose numbers take their unit from the setting `units`.
    """

    name: str
    units: Units
    summary: Summary
    studies: Sequence[Outcome]
    tables: Sequence[Table]
    problems: Sequence[Problem]
    sources: Mapping[str, str]
    settings: Mapping[str, object]
    corrections: Corrections = field(default_factory=Corrections)
    photos: Mapping[str, Sequence[Photo]] = field(default_factory=dict)
    bare_numbers: Mapping[str, Sequence[str]] = field(default_factory=dict)
    manuscript: Manuscript = field(default_factory=Manuscript)
    comparisons: Comparisons = field(default_factory=Comparisons)

    @property
    def files(self) -> dict[str, bytes]:
        """What the studies save for the user beside their tables, by file name."""
        return {name: content for study in self.studies for name, content in study.files.items()}

    @property
    def is_final(self) -> bool:
        """False if a solver failed or ran out of time, so that another run might do better."""
        return not any(study.retry for study in self.studies)

    def table(self, name: str) -> Table | None:
        """The table whose file has this stem, if the series has it."""
        return next((table for table in self.tables if table.name == name), None)
