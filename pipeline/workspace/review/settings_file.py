"""A series' settings.toml on the disk. Nothing is written to it that would stop the series."""

import contextlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pipeline.core.problems import Problem, Refusal
from pipeline.series.definition import read_definition, role_of
from pipeline.series.inputs import SETTINGS, Inputs
from pipeline.series.options import series_options
from pipeline.series.settings import Settings, read_settings
from pipeline.workspace.discovery import UNSORTED, Folder
from pipeline.workspace.folders import Workspace
from pipeline.workspace.reporting import find_logo
from pipeline.workspace.review.excerpt import excerpt_inputs
from pipeline.workspace.review.pinned import at_rest, with_file
from pipeline.workspace.review.settings_edits import PLAIN, TABLE_OF, with_values
from pipeline.workspace.run import workspace_settings
from pipeline.workspace.store.locks import lock_on
from pipeline.workspace.store.publishing import write_whole

_LONGEST_WAIT = 30.0  # seconds. Another save takes a few milliseconds


def settings_path(workspace: Workspace, folder: Folder) -> Path:
    """The series' own settings file, or where it would be."""
    own = [found.path for name, found in folder.files.items() if role_of(name) == "settings"]
    home = workspace.raw_data if folder.key == UNSORTED else workspace.raw_data / folder.key
    return own[-1] if own else home / SETTINGS


def settings_content(workspace: Workspace, folder: Folder) -> bytes:
    """The content of the series' own settings file, empty if it has none."""
    path = settings_path(workspace, folder)
    is_refused = any(role_of(problem.file) == "settings" for problem in folder.problems)
    return path.read_bytes() if path.exists() and not is_refused else b""


def series_settings(workspace: Workspace, folder: Folder) -> Settings:
    """The series' own over the workspace's. Raises Refusal for a fault in either."""
    content = settings_content(workspace, folder)
    return read_settings(content, SETTINGS, workspace_settings(workspace))


def settings_or_defaults(workspace: Workspace, folder: Folder) -> Settings:
    """The series' settings, or the defaults if they have a fault, which the run reports."""
    with contextlib.suppress(Refusal, OSError):
        return series_settings(workspace, folder)
    return Settings()


def form_values(settings: Settings) -> dict[str, Any]:
    """The settings that the form shows, as plain values. One that is not set is empty text."""
    plain = settings.model_dump(mode="json")
    values = {name: "" if plain[name] is None else plain[name] for name in PLAIN}
    for name, table in TABLE_OF.items():
        values[name] = plain[table].pop("standard")
        for key, value in plain[table].items():
            values[f"{name}.{key}"] = f"{value:g}" if isinstance(value, float) else value
    return values


def check_settings(workspace: Workspace, folder: Folder, content: bytes) -> None:
    """Raises Refusal if this content of its settings file would stop the series.

    A fault that stops it already is let through, so that faults can be mended one at a time.
    """
    defaults, inputs = workspace_settings(workspace), excerpt_inputs(workspace, folder, "", None)
    read_settings(content, SETTINGS, defaults)
    fault = stopping_fault(with_file(inputs, SETTINGS, content), defaults)
    if fault and fault != stopping_fault(inputs, defaults):
        raise Refusal.of(fault)


def stopping_fault(inputs: Inputs, defaults: Settings) -> Problem | None:
    """What in a series' settings, register or corrections stops it, if anything does."""
    try:
        with at_rest():
            series_options(read_definition(inputs, defaults))
    except Refusal as refusal:
        return refusal.problem
    return None


def rewrite_settings(workspace: Workspace, folder: Folder, edit: Callable[[bytes], bytes]) -> None:
    """Edit, check and write the series' file. Raises Refusal or OSError, having changed nothing."""
    path = settings_path(workspace, folder)
    workspace.check_writable(path)
    with lock_on(workspace, "settings.lock").acquire(timeout=_LONGEST_WAIT):
        content = edit(settings_content(workspace, folder))
        check_settings(workspace, folder, content)
        write_whole(workspace, path, content)


def save_settings(workspace: Workspace, folder: Folder, values: Mapping[str, Any]) -> None:
    """Write the form's `values`. Raises Refusal or OSError, having changed nothing."""
    logo = values.get("logo")
    if logo and not (isinstance(logo, str) and find_logo(workspace, folder.key, logo)):
        cause = f'The logo "{logo}" is not an image in the workspace.'
        raise Refusal(cause, "Add a PNG, JPEG or SVG file, and choose it.")
    defaults = workspace_settings(workspace)
    rewrite_settings(workspace, folder, lambda content: with_values(content, values, defaults))


def logos_on_offer(workspace: Workspace, folder: Folder) -> list[str]:
    """The images that the `logo` setting could name."""
    names = list(folder.documents)
    for place in (workspace.root, workspace.root / "templates"):
        with contextlib.suppress(OSError):
            names += sorted(path.name for path in place.iterdir())
    return [name for name in dict.fromkeys(names) if find_logo(workspace, folder.key, name)]
