"""Design values from tests. A new standard is one file, and one line in `STANDARDS`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pipeline.aggregate.design_values.aisi_s100 import AISI_S100
from pipeline.aggregate.design_values.en_1990 import EN_1990
from pipeline.aggregate.design_values.en_14358 import EN_14358
from pipeline.aggregate.design_values.standard import Resistance, Sample, Standard
from pipeline.core.standards import Condition, Constants, with_defaults

STANDARDS: dict[str, Standard] = {
    "EN 1990": EN_1990,
    "EN 14358": EN_14358,
    "AISI S100": AISI_S100,
}


@dataclass(frozen=True)
class DesignBasis:
    """The standard that a series chose, by name, and the constants that its settings change."""

    name: str
    changed: Mapping[str, float] = field(default_factory=dict)

    @property
    def standard(self) -> Standard:
        """Its entry in `STANDARDS`."""
        return STANDARDS[self.name]

    @property
    def constants(self) -> Constants:
        """Every constant that has a value."""
        return with_defaults(self.standard.constants, self.changed)

    def resistance(self, values: Sequence[float], predicted: Sequence[float] = ()) -> Resistance:
        """The standard's answer for strengths, or for their ratios to `predicted` ones."""
        fewest = self.standard.fewest
        rule = f"There are at least {fewest} tests"
        if len(values) < fewest:
            remark = f"{self.name} needs {fewest} tests, and has {len(values)}."
            return Resistance(remark=remark, conditions=(Condition(rule, False),))
        found = self.standard.resistance(Sample(values, predicted), self.constants)
        return replace(found, conditions=(Condition(rule, True), *found.conditions))
