"""MATLAB .mat files: versions 4 to 7 through SciPy, and 7.3, which is HDF5, through h5py."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeline.core.limits import check_unpacked
from pipeline.core.problems import Refusal, warning
from pipeline.ingest.cells import Sheet
from pipeline.ingest.formats.matlab_elements import HEADER_BYTES, check_elements
from pipeline.ingest.formats.tree import tree_sheets
from pipeline.ingest.options import ReadOptions

_VERSION_MARKS = (b"\0\1IM", b"\1\0MI", b"\0\2IM")  # 5 in either byte order, and 7.3
_VARIABLE_OF_4, _LAST_TYPE_OF_4 = struct.Struct("<5I"), 52
_NUMERIC = ("double", "single", "int", "uint")
_OBJECTS = (
    "The file holds MATLAB objects, such as tables, which only MATLAB can read.",
    'If readings are in one, save it as plain arrays: table2struct(T, "ToScalar", true).',
)


def matches(content: bytes) -> bool:
    """Whether the content starts with the header of a MAT-file."""
    is_marked = content[124:HEADER_BYTES] in _VERSION_MARKS
    return is_marked or content.startswith(b"MATLAB 5.0 MAT-file") or _is_version_4(content)


def _is_version_4(content: bytes) -> bool:
    """That has no signature. It starts with a variable's type and shape, and then its name."""
    if len(content) < _VARIABLE_OF_4.size:
        return False
    kind, _, _, is_complex, name_length = _VARIABLE_OF_4.unpack_from(content)
    name = content[_VARIABLE_OF_4.size : _VARIABLE_OF_4.size + min(name_length, HEADER_BYTES)]
    return kind <= _LAST_TYPE_OF_4 and is_complex < 2 and bool(re.fullmatch(rb"\w+\0+", name))


def sheets(content: bytes, options: ReadOptions) -> Iterator[Sheet]:
    """The groups of named arrays among the file's variables."""
    reader = _Reader()
    try:
        is_hdf5 = content[124:HEADER_BYTES] == _VERSION_MARKS[-1]
        tree = reader.hdf5(content) if is_hdf5 else reader.classic(content)
    except (Refusal, MemoryError):
        raise
    except Exception as error:
        cause = f"The MATLAB file is corrupt or incomplete ({error})."
        raise Refusal(cause, "Save or copy it again.") from error
    found = list(tree_sheets(tree, options))
    if reader.has_objects and not found:
        raise Refusal(*_OBJECTS)
    for sheet in found:
        sheet.notices = [warning(*_OBJECTS)] if reader.has_objects else []
        yield sheet


@dataclass
class _Reader:
    """Turns a file's variables into dicts, lists, texts, numbers and arrays of numbers."""

    has_objects: bool = False
    _unpacked: int = field(default=0, init=False)

    def classic(self, content: bytes) -> Any:
        from scipy.io import loadmat

        if not _is_version_4(content):
            check_elements(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about objects, which are reported here
            variables = loadmat(io.BytesIO(content), squeeze_me=True)
        self.has_objects = "__function_workspace__" in variables
        return {name: self._plain(value) for name, value in variables.items() if name[:2] != "__"}

    def _plain(self, value: Any) -> Any:
        if not isinstance(value, np.ndarray | np.generic):
            return value
        if type(value).__name__ in ("MatlabOpaque", "MatlabObject"):
            self.has_objects = True
            return None
        if value.dtype.names and not value.shape:
            return dict(zip(value.dtype.names, map(self._plain, value.item()), strict=True))
        if not value.shape:
            return self._plain(value.item())
        if value.dtype.kind in "OVU":  # cells, structs and texts
            return [self._plain(item) for item in np.asarray(value)]
        return value

    def hdf5(self, content: bytes) -> Any:
        import h5py

        with h5py.File(io.BytesIO(content)) as file:
            return self._node(file)

    def _node(self, node: Any) -> Any:
        """Only what lies in this file is read: HDF5 can also point to others."""
        import h5py

        kind = np.bytes_(node.attrs.get("MATLAB_class", b"")).decode()
        if isinstance(node, h5py.Group):
            own = [n for n in node if isinstance(node.get(n, getlink=True), h5py.HardLink)]
            fields = {name: self._node(node[name]) for name in own if name[0] != "#"}
            is_array = fields and all("MATLAB_class" not in node[name].attrs for name in fields)
            if kind == "struct" and is_array:  # each field then lists a value for each element
                rows = zip(*fields.values(), strict=True)
                return [dict(zip(fields, row, strict=True)) for row in rows]
            return fields
        self._unpacked += node.size * node.dtype.itemsize
        check_unpacked(self._unpacked)
        self.has_objects |= "MATLAB_object_decode" in node.attrs
        if node.external or node.is_virtual or node.attrs.get("MATLAB_empty"):
            return None
        if h5py.check_ref_dtype(node.dtype):
            return [self._node(node.file[reference]) for reference in node[()].ravel()]
        if kind == "char":
            texts = [row.astype("<u2").tobytes().decode("utf-16-le") for row in node[()].T]
            return texts[0] if len(texts) == 1 else texts
        return self._plain(node[()].T.squeeze()) if kind.startswith(_NUMERIC) else None
