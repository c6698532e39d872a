"""Whether a series' published files follow from its present inputs.

The run and the review page both ask here, so that they cannot disagree.
"""

from collections.abc import Callable
from pathlib import Path

from pipeline.series.inputs import STUDIES_FOLDER, Inputs, digest_of_values
from pipeline.studies import outside_tools
from pipeline.workspace.folders import Workspace
from pipeline.workspace.sources import digest_if_any, program_digest
from pipeline.workspace.store.state import SeriesState


def common_digest(workspace: Workspace, settings: bytes) -> str:
    """A digest of what every series depends on. `settings` is the workspace's own file."""
    return digest_of_values(program_digest(), settings, workspace.templates())


def fingerprint_of(inputs: Inputs, common: str) -> str:
    """A digest of all that a series is built from. A new solver renews those with studies."""
    has_studies = any(name.casefold().startswith(STUDIES_FOLDER) for name in inputs.sources)
    return digest_of_values(common, inputs.fingerprint, has_studies and outside_tools())


def is_current(
    workspace: Workspace,
    state: SeriesState,
    fingerprint: str,
    inputs_of: Callable[[str], Inputs | None],
    digest: Callable[[Path], str] = digest_if_any,
) -> bool:
    """Whether `state` was built from this `fingerprint`, and its files are still as written.

    `inputs_of` gives the present inputs of another series, whose curves a study has used.
    """
    others = ((inputs_of(name), known) for name, known in state.series_used.items())
    return (
        state.fingerprint == fingerprint
        and all(digest(workspace.root / path) == known for path, known in state.files_used.items())
        and all((inputs.fingerprint if inputs else "") == known for inputs, known in others)
    )
