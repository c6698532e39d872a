"""What can be regressed, predicted or compared: the parameters, and the measured values."""

from collections.abc import Mapping

from pipeline.aggregate.grouping import Member
from pipeline.aggregate.statistics import QUANTITIES, measured_value
from pipeline.core.quantities import Quantity
from pipeline.core.specimen import PARAMETERS
from pipeline.core.tables import parameter_columns
from pipeline.fit.models import richard

RESPONSES: Mapping[str, Quantity] = {
    **{c.key: Quantity(c.key, c.label, c.dimension, c.meaning) for c in parameter_columns()},
    **QUANTITIES,
}


def response_words(name: str) -> str:
    """A response's name within a sentence, such as "R0" or "the peak load"."""
    return name if name in PARAMETERS else f"the {RESPONSES[name].words}"


def grows_with_size(name: str) -> bool:
    """Whether a response is in proportion to the load."""
    return RESPONSES[name].grows_with_size


def response_of(member: Member, name: str, model: str = richard.MODEL.name) -> float | None:
    """A member's response, scaled to its group. None if it has none, or only a lower bound.

    A parameter is that of the named model.
    """
    if name not in PARAMETERS:
        return measured_value(member, name)
    fit = member.result.models.get(model)
    scale = member.scale if grows_with_size(name) else 1
    return fit.estimates[name].value * scale if fit else None


def is_determined(member: Member, name: str, model: str = richard.MODEL.name) -> bool:
    """False for a parameter that the readings leave open."""
    return name not in PARAMETERS or member.result.models[model].estimates[name].determined
