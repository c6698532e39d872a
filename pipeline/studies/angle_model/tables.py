"""The angle-model tables: strengths, load-elongation curves, and stresses across the section."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.core.problems import Problem
from pipeline.core.tables import Column, Row, Table, Value
from pipeline.core.units import Dimension
from pipeline.mechanics.angle_model.failure import Failure
from pipeline.mechanics.net_section import RULES
from pipeline.studies.angle_model.case import Case
from pipeline.studies.shared.members import limits_passed
from pipeline.studies.shared.study import REMARKS, WARNING, causes, caution

FORCE, LENGTH, STRESS = Dimension.FORCE, Dimension.LENGTH, Dimension.STRESS
COMPARED_RULES = ("aisc_360", "wu_6_3", "wu_6_6")  # today's code, and Wu's rules from his model
_FAILS_ELSEWHERE = (
    "The model's load peaks well before its net section necks, so it gives way at the bolts or "
    "along the member. No test confirms the model for that.",
    "Check bearing, tear-out and block shear by hand.",
)
_SPECIMEN = Column("specimen", "Specimen", meaning="The member's name.")
_STRENGTHS = [
    _SPECIMEN,
    Column("angles", "Angles", meaning="The number of angles in the member."),
    Column("bolts_per_line", "Bolts", meaning="The bolts at each end."),
    Column("predicted_load", "Model", FORCE, meaning="The load at which the model fails."),
    Column("ultimate_load", "Test", FORCE, meaning="The load at which the test failed."),
    Column("predicted_over_test", "Model / test", meaning="The model's load over the test's."),
    *(
        Column(key, RULES[key].title, FORCE, meaning=f"Nominal strength: {RULES[key].title}.")
        for key in COMPARED_RULES
    ),
    Column("failure", "Fails at", meaning="Whether the peak load or the strain limit came first."),
    Column("elongation", "Elongation", LENGTH, meaning="The member's elongation at failure."),
    Column("hole_strain", "Strain at hole", meaning="The mean true strain from hole to toe."),
    Column(
        "connected_stress_over_Fu",
        "Connected leg / Fu",
        meaning="The connected leg's force at failure, over its net area times Fu.",
    ),
    Column(
        "outstanding_stress_over_Fy",
        "Other leg / Fy",
        meaning="The outstanding leg's force at failure, over its area times Fy.",
    ),
    Column("assumed", "Assumed", meaning="The inputs that were not measured."),
    Column("input_file", "Input file", meaning="The CalculiX input, saved beside this table."),
    WARNING,
    REMARKS,
]
CURVE_COLUMNS = [
    _SPECIMEN,
    Column("elongation", "Elongation", LENGTH, meaning="The member's stretch between gussets."),
    Column("load", "Load", FORCE, meaning="The load on the whole member."),
]
STRESS_COLUMNS = [
    _SPECIMEN,
    Column("leg", "Leg", meaning="The connected or the outstanding leg."),
    Column("position", "From the heel", LENGTH, meaning="The strip's distance from the heel."),
    Column("stress", "Stress", STRESS, meaning="Its force at failure over its original area."),
]


@dataclass(frozen=True)
class Solved:
    """A case, the name of its input file, and its result if the solver gave one."""

    case: Case
    file_name: str
    failure: Failure | None

    @property
    def predicted(self) -> float | None:
        """The load on the whole member at failure."""
        return self.case.member.n * float(self.failure.load[-1]) if self.failure else None

    @property
    def warnings(self) -> list[Problem]:
        """Those on the row's inputs, and one if the model fails away from its net section."""
        if self.failure and self.failure.is_elsewhere:
            return [*self.case.warnings, caution(self.case.entry, *_FAILS_ELSEWHERE)]
        return self.case.warnings

    @property
    def remarks(self) -> list[str]:
        """The limits of the design rules that the member passes."""
        return limits_passed(self.case.member, COMPARED_RULES)


def _strength_row(solved: Solved) -> Row:
    case, failure, steel = solved.case, solved.failure, solved.case.angle.steel
    row: dict[str, Value] = {
        "specimen": case.name,
        "angles": case.member.n,
        "bolts_per_line": case.angle.bolts,
        "predicted_load": solved.predicted,
        "ultimate_load": case.tested,
        **{key: RULES[key].strength(case.member) for key in COMPARED_RULES},
        "assumed": "; ".join(case.assumed),
        "input_file": solved.file_name,
        "warning": causes(solved.warnings),
        "remarks": " ".join(solved.remarks),
    }
    if solved.predicted and case.tested:
        row["predicted_over_test"] = solved.predicted / case.tested
    if failure:
        row |= {
            "failure": "peak load" if failure.is_at_peak else "strain limit",
            "elongation": float(failure.elongation[-1]),
            "hole_strain": failure.strain,
            "connected_stress_over_Fu": failure.connected.mean / steel.Fu,
            "outstanding_stress_over_Fy": failure.outstanding.mean / steel.Fy,
        }
    return row


def _curve_rows(case: Case, failure: Failure) -> list[Row]:
    return [
        {"specimen": case.name, "elongation": elongation, "load": case.member.n * load}
        for elongation, load in zip(failure.elongation.tolist(), failure.load.tolist(), strict=True)
    ]


def _stress_rows(case: Case, failure: Failure) -> list[Row]:
    return [
        {"specimen": case.name, "leg": name, "position": position, "stress": stress}
        for name, leg in (("connected", failure.connected), ("outstanding", failure.outstanding))
        for position, stress in zip(leg.position.tolist(), leg.stress.tolist(), strict=True)
    ]


def result_tables(solved: Sequence[Solved]) -> list[Table]:
    """The strengths, and then, if any model was solved, the curves and the stresses."""
    strengths = Table("angle-model", "Angle model", _STRENGTHS, list(map(_strength_row, solved)))
    results = [(one.case, one.failure) for one in solved if one.failure]
    curves = [row for result in results for row in _curve_rows(*result)]
    stresses = [row for result in results for row in _stress_rows(*result)]
    further = [
        Table("angle-model-curves", "Angle model curves", CURVE_COLUMNS, curves),
        Table("angle-model-stresses", "Angle model stresses", STRESS_COLUMNS, stresses),
    ]
    return [strengths, *further] if results else [strengths]
