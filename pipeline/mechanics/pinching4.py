"""OpenSees's `Pinching4` material, whose response is worked out by OpenSees itself.

The parameters are those of the OpenSees manual's page on it. Any consistent units will do.
"""

import atexit
import ctypes
import os
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.mechanics.hysteretic import Point

_MOST_SOFTENING, _MOST_STRETCH = 0.9, 0.5  # gKLim and gDLim
_STRETCH_POWER = 0.3  # gD3. A fastener loses load on a repeat from its first small cycles on
# gE, a multiple of the envelope's area. Beyond it all damage jumps to its limit, so it is large.
_ENERGY_CAPACITY = 1000.0
_BUNDLED = ("libquadmath*", "libgfortran*", "libblas*")  # each needs the one before


class Pinching(NamedTuple):
    """The pinched path towards one side, as shares of that side's greatest values so far."""

    r_disp: float
    r_force: float
    u_force: float


@dataclass(frozen=True)
class Pinching4:
    """Four corners for each side, in positive numbers, and the pinching towards each.

    `softening` (gK1) lowers the unloading slope, and `stretch` (gD1) moves the target of reloading
    out, both with the greatest deformation so far. The envelope takes no damage, since it is
    fitted to a cyclic backbone, which has lost that strength already.
    """

    positive: tuple[Point, ...]
    negative: tuple[Point, ...]
    towards_positive: Pinching
    towards_negative: Pinching
    softening: float = 0.0
    stretch: float = 0.0

    def scaled(self, load: float, deformation: float) -> "Pinching4":
        """The same material in other units."""
        positive, negative = (
            tuple((d * deformation, f * load) for d, f in side)
            for side in (self.positive, self.negative)
        )
        return replace(self, positive=positive, negative=negative)

    def arguments(self) -> list[float | str]:
        """The 39 arguments of the OpenSees command, in its order."""
        return [
            *(value for d, f in self.positive for value in (f, d)),
            *(-value for d, f in self.negative for value in (f, d)),
            *self.towards_positive,
            *self.towards_negative,
            *(self.softening, 0.0, 1.0, 1.0, _MOST_SOFTENING),
            *(self.stretch, 0.0, _STRETCH_POWER, 1.0, _MOST_STRETCH),
            *(0.0, 0.0, 1.0, 1.0, 0.0),
            _ENERGY_CAPACITY,
            "energy",
        ]

    def response(self, history: Floats) -> Floats:
        """The load at each deformation of `history`. It wipes this process's OpenSees model."""
        ops = opensees()
        assert ops
        ops.wipe()
        ops.uniaxialMaterial("Pinching4", 1, *self.arguments())
        ops.testUniaxialMaterial(1)
        return np.array([ops.setStrain(d) or ops.getStress() for d in history.tolist()])


@cache
def opensees() -> ModuleType | None:
    """openseespy's commands, or None if that optional library is missing or cannot be loaded."""
    try:
        _load_bundled_libraries()
        module = import_module("openseespy.opensees")
    except (ImportError, RuntimeError):
        return None
    atexit.register(_hide_farewell)
    return module


def _load_bundled_libraries() -> None:
    """The wheel for Linux brings a BLAS of its own, which its LAPACK does not find unaided."""
    spec = find_spec("openseespylinux")
    if not (spec and spec.origin):
        return
    for pattern in _BUNDLED:
        for library in Path(spec.origin).with_name("lib").glob(pattern):
            with suppress(OSError):
                ctypes.CDLL(str(library))


def _hide_farewell() -> None:
    """OpenSees prints "Process 0 Terminating" after Python has ended, which reads like an error."""
    with suppress(OSError, ValueError):
        sys.stderr.flush()
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
