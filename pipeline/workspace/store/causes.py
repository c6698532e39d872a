"""Why a revision differs from an earlier one, in words that a report's reader understands."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pipeline.aggregate.design_values import STANDARDS
from pipeline.core.notation import brief, counted, listed
from pipeline.fit.models import MODELS
from pipeline.procedures import PROCEDURES
from pipeline.series.corrections import Correction
from pipeline.series.definition import role_of
from pipeline.series.results import SeriesResults
from pipeline.workspace.store.history import Revision

_LONGEST_TEXT = 40  # characters of a name or a value that are printed
_MOST_NAMES = 3
# What each setting decides. One that is not here is named by its own words.
_SETTINGS = {
    "the laboratory's name": ["lab"],
    "the size of the paper": ["paper"],
    "the credit for the tests": ["credit"],
    "the grouping of the tests": ["group_by"],
    "the weight given to outlying readings": ["loss"],
    "the rule for the yield point": ["yield_rule"],
    "the treatment of the two directions of cyclic tests": ["directions"],
    "the share of the peak load at which stiffness is measured": ["stiffness_at"],
    "the share of the peak load that marks the ultimate deformation": ["ultimate_at"],
    "the deformations at which loads are reported": ["report_at"],
    "the variables of the trends and predictions": ["predictors", "regression"],
    "the comparisons": ["compare_by", "compare_with"],
    "the need for approval": ["approval"],
    "the report's contents": ["sheets", "chapters", "formats"],
    "the preparation of the readings": ["prepare", "gauge_check"],
    "the equations that are compared with the tests": ["equation"],
    "the way in which the test files are read": [
        *("load_column", "load_unit", "load_formula", "load_names", "channels", "layout"),
        *("deformation_column", "deformation_unit", "deformation_formula", "deformation_names"),
        *("decimal", "encoding"),
    ],
}
_WORDS = {name: words for words, names in _SETTINGS.items() for name in names}
# Other texts are never quoted. An earlier sponsor's name, for one, is no business of the next.
_QUOTED = {"units", "model", "yield_rule", "segment_length"}
_STANDARDS: Mapping[str, tuple[str, Mapping[str, Any]]] = {
    "procedure": ("the standard for evaluating the tests", PROCEDURES),
    "design_values": ("the standard for design values", STANDARDS),
}


def causes(
    old: Revision,
    old_settings: Mapping[str, Any],
    new: Revision,
    results: SeriesResults,
    corrected: Sequence[Correction],
) -> list[str]:
    """A phrase for each input that has changed. `corrected` are the corrections made since."""
    is_same_version = old.program_version == new.program_version and bool(old.inputs)
    settings = results.settings if is_same_version else _shaped_like(old_settings, results.settings)
    told = {"settings", "warnings", *(["corrections"] if corrected else [])}
    changed = [
        name for name, digest in old.inputs.items() if new.inputs.get(name, digest) != digest
    ]
    found = [
        *_settings_changed(old_settings, settings),
        *map(_correction, corrected),
        *_files_changed(old, new, results),
        *(f"the {name}" for name in changed if name not in told),
    ]
    return list(dict.fromkeys(found))


def shortened(text: str, most: int = _LONGEST_TEXT) -> str:
    """The text, cut off after `most` characters."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


def model_title(name: str) -> str:
    """What the report calls a model. One that this version lacks keeps its name."""
    return MODELS[name].title if name in MODELS else name


def _shaped_like(old: Any, new: Any) -> Any:
    """The new settings, less those that the old version did not have."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: _shaped_like(old[name], new[name]) for name in new if name in old}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(_shaped_like, old, new))
    return new


def _settings_changed(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for name in (name for name in new if name in old and old[name] != new[name]):
        was, now = old[name], new[name]
        words = _WORDS.get(name, f"the {name.replace('_', ' ')}")
        if name in _STANDARDS:
            yield from _standard_changed(name, was, now)
        elif name == "model":
            yield _from_to(words, model_title(was), model_title(now))
        elif name in _QUOTED or isinstance(now, float):
            yield _from_to(words, was, now)
        else:
            yield words


def _standard_changed(table: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    """Another standard, or else each constant and input of the same one that has changed."""
    words, standards = _STANDARDS[table]
    was, name = old.get("standard"), new.get("standard", "")
    if was != name or name not in standards:
        yield _from_to(words, was or "none", name or "none")
        return
    standard = standards[name]
    names = {needed.key: needed.words for needed in getattr(standard, "inputs", ())}
    for constant in standard.constants:
        has_symbol = constant.symbol.isalnum()
        names[constant.key] = constant.symbol if has_symbol else f"“{constant.meaning}”"
    for key in (key for key in {**old, **new} if old.get(key) != new.get(key)):
        yield _from_to(f"{names.get(key, 'a constant')} in {name}", old.get(key), new.get(key))


def _from_to(words: str, *values: object) -> str:
    was, now = (
        brief(value, 6) if isinstance(value, float) else shortened(str(value or "its default"))
        for value in values
    )
    return f"{words} (from {was} to {now})"


def _correction(row: Correction) -> str:
    """The report's chapter on corrections has the rest."""
    specimen, by = shortened(row.specimen), shortened(row.by)
    if row.column == "exclude" and row.value.casefold() == "yes":
        return f"the exclusion of {specimen} by {by}"
    return f"a correction of {specimen} {'by' if row.value else 'undone by'} {by}"


def _files_changed(old: Revision, new: Revision, results: SeriesResults) -> Iterator[str]:
    """A test file is named by its specimens. Those added or removed have sentences of their own."""
    files = [f for f in old.sources | new.sources if old.sources.get(f) != new.sources.get(f)]
    tests = [file for file in files if role_of(file) == "test"]
    for verb, others in (("added", old.sources), ("removed", new.sources)):
        if count := sum(file not in others for file in tests):
            yield f"{counted(count, 'test file')} {verb}"
    if edited := {file for file in tests if file in old.sources and file in new.sources}:
        specimens = (fit.specimen for fit in results.summary.fits)
        names = dict.fromkeys(shortened(own.name) for own in specimens if own.file in edited)
        whose = f" ({listed(names, most=_MOST_NAMES)})" if names else ""
        yield f"{counted(len(edited), 'test file')} edited{whose}"
    for role, words in (("register", "the list of specimens"), ("study", "the cases of a study")):
        if any(role_of(file) == role for file in files):
            yield words
