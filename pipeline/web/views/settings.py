"""A series' settings, as a form."""

from collections.abc import Collection

from pipeline.aggregate.design_values import STANDARDS
from pipeline.core.notation import brief, listed
from pipeline.core.problems import Refusal
from pipeline.fit.models import MODELS
from pipeline.ingest.labels import own_label
from pipeline.series.definition import Definition
from pipeline.series.settings import Settings
from pipeline.web import requests
from pipeline.web.views import View
from pipeline.web.views.directions import WORDS
from pipeline.web.views.problems import problem_view
from pipeline.workspace.review import settings_file
from pipeline.workspace.review.fields import label_of, own_columns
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
    bare_numbers = definition.register.bare_numbers if definition else ()
    return {
        "values": settings_file.form_values(current),
        "problems": problems,
        "images": settings_file.logos_on_offer(workspace, folder),
        "standards": list(STANDARDS),
        "constants": {"standard": _constants(current.design_values.standard)},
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


def _constants(standard: str) -> list[View]:
    """Those of the standard that is in force, each with what holds while it is empty."""
    return [
        {
            "key": constant.key,
            "meaning": constant.meaning,
            "default": "" if constant.default is None else brief(constant.default),
        }
        for constant in (STANDARDS[standard].constants if standard else ())
    ]


def _own_names(definition: Definition, group_by: Collection[str]) -> list[str]:
    """The lab's own columns without their units, unless `group_by` names them with those."""
    return [key if key in group_by else own_label(key)[0] for key in own_columns(definition)]
