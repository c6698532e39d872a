"""Every channel of the file that a person is looking at, whether it gave a curve or not."""

from pipeline.channels.listing import NamedChannel, list_channels
from pipeline.core.tasks import run_here
from pipeline.series.files import Files
from pipeline.workspace.review.excerpt import Excerpt, at_rest


def channels_of(excerpt: Excerpt) -> list[NamedChannel]:
    """Those of its second file too. Raises Refusal if they cannot be read or paired."""
    sources = excerpt.inputs.sources
    if excerpt.file not in sources:
        return []
    files = Files(sources, excerpt.settings, run_here, excerpt.corrections)
    options = files.options(excerpt.file, [excerpt.row] if excerpt.row else [])[0]
    with at_rest():
        second = sources[options.second_file.name].read() if options.second_file else b""
        return list_channels(sources[excerpt.file].read(), options, second)
