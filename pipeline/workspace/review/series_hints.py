"""A choice of columns that was made on one file, as a setting of its series."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pipeline.ingest.register.specimens import READING_COLUMNS
from pipeline.series.analysis import Fitted
from pipeline.series.settings import Settings
from pipeline.workspace.review.excerpt import Excerpt
from pipeline.workspace.review.settings_edits import with_layout


@dataclass(frozen=True)
class Reach:
    """The other files that a choice for the series would `mend`, and those it would `change`."""

    mend: list[str]
    change: list[str]

    @classmethod
    def between(cls, before: Fitted, after: Fitted, own_file: str) -> "Reach":
        """What differs between a series as it is read now, and as it would be."""
        old, new = _readings(before), _readings(after)
        others = [file for file in {**old, **new} if file != own_file]
        return cls(
            mend=[file for file in others if file not in old],
            change=[file for file in others if file in old and old[file] != new.get(file)],
        )


def _readings(series: Fitted) -> Mapping[str, list[str]]:
    """The fingerprints of each file's tests."""
    found: dict[str, list[str]] = {}
    for name, test in series.specimens.tests.items():
        found.setdefault(test.file, []).append(series.specimens.fingerprints[name])
    return found


def as_settings(mended: Excerpt, defaults: Settings) -> Callable[[bytes], bytes]:
    """The edit of the settings file that has every file of this layout read like `mended`."""
    layout = mended.specimens.tests[mended.name].curve.layout
    earlier = next((one.hints for one in mended.settings.layout if one.columns == layout), ())
    chosen = mended.corrections.hints(mended.file, [mended.name])
    hints = dict(earlier) | {name: chosen[name] for name in READING_COLUMNS if name in chosen}
    return lambda content: with_layout(content, layout, hints, defaults)
