"""How closely a calibrated material follows each cyclic test of a series, and each group.

uv run python -m benchmarks.cyclic_materials WORKSPACE SERIES pinching4
"""

import sys
from pathlib import Path

import numpy as np

from pipeline.aggregate.group_names import without_direction
from pipeline.export.calibrating import cyclic_spring
from pipeline.workspace.lookup import Series


def main(workspace, series, form):
    summary = Series.open(Path(workspace), series).fitted.summary
    tests = dict.fromkeys(fit.specimen.name for fit in summary.fits if fit.cyclic)
    groups = dict.fromkeys(without_direction(group.name) for group in summary.groups)
    choices = {"tests": [(name, None) for name in tests], "groups": [(None, g) for g in groups]}
    for what, names in choices.items():
        found = [cyclic_spring(summary, form, *name).calibration for name in names]
        for history in ("as_logged", "without_noise"):
            own = [getattr(calibration, history) for calibration in found]
            misses = np.abs([(agreement.energy_ratio or 0) - 1 for agreement in own])
            print(
                f"{len(own)} {what}, {history}: median RMS error "
                f"{np.median([agreement.rms_error for agreement in own]):.1%}, median miss in "
                f"energy {np.median(misses):.1%}, energy within 10% for {(misses < 0.1).sum()}"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
