"""The command `maps`."""

import click

from exactcycles.api.maps import maps as named_maps
from exactcycles.cli.console import emit, output_width
from exactcycles.cli.options import OUTPUT, QUIET, format_option, output_format
from exactcycles.formats.named_maps import FORMATS, render_named_maps


@click.command(params=[format_option(FORMATS), OUTPUT, QUIET])
def maps(format: str | None, output: str | None, quiet: bool) -> None:
    """The maps that have names, with their formulas and default ranges."""
    chosen = output_format(FORMATS, output, format)
    emit(render_named_maps(named_maps(), chosen, output_width(output)), output)
