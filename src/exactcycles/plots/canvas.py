"""What the pictures have in common: axes, colours, labels and files."""

import re
import sys
from fractions import Fraction
from io import BytesIO
from textwrap import wrap
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from exactcycles.arithmetic.rationals import ComplexRational
from exactcycles.errors import InputError
from exactcycles.formats.tables import clipped, plain_number
from exactcycles.formulas.as_typed import HEADING_LENGTH, typed_formula, typed_setting
from exactcycles.maps.model import Map
from exactcycles.maps.named import NAMED_MAPS
from exactcycles.maps.typed import with_heading
from exactcycles.plots.options import FileName
from exactcycles.running.whole_files import write_whole

# Okabe and Ito's palette for colour-blind readers less its yellow, then Paul Tol's muted colours.
BLUE, ORANGE, GREEN, VERMILION, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#555555"
_PALETTE = (
    *(BLUE, ORANGE, GREEN, VERMILION, "#56B4E9", "#CC79A7", "#000000"),
    *("#999933", "#332288", "#882255", "#44AA99", "#DDCC77"),
)

AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Text properties under which a user's `$`, `_` and `\\` are only characters."""

_SIZES = {"cobweb": (6.0, 6.4), "diagram": (9.0, 5.8), "bulbs": (9.0, 6.0), "curves": (9.0, 6.0)}
_VALUE_LENGTH = 40
# The mean width of a formula's characters, as a share of the font's size.
_CHARACTER_WIDTH = 0.55


def period_colour(period: int) -> str:
    """The colour that stands for a period in every picture."""
    return _PALETTE[(period - 1) % len(_PALETTE)]


def detached_axes(kind: str) -> Axes:
    """Axes on a figure that pyplot never hears of, so that no backend is chosen or changed."""
    return Figure(_SIZES[kind], layout="constrained").add_subplot()


def axes_for(kind: str, ax: Axes | None) -> Axes:
    """The caller's axes, or new ones, which a notebook or `pyplot.show()` will display."""
    if ax is not None:
        if not isinstance(ax, Axes):
            raise InputError("Give ax as one Matplotlib Axes, or leave it out.")
        return ax
    if "matplotlib.pyplot" in sys.modules or "ipykernel" in sys.modules:
        from matplotlib import pyplot

        return pyplot.figure(figsize=_SIZES[kind], layout="constrained").add_subplot()
    return detached_axes(kind)


def map_title(map: Map, at: Fraction | ComplexRational | None = None) -> str:
    """The map's name or formula, and the values of its fixed parameters and of the free one."""
    name = with_heading(typed_formula(map.name), map.states[0]).replace("->", "↦")
    name = name if len(name) <= HEADING_LENGTH else f"{name[: HEADING_LENGTH - 1]}…"
    if map.is_named:
        named = NAMED_MAPS[map.name]
        name = f"{named.title.replace('-', ' ').capitalize()} map"
        if len(map.states) == 1 and (form := named.variants.get("".join(map.parameters))):
            name += f" as {form.replace('^2', '²').replace('-', '−')}"
    values = [f"{key} = {typed_setting(map.name, v, plain_number(v))}" for key, v in map.fixed]
    if at is not None:
        values.append(f"{map.parameters[0]} = {plain_number(at)}")
    return ", ".join([name, *(clipped(value, _VALUE_LENGTH) for value in values)])


def label(ax: Axes, title: str, across: str, up: str, pad: float | None = None) -> None:
    """Set the title and the names of the axes, as plain text. A long title takes more lines."""
    size = ax.title.get_fontproperties().get_size()
    width = max(int(ax.bbox.width * 72 / ax.figure.dpi / (_CHARACTER_WIDTH * size)), 40)
    lines = (line for part in title.split("\n") for line in _lines(part, width))
    ax.set_title("\n".join(lines), pad=pad, **AS_TYPED)
    ax.set_xlabel(across, **AS_TYPED)
    ax.set_ylabel(up, **AS_TYPED)


def _lines(text: str, width: int) -> list[str]:
    """Broken after commas where that is enough, so that each component stays whole."""
    lines: list[str] = []
    for part in re.split("(?<=[,:]) ", text):
        if lines and len(lines[-1]) + len(part) < width:
            lines[-1] += f" {part}"
        else:
            lines += wrap(part, width, break_on_hyphens=False)
    return lines


def image_bytes(figure: Figure, format: str, dpi: int) -> bytes:
    """The same picture gives the same bytes: no dates, and no random names in an SVG."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    buffer = BytesIO()
    with rc_context({"svg.hashsalt": "exactcycles"}):
        figure.savefig(buffer, format=format, dpi=dpi, metadata=undated, bbox_inches="tight")
    return buffer.getvalue()


def save_picture(ax: Axes, path: FileName, format: str, dpi: int) -> None:
    """Write the figure that holds these axes, whole or not at all."""
    figure = ax.figure.figure  # the whole figure, if the axes are on a subfigure
    write_whole(path, [image_bytes(figure, format, dpi)])
