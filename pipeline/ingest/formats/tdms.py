"""LabVIEW TDMS files. Each group of channels is a sheet, with its properties above the names."""

import io
import re
import struct
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pipeline.core.limits import check_readings
from pipeline.core.problems import Refusal, warning
from pipeline.ingest.cells import Clock, Sheet
from pipeline.ingest.formats.arrays import ArrayGroup, NamedArray, as_sheets
from pipeline.ingest.options import ReadOptions

_SCALE_TYPE = re.compile(r"NI_Scale\[\d+\]_Scale_Type")
_EPOCH = np.datetime64("2000-01-01")
_LEAD_IN, _BIG_ENDIAN, _NO_LENGTH = 28, 1 << 6, 2**64 - 1  # of a segment: its bytes, a flag, a mark
_UNCLOSED = warning(
    "The TDMS file was never closed, and was read as far as it goes.",
    "Check that the curve reaches the end of the test.",
)


def matches(content: bytes) -> bool:
    """Whether the content starts with the tag of a TDMS segment."""
    return content.startswith(b"TDSm")


def sheets(content: bytes, options: ReadOptions) -> Iterator[Sheet]:
    """The file's groups. Their values are read as they are asked for."""
    import nptdms

    nptdms.log.log_manager.set_level("CRITICAL")
    try:
        file = nptdms.TdmsFile.open(io.BytesIO(content))
        is_unclosed = file.file_status.incomplete_final_segment
        if is_unclosed and not _was_left_open(content):
            raise ValueError("its last segment is incomplete")
        groups = [_group(file, group) for group in file.groups()]
    except (Refusal, MemoryError):
        raise
    except Exception as error:
        raise Refusal(f"The TDMS file is corrupt ({error}).", "Export or copy it again.") from error
    for sheet in as_sheets(groups, options.vocabulary):
        sheet.notices += [_UNCLOSED] if is_unclosed else []
        yield sheet


def _was_left_open(content: bytes) -> bool:
    """Whether the last segment's length was never filled in. A file that was cut off has one."""
    start = 0
    while start + _LEAD_IN <= len(content):
        order = ">" if content[start + 4] & _BIG_ENDIAN else "<"
        [length] = struct.unpack_from(f"{order}Q", content, start + 12)
        if length == _NO_LENGTH:
            return True
        start += _LEAD_IN + length
    return False


def _group(file: Any, group: Any) -> ArrayGroup:
    arrays = []
    for channel in group.channels():
        check_readings(len(channel))
        own = channel.properties
        scales = (_unapplied_scale(level) for level in (own, group.properties, file.properties))
        scale = next((name for name in scales if name is not None), "")
        if channel.dtype.kind == "M":
            arrays.append(NamedArray(channel.name, _seconds(channel[:]), "s"))
        elif channel.dtype.kind in "fiu":
            unit = str(own.get("unit_string", ""))
            arrays.append(NamedArray(channel.name, channel, unit, _clock(own), scale))
    properties = {**file.properties, **group.properties}
    lines = [f"{label}: {value}" for label, value in properties.items()]
    return ArrayGroup(group.name, arrays, lines)


def _unapplied_scale(properties: Mapping[str, Any]) -> str | None:
    """The types of a scale that npTDMS skips, "" for one that it applies, None for no scale."""
    from nptdms.scaling import get_scaling

    types = [str(value) for name, value in properties.items() if _SCALE_TYPE.fullmatch(name)]
    if not types:
        return None
    is_stored_scaled = properties.get("NI_Scaling_Status") == "scaled"
    return "" if is_stored_scaled or get_scaling(properties, {}, {}) else ", ".join(types)


def _clock(properties: Mapping[str, Any]) -> Clock | None:
    """A waveform's timing. LabVIEW dates a start that it does not know to 1904."""
    if not properties.get("wf_increment"):
        return None
    start = float(properties.get("wf_start_offset", 0))
    date = properties.get("wf_start_time")
    is_dated = isinstance(date, np.datetime64) and date > np.datetime64("1971-01-01")
    date_in_seconds = float(_seconds(date)) if is_dated else None
    return Clock(start, float(properties["wf_increment"]), date_in_seconds)


def _seconds(stamps: Any) -> Any:
    return (stamps - _EPOCH) / np.timedelta64(1, "s")
