"""Warnings about what the register, and the test files, say of the connections tested."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pipeline.aggregate.grouping import grouping_columns
from pipeline.connections import (
    CONNECTIONS,
    OWN_CONNECTION,
    angles,
    column_of,
    connection_of,
    own_keys,
    stiffness_of,
)
from pipeline.core.notation import listed
from pipeline.core.problems import Problem, nearest, warning
from pipeline.core.specimen import Specimen
from pipeline.fit.stage import SpecimenFit
from pipeline.ingest.register.column_names import meant_by
from pipeline.ingest.register.geometry import is_like_designation
from pipeline.ingest.vocabulary import fold

MOST_NAMED = 4  # specimens in one message
_USUAL_N = 2  # the largest whole number that the Richard N is commonly fixed at
_MISSPELT_TYPE = 0.8  # how like a built-in type's name a word must be to be taken for a slip
_MISSPELT_THICKNESS = 0.92  # "angel thickness" is this like angle_thickness, "panel thickness" not


def register_advice(
    specimens: Sequence[Specimen], fits: Sequence[SpecimenFit], group_by: Sequence[str]
) -> list[Problem]:
    """One warning for each cause, about the specimens that are not excluded and their fits."""
    misspelt = _misspelt_sizes(specimens)
    return [
        *(
            warning(
                f'"{header}" is not a known column, so it is taken as one of your own.',
                f'Was "{size}" meant?',
            )
            for header, size in misspelt.items()
        ),
        *_partly_given(fits, group_by, explained=set(misspelt.values())),
        *_nearly_built_in(specimens),
        *_mixed_units(specimens),
        *_words_among_sizes(specimens, group_by),
        *_counts_under_N(specimens),
    ]


def _names(specimens: Sequence[Specimen]) -> str:
    return listed(dict.fromkeys(specimen.name for specimen in specimens), most=MOST_NAMED)


def _misspelt_sizes(specimens: Sequence[Specimen]) -> dict[str, str]:
    """Each header of the lab's own that may stand for a size of its specimens' type, and that size.

    Only a type's own sizes are suggested: to a masonry lab, "age" is no slip.
    """
    headers: dict[str, list[Specimen]] = defaultdict(list)
    for specimen in specimens:
        for header in specimen.extra:
            headers[header].append(specimen)
    meant = {}
    for header, own in headers.items():
        if built_in := [s for s in own if connection_of(s) is not OWN_CONNECTION]:
            size = meant_by(header, _unstated_sizes(built_in))
        elif own[0].geometry.connection is None:
            size = nearest(header, [angles.THICKNESS.key], cutoff=_MISSPELT_THICKNESS)
        else:
            size = None
        if size and size != header:
            meant[header] = size
    return meant


def _unstated_sizes(specimens: Sequence[Specimen]) -> list[str]:
    """The sizes of their types that all of the specimens lack, or have only by default."""
    sizes = dict.fromkeys(c.key for s in specimens for c in connection_of(s).columns)
    return [
        key
        for key in sizes
        if all(s.geometry.sizes.get(key) == connection_of(s).defaults.get(key) for s in specimens)
    ]


def _partly_given(
    fits: Sequence[SpecimenFit], group_by: Sequence[str], explained: set[str]
) -> Iterator[Problem]:
    """Sizes whose lack leaves K to be fitted, or parts a specimen from its replicates."""
    lacking: dict[tuple[tuple[str, ...], str], list[Specimen]] = defaultdict(list)
    usual = [key for key in group_by if any(key in fit.specimen.extra for fit in fits)]
    for fit in fits:
        specimen, columns = fit.specimen, grouping_columns(fit, group_by)
        missing = fit.missing
        if columns is None and len(fits) > 1:
            missing = missing or stiffness_of(specimen, fit.kind).missing
        is_own = connection_of(specimen) is OWN_CONNECTION and not specimen.group
        blank = [key for key in usual if is_own and specimen.value(key) is None]
        effects = ["K is fitted"] if fit.missing else []
        if blank or (missing and columns is None):
            effects.append("it is not grouped with any that has one")
        if effects and not explained.issuperset([*missing, *blank]):
            lacking[tuple(dict.fromkeys([*missing, *blank])), listed(effects)].append(specimen)
    for (keys, effect), specimens in lacking.items():
        files = {specimen.file for specimen in specimens}
        cause = f"There is no {listed(keys, 'or')} for {_names(specimens)}, so {effect}."
        remedy = "Give it in the register."
        if angles.THICKNESS.key in keys:  # as where a lab writes "bolted" of a timber joint
            title = connection_of(specimens[0]).title.lower()
            remedy += f" If these are not {title}, write another word under connection."
        yield warning(cause, remedy, file=files.pop() if len(files) == 1 else "")


def _nearly_built_in(specimens: Sequence[Specimen]) -> Iterator[Problem]:
    """A word of the lab's own gets no formula and no scaling, which may not be what was meant."""
    words: dict[str, list[Specimen]] = defaultdict(list)
    for specimen in specimens:
        if specimen.geometry.connection and connection_of(specimen) is OWN_CONNECTION:
            words[specimen.geometry.connection].append(specimen)
    for word, own in words.items():
        near = nearest(word, CONNECTIONS, cutoff=_MISSPELT_TYPE)
        if near or any(angles.THICKNESS.key in s.extra or _is_designated(s) for s in own):
            cause = f'"{word}" is no built-in connection, so it has no K formula and is not scaled.'
            remedy = f'Was "{near}" meant?' if near else f"Those are {listed(CONNECTIONS)}."
            yield warning(cause, remedy)


