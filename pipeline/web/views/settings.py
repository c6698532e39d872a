"""A series' settings, as a form."""

from collections.abc import Collection, Sequence

from pipeline.aggregate.design_values import STANDARDS
from pipeline.core.notation import brief, listed
from pipeline.core.problems import Refusal
from pipeline.core.standards import Constant
from pipeline.core.units import Dimension
from pipeline.fit.models import MODELS
from pipeline.ingest.labels import own_label
from pipeline.procedures import PROCEDURES
from pipeline.series.definition import Definition
from pipeline.series.settings import Settings
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.directions import WORDS
from pipeline.web.views.problems import problem_view
from pipeline.workspace.review import settings_file
from pipeline.workspace.review.fields import input_columns, label_of, own_columns
from pipeline.workspace.review.held import PATIENCE
from pipeline.workspace.review.session import Review
from pipeline.workspace.review.settings_edits import layout_name


def settings(review: Review, asked: requests.OfSeries) -> View:
    """The form's values and choices. A faulty file gives the defaults, with its problem."""
    review.folders()  # a page that is opened shows the folder as it is now
    workspace, folder = review.workspace, review.folder(asked.series)
    current, definition, problems = Settings.model_validate({}), None, []
    try:
        current = settings_file.series_settings(workspace, folder)
        definition = review.definition(asked.series)
    except Refusal as refusal:
        problems = [problem_view(refusal.problem)]
    held = review.held(asked.series, PATIENCE)
    fits = held.fitted.summary.fits if held and held.fitted else ()
    sizes = dict.fromkeys(name for fit in fits for name in fit.specimen.geometry.sizes)
    decided = held.fitted.specimens.directions if held and held.fitted else None
    bare_numbers = _bare_numbers(definition) if definition else []
    return {
        "values": settings_file.form_values(current),
        "problems": problems,
        "images": settings_file.logos_on_offer(workspace, folder),
        "standards": list(STANDARDS),
        "procedures": list(PROCEDURES),
        "constants": _constants(current),
        "models": [(model.name, model.title) for model in MODELS.values()],
        "directions": list(WORDS.items()),
        "decided_directions": WORDS[decided] if decided and not current.directions else "",
        "columns": [*sizes, *(_own_names(definition, current.group_by) if definition else ())],
        "bare_numbers": listed(bare_numbers) if bare_numbers else "",
        "layouts": [
            {
                "name": layout_name(layout.columns),
                "hints": ", ".join(
                    f"{label_of(name).lower()} {hint}" for name, hint in layout.hints
                ),
            }
            for layout in current.layout
        ],
    }


def _constants(current: Settings) -> dict[str, list[View]]:
    """Those of the two standards that are in force, and what the procedure needs of every test."""
    design = STANDARDS.get(current.design_values.standard)
    procedure, units = PROCEDURES.get(current.procedure.standard), current.units

    def field(key: str, dimension: Dimension, meaning: str, default: float | None = None) -> View:
        usual = "" if default is None else brief(units.out(default, dimension))
        return {"key": key, "unit": units.label(dimension), "meaning": meaning, "default": usual}

    def fields(constants: Sequence[Constant]) -> list[View]:
        return [
            field(c.key, c.dimension, c.meaning, c.default and c.internal(c.default))
            for c in constants
        ]

    inputs = procedure.inputs if procedure else ()
    return {
        "standard": fields(design.constants if design else ()),
        "procedure": [
            *(field(one.key, one.dimension, f"For every test, {one.words}.") for one in inputs),
            *fields(procedure.constants if procedure else ()),
        ],
    }


def _bare_numbers(definition: Definition) -> list[str]:
    """The register's columns whose numbers are in the series' units, whichever those are."""
    inputs = [column.key for column in input_columns(definition)]
    cells = ((key, row.quantity(key)) for key in inputs for row in definition.register.entries)
    bare = dict.fromkeys(key for key, value in cells if value and not value.unit_text)
    return [*definition.register.bare_numbers, *bare]


def _own_names(definition: Definition, group_by: Collection[str]) -> list[str]:
    """The lab's own columns without their units, unless `group_by` names them with those."""
    return [key if key in group_by else own_label(key)[0] for key in own_columns(definition)]
