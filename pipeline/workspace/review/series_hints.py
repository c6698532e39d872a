"""A choice of columns or formulas that was made on one file, as a setting of its series."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pipeline.core.problems import Refusal
from pipeline.core.recording import FORMULAS
from pipeline.ingest.register.entries import Entry
from pipeline.series.analysis import Fitted
from pipeline.series.settings import Settings
from pipeline.workspace.review.excerpt import Excerpt
from pipeline.workspace.review.settings_edits import LAYOUT_HINTS, with_layout, with_values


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


def as_settings(
    mended: Excerpt, values: Mapping[str, str], defaults: Settings
) -> Callable[[bytes], bytes]:
    """The edit of the settings file that passes on the `values` with which `mended` was read.

    Formulas name their channels, and so hold for the whole series. Columns hold for one layout.
    Raises Refusal if `mended` has no readings.
    """
    if mended.name not in mended.specimens.tests:
        raise Refusal("There is no curve to choose columns for.", "First make one test readable.")
    layout = mended.specimens.tests[mended.name].curve.layout
    chosen = mended.corrections.hints(mended.file, [mended.name])
    formulas = {name: chosen[name] for name in FORMULAS if name in chosen}
    hints = dict(next((one.hints for one in mended.settings.layout if one.columns == layout), ()))
    hints |= {name: chosen[name] for name in LAYOUT_HINTS if name in chosen}

    def edit(content: bytes) -> bytes:
        if any(values.get(name) for name in LAYOUT_HINTS):
            content = with_layout(content, layout, hints, defaults)
        return with_values(content, formulas, defaults)

    return edit


def still_needed(mended: Excerpt, values: Mapping[str, str]) -> dict[str, str]:
    """The corrections that its own file needs, once `values` are the series' settings too.

    A formula of its own would keep it from following a later change of the series' formula.
    """
    row, own = mended.row or Entry(), dict(values)
    chosen = mended.corrections.hints(mended.file, [mended.name])
    for formula in FORMULAS:
        column = formula.replace("formula", "column")
        if formula in chosen and not (formula in row or column in row or column in chosen):
            own[formula] = ""
    return own