def _is_designated(specimen: Specimen) -> bool:
    return is_like_designation(str(specimen.extra.get(angles.DESIGNATION, "")))


def _mixed_units(specimens: Sequence[Specimen]) -> Iterator[Problem]:
    """Numbers in one column that are not all of one dimension cannot be compared."""
    for key in own_keys(specimens):
        kinds: dict[object, list[Specimen]] = defaultdict(list)
        for specimen in specimens:
            if isinstance(specimen.value(key), float | int):
                kinds[column_of([specimen], key)].append(specimen)
        if len(kinds) > 1:
            odd = _names(min(kinds.values(), key=len))
            cause = f'Under "{key}", the entry of {odd} has no unit like that of the others.'
            yield warning(cause, "Write a unit beside it, or give the column's in the header.")


def _words_among_sizes(specimens: Sequence[Specimen], group_by: Sequence[str]) -> Iterator[Problem]:
    """A size such as 0.9O or n/a is a label, and would part a specimen from its replicates.

    A column holds sizes if it has a unit or a fraction. A plain word in it matters only to groups,
    and "none" says that the part was left out.
    """
    for key in own_keys(specimens):
        values = [(specimen, specimen.value(key)) for specimen in specimens]
        words = [(s, text) for s, text in values if isinstance(text, str) and fold(text) != "none"]
        odd = [(s, text) for s, text in words if text and (key in group_by or _has_digit(text))]
        has_fraction = key in group_by and any(isinstance(v, float) and v % 1 for _, v in values)
        if odd and (has_fraction or any(key in specimen.measurements for specimen in specimens)):
            cells = listed((f'"{text}" for {s.name}' for s, text in odd), most=MOST_NAMED)
            cause = f'Under "{key}", {cells} is not a number, and is taken as a label.'
            yield warning(cause, "Correct it. Until then it is grouped apart, and not regressed.")


def _has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)


def _counts_under_N(specimens: Sequence[Specimen]) -> Iterator[Problem]:
    """To a timber or masonry lab, N counts fasteners or is a load. It would bend every curve."""
    fixed = [s.constraints.fixed for s in specimens if connection_of(s) is OWN_CONNECTION]
    alone = [own["N"] for own in fixed if "N" in own and not own.keys() & {"Kp", "R0"}]
    if alone and all(N == round(N) for N in alone) and max(alone) > _USUAL_N:
        cause = "The column N holds whole numbers, which fix the shape N of the Richard curve."
        remedy = (
            "If it is a count or a load, give it another name or its unit. If it is the shape, "
            "give N_min and N_max close together in its place."
        )
        yield warning(cause, remedy)
