"""One case worked by hand, so that a reader can check the table."""

from pipeline.core.document import Block, Equation, math_number
from pipeline.core.notation import brief, significant
from pipeline.mechanics import welds
from pipeline.studies.beam_line.case import Case


def worked_case(case: Case) -> list[Block]:
    """The end moment, the eccentricity and the elastic weld checks, with the case's numbers."""

    def exact(value: float) -> str:
        return math_number(brief(value))

    def rounded(value: float) -> str:
        return math_number(significant(value))

    text = "The numbers are in kip, inch and radian, the units of the Manual's constants."
    beam, d, M, V = case.beam, case.length, case.M.value, case.V
    lines = [
        rf"M = \dfrac{{{exact(case.w)} \cdot {exact(beam.span)}^2}}{{12}} - "
        rf"\dfrac{{2 \cdot {math_number(brief(beam.E, 6))} \cdot "
        rf"{exact(beam.section.I)} \cdot "
        rf"{math_number(significant(case.theta.value, 5))}}}{{{exact(beam.span)}}} = {rounded(M)}",
        rf"e = M / V = {rounded(M)} / {exact(V)} = {rounded(case.e)}",
    ]
    if case.legs and case.weld_A:
        b, arm_A = case.legs.b, case.legs.eccentricity_of_A(d, case.e)
        force = welds.weld_A_force(V, V * arm_A, b, d)
        twist = rounded(V * arm_A)
        J, tip = rounded(welds.polar_moment(b, d)), rounded(b - welds.centroid(b, d))
        text += (
            f" Weld A is designed for the greater of e and a, which is {significant(arm_A)}. f is "
            "its greatest elastic force per inch, and D the sixteenths of fillet that it needs, "
            f"against {brief(case.weld_A.D)} provided."
        )
        lines += [
            rf"f_A = \sqrt{{\left(\dfrac{{{exact(V)}}}{{{exact(2 * b + d)}}} + "
            rf"\dfrac{{{twist} \cdot {tip}}}{{{J}}}\right)^2"
            rf" + \left(\dfrac{{{twist} \cdot {exact(d / 2)}}}{{{J}}}\right)^2}} = "
            rf"{rounded(force)}",
            rf"D_A = {rounded(force)} / (2 \cdot {welds.ALLOWABLE}) = "
            rf"{rounded(welds.weld_A_required(force))}",
        ]
    if case.legs and case.weld_B:
        text += " The last line gives the shear that Weld B allows by the elastic method."
        arm = rf"{rounded(case.legs.arm(d))} + {rounded(case.e)}"
        lines.append(
            rf"V_B = \dfrac{{{welds.ALLOWABLE} \cdot {exact(case.weld_B.D)}}}"
            rf"{{\sqrt{{[1 / (2 \cdot {exact(d)})]^2 + "
            rf"[3\,({arm}) / "
            rf"{exact(d)}^2]^2}}}} = {rounded(case.weld_B.elastic)}"
        )
    return [text, Equation(lines)]
