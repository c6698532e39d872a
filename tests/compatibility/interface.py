"""Every public name, by where it is offered.

Before a release, pin those that are new: uv run python -m tests.compatibility.interface
"""

import dataclasses
import enum
import inspect
import json
import shutil
import tempfile
import typing
from collections import defaultdict
from pathlib import Path
from unittest import mock

import pydantic
import typer

import pipeline
from benchmarks.columns import every_table
from pipeline.aggregate.design_values import STANDARDS
from pipeline.cli import app
from pipeline.connections import CONNECTIONS
from pipeline.export.text import PROBLEM_COLUMNS
from pipeline.fit.models import MODELS
from pipeline.ingest.register import specimens as register
from pipeline.measure.yielding import YIELD_RULES
from pipeline.report.templating import Templates
from pipeline.series import corrections, settings
from pipeline.studies import STUDIES, study_named
from pipeline.web import requests
from pipeline.web.app import create_app
from pipeline.web.guard import Access
from tests.support import ROOT, Lab, bolted_test

PINNED = Path(__file__).with_name("interface.json")
# What a template gets, but only to hand on to rcfit's own drawing.
NOT_FOR_TEMPLATES = {"chart", "photos"}


def commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}", [option for p in command.params for option in p.opts]
    for command in app.registered_commands:
        for name, hint in typing.get_type_hints(command.callback).items():
            for choices in typing.get_args(hint) or [hint]:
                if isinstance(choices, enum.EnumType):
                    yield f"choices {command.callback.__name__} {name}", [c.value for c in choices]


def python():
    yield "api", pipeline.__all__
    for name in pipeline.__all__:
        value = getattr(pipeline, name)
        if inspect.isfunction(value):
            parameters = enumerate(inspect.signature(value).parameters.values())
            yield (
                f"function {name}",
                [
                    f"{i}:{p.name}" if p.kind is p.POSITIONAL_OR_KEYWORD else p.name
                    for i, p in parameters
                ],
            )
        elif dataclasses.is_dataclass(value):
            members = [*value.__dataclass_fields__, *vars(value)]
            yield f"class {name}", [member for member in members if member[0] != "_"]


def inputs():
    yield "register", register.COLUMNS
    yield "corrections", corrections.COLUMNS
    for name in ("Settings", "Prepare", "Regression", "DesignValues", "Equation"):
        yield f"settings {name}", getattr(settings, name).model_fields
    for name, standard in STANDARDS.items():
        yield f"settings {name}", [constant.key for constant in standard.constants]
    choices = {"model": MODELS, "yield_rule": YIELD_RULES, "connection": CONNECTIONS}
    for name, values in choices.items():
        yield f"choices {name}", [value.replace(" ", "_") for value in values]
    for name in STUDIES:
        yield f"study {name}", study_named(name).columns


def tables():
    yield "table problems", PROBLEM_COLUMNS
    for name, table in every_table().items():
        yield f"table {name}", [key for key, _ in table.flat_columns()]


def routes():
    served = [route for route in create_app(None, Access()).routes if hasattr(route, "methods")]
    yield "routes", [f"{method}:{r.path}" for r in served for method in r.methods - {"HEAD"}]
    for name, form in vars(requests).items():
        is_form = inspect.isclass(form) and issubclass(form, pydantic.BaseModel)
        if is_form and form.model_fields and form.__module__ == requests.__name__:
            yield f"request {name}", form.model_fields


def _paths(value, path=""):
    """The dotted name of every variable within a value."""
    if dataclasses.is_dataclass(value):
        value = {name: getattr(value, name) for name in value.__dataclass_fields__}
    if isinstance(value, dict) and not path.endswith("plots."):
        for name in value.keys() - NOT_FOR_TEMPLATES:
            yield path + name
            yield from _paths(value[name], f"{path}{name}.")
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _paths(item, path)


def template_variables():
    """As a lab that has edited its templates gets them."""
    given, render = defaultdict(set), Templates.render

    def recording(self, name, **values):
        given[name].update(_paths(values))
        return render(self, name, **values)

    with tempfile.TemporaryDirectory() as folder, mock.patch.object(Templates, "render", recording):
        lab = Lab(Path(folder))
        shutil.copytree(ROOT / "templates", lab.root / "templates")
        for name in ("report.html", "sheets.html"):
            lab.write(f"templates/{name}", (ROOT / "templates" / name).read_bytes() + b"\n")
        lab.write("settings.toml", "settle_seconds = 0")
        lab.drop("s/T1.csv", bolted_test())
        lab.drop("s/empty.csv", "")
        lab.drop("s/chapters/notes.md", "- A list, so that the chapters have an item of that kind")
        lab.run(reports=True)
    return [(f"template {name}", sorted(names)) for name, names in given.items()]


def interface():
    parts = (python, commands, inputs, tables, routes, template_variables)
    return {place: list(dict.fromkeys(names)) for part in parts for place, names in part()}


def pinned():
    return {place: names.split() for place, names in json.loads(PINNED.read_bytes()).items()}


if __name__ == "__main__":
    both = pinned()
    for place, names in interface().items():
        both[place] = list(dict.fromkeys([*both.get(place, ()), *names]))
    content = {place: " ".join(names) for place, names in both.items()}
    PINNED.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")
