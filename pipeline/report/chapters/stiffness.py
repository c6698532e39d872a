"""Where K came from, with the series' own numbers in each formula."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from pipeline.connections import connection_of
from pipeline.connections.base import Formula
from pipeline.core.document import Block, Equation, Exhibit, math_number
from pipeline.core.notation import brief, counted, listed, significant, spanning
from pipeline.core.specimen import Geometry
from pipeline.core.tables import Column, Table
from pipeline.core.units import Dimension, Kind, Units
from pipeline.series.results import SeriesResults

_MOST_SIZES = 16  # in the table. parameters.csv has the K of every specimen
_LENGTH = Dimension.LENGTH
_WAYS = {"formula": "taken from a formula", "given": "given", "fitted": "fitted"}


def stiffness_blocks(results: SeriesResults) -> list[Block]:
    """How many curves have K fixed or fitted, and each formula that applies."""
    fits = results.summary.fits
    sources = Counter(fit.K_source for fit in fits)
    ways = listed(f"{_WAYS[way]} for {counted(count, 'curve')}" for way, count in sources.items())
    is_fitted = set(sources) == {"fitted"}
    opening = f"The initial slope K is {'fitted to the readings' if is_fitted else ways}."
    if lacking := dict.fromkeys(name for fit in fits for name in fit.missing):
        sizes = listed((name.replace("_", " ") for name in lacking), "or")
        opening += f" The formula could not be used where the {sizes} was not given."
    cases: dict[Formula, dict[tuple[float, ...], Geometry]] = defaultdict(dict)
    for fit in fits:
        geometry = fit.specimen.geometry
        formula = connection_of(geometry).formula(geometry)
        applies = fit.kind is Kind.FORCE and fit.specimen.equation_K is None
        if formula and applies and not formula.missing(geometry):
            cases[formula].setdefault(tuple(formula.terms(geometry).values()), geometry)
    if cases and "formula" not in sources:
        opening += " What follows is for comparison only."
    blocks: list[Block] = [opening, *_own_equation(results)]
    for formula, geometries in cases.items():
        blocks += _formula(formula, [geometries[key] for key in sorted(geometries)], results.units)
    return blocks


def _own_equation(results: SeriesResults) -> list[Block]:
    equations = [e for e in results.summary.options.equations if e.predicts == "K"]
    fixed = [f for f in results.summary.fits if f.K_source == "formula" and f.specimen.equation_K]
    if not (equations and fixed):
        return []
    values = spanning(
        [fit.fit.curve.K for fit in fixed], lambda K: results.units.show(K, fixed[0].kind.stiffness)
    )
    return [f"The equation “{equations[0].name}”, K = {equations[0].formula}, gives {values}."]


def _formula(formula: Formula, geometries: Sequence[Geometry], units: Units) -> list[Block]:
    """The formula, worked for the first size, and a table of its terms if there are more sizes."""
    length, modulus = ("inches", "ksi") if units is Units.US else ("millimetres", "GPa")
    text = (
        f"The next formula is for {formula.case}. It takes {formula.legend}. Lengths are in "
        f"{length}, stresses in {modulus} and K in {units.label(Dimension.FORCE_PER_LENGTH)}."
    )
    symbols = formula.mathtext.replace("<", "").replace(">", "")
    equation = Equation([f"K = {symbols} = {_worked(formula, geometries[0], units)}"])
    if len(geometries) == 1:
        return [text, equation]
    dimensions = {s: formula.dimension_of(s) for s in formula.terms(geometries[0])}
    columns = [
        Column(s, s.replace("_", ""), dimension, "size" if dimension is _LENGTH else "exact")
        for s, dimension in dimensions.items()
    ]
    columns.append(Column("K", "K", Dimension.FORCE_PER_LENGTH))
    rows = [{**formula.terms(g), "K": formula.stiffness(g)} for g in geometries[:_MOST_SIZES]]
    which = "each size" if len(rows) == len(geometries) else f"the first {len(rows)} sizes"
    table = Exhibit(Table("", "", columns, rows), "K by the formula", f"gives K for {which}.")
    return [text, equation, table]


def _worked(formula: Formula, geometry: Geometry, units: Units) -> str:
    """The formula with one geometry's numbers, all in the series' units of force and length."""
    text = formula.mathtext
    for symbol, value in formula.terms(geometry).items():
        force, length, _ = formula.dimension_of(symbol).powers
        factor = units.factor(Dimension.FORCE) ** force * units.factor(Dimension.LENGTH) ** length
        text = text.replace(f"<{symbol}>", math_number(brief(value / factor, 5)))
    K = units.out(formula.stiffness(geometry), Dimension.FORCE_PER_LENGTH)
    return f"{text} = {math_number(significant(K, 4))}"
