"""Standards' own ways of evaluating a test. A new one is a file, and one line in `PROCEDURES`."""

from pipeline.procedures import aisc_341, astm_e8, astm_e2126, en_12512, en_26891, iso_6892
from pipeline.procedures.procedure import Procedure

PROCEDURES: dict[str, Procedure] = {
    "ISO 6892-1": iso_6892.PROCEDURE,
    "ASTM E8": astm_e8.PROCEDURE,
    "EN 26891": en_26891.PROCEDURE,
    "EN 12512": en_12512.PROCEDURE,
    "ASTM E2126": astm_e2126.PROCEDURE,
    "AISC 341": aisc_341.PROCEDURE,
}
