"""The command `maps`."""

from typing import Annotated

import typer

from exactcycles.api.maps import maps as named_maps
from exactcycles.cli.console import emit, output_width
from exactcycles.cli.options import Output, Quiet, format_option, output_format
from exactcycles.formats.named_maps import FORMATS, render_named_maps


def maps(
    format: Annotated[str | None, format_option(FORMATS)] = None,
    output: Output = None,
    quiet: Quiet = False,
) -> None:
    """The maps that have names, with their formulas and default ranges."""
    chosen = output_format(FORMATS, output, format)
    emit(render_named_maps(named_maps(), chosen, output_width(output)), output)


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(maps)
