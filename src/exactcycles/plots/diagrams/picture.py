"""Drawing a bifurcation diagram, with its windows above and its Lyapunov exponent beneath."""

import logging
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from exactcycles.arithmetic.rationals import exact_number
from exactcycles.cycles.region import BoxSpec, read_box
from exactcycles.maps.model import Map
from exactcycles.plots.canvas import AS_TYPED, BLUE, GREY, label, map_title, period_colour
from exactcycles.plots.diagrams.density import COLUMNS, Density
from exactcycles.plots.options import Span
from exactcycles.running.progress import Progress, silent
from exactcycles.stability.windows.listing import windows_up_to

_log = logging.getLogger("exactcycles")

# The strip of windows, and the rows of numbers over it, in points.
_ROW_HEIGHT = 10
_ROWS = 2
_DIGIT_WIDTH = 6.5


@dataclass(frozen=True)
class Stripe:
    """The part of a window that lies in the picture."""

    period: int
    low: float
    high: float


def window_marks(
    map: Map,
    span: Span,
    max_period: int,
    force: bool,
    progress: Progress | None = None,
    box: BoxSpec | None = None,
    jobs: int | None = None,
) -> list[Stripe]:
    """The windows of real cycles in the range, shortest period first."""
    ends = exact_number(span[0], "the range"), exact_number(span[1], "the range")
    region = read_box(map, box)
    surveys = windows_up_to(map, max_period, ends, region, force, progress or silent, jobs)
    bits, marks = max(28 - int(np.log2(span[1] - span[0])), 8), []
    for period, found in surveys.items():
        if not found.complete:
            _log.warning("Some windows of period %d may be unmarked; `windows` says why.", period)
        for window in found.spans:
            low, high = (float(end.ball(bits)) for end in window.ends)
            low, high = max(low, span[0]), min(high, span[1])
            if low <= high and not window.imaginary:
                marks.append(Stripe(period, low, high))
    return sorted(marks, key=lambda mark: (mark.period, mark.low - mark.high))


def draw_diagram(
    ax: Axes, map: Map, span: Span, density: Density, marks: list[Stripe], lyapunov: bool
) -> None:
    """Shade the attractors, mark the windows, and perhaps add the exponent beneath."""
    shade = 1 - np.exp(-0.55 * density.image**0.8)
    ax.imshow(shade, "gray_r", vmin=0, vmax=1, extent=(*span, *density.heights), origin="lower")
    ax.set(aspect="auto", xlim=span, ylim=density.heights)
    ax.ticklabel_format(useOffset=span[1] - span[0] < 1e-5 * abs(span[1]))
    if not density.image.any() and not len(density.unresolved):
        ax.text(0.5, 0.5, "no bounded orbit here", transform=ax.transAxes, ha="center")
    if len(blank := density.unresolved):
        _log.warning(
            "For some %s from %.4g to %.4g, orbits come closer to 0 than doubles reach; they are "
            "not drawn.",
            map.parameters[0],
            blank[0],
            blank[-1],
        )
    _mark_windows(ax, span, marks)
    title = map_title(map) + (": windows by period" if marks else "")
    label(
        ax, title, map.parameters[0], map.states[0], _ROW_HEIGHT * (_ROWS + 1.4) if marks else None
    )
    if lyapunov:
        _draw_exponents(ax, density)


def _one_to_a_column(marks: list[Stripe], span: Span) -> list[Stripe]:
    """Of the windows inside one column of pixels, only the first, which has the shortest period."""
    kept: dict[tuple[int, ...], Stripe] = {}
    for mark in marks:
        shares = ((end - span[0]) / (span[1] - span[0]) for end in (mark.low, mark.high))
        kept.setdefault(tuple(int(share * COLUMNS) for share in shares), mark)
    return list(kept.values())


def _mark_windows(ax: Axes, span: Span, marks: list[Stripe]) -> None:
    points_per_unit = ax.bbox.width * 72 / ax.figure.dpi / (span[1] - span[0])
    rows: list[list[Span]] = [[] for _ in range(_ROWS)]
    for mark in _one_to_a_column(marks, span):
        colour, name = period_colour(mark.period), str(mark.period)
        ax.axvspan(mark.low, mark.high, color=colour, alpha=0.13, lw=0, label=f"_window {name}")
        # The edge keeps a window in sight when it is narrower than a pixel.
        ax.axvspan(mark.low, mark.high, 1.002, 1.02, color=colour, lw=0.7, clip_on=False)
        middle = (mark.low + mark.high) / 2
        left, right = (middle + s * len(name) * _DIGIT_WIDTH / points_per_unit for s in (-0.5, 0.5))
        # Short periods come first; a window whose number would overlap theirs keeps its colour.
        free = (k for k, row in enumerate(rows) if all(right < a or left > b for a, b in row))
        if (k := next(free, None)) is not None:
            rows[k].append((left, right))
            ax.annotate(
                name,
                (middle, 1.02),
                (0, 2 + k * _ROW_HEIGHT),
                xycoords=ax.get_xaxis_transform(),
                textcoords="offset points",
                ha="center",
                size="small",
            )


def _draw_exponents(ax: Axes, density: Density) -> None:
    below = _split_off_bottom(ax)
    below.axhline(0, color=GREY, lw=0.6)
    below.plot(density.parameters, density.exponents, ".", c=BLUE, ms=1.2, mew=0, rasterized=True)
    # The exponent dips without bound at superstable parameters.
    top = max(density.exponents.max(initial=0), 0.2)
    below.set_ylim(-1.5 * top, 1.15 * top)
    below.set_ylabel("Lyapunov exponent")
    below.set_xlabel(ax.get_xlabel(), **AS_TYPED)
    ax.set_xlabel("")
    ax.tick_params(labelbottom=False)
    ax.xaxis.get_offset_text().set_visible(False)


def _split_off_bottom(ax: Axes) -> Axes:
    """New axes in the lowest quarter of the room that `ax` has."""
    if (place := ax.get_subplotspec()) is not None:
        grid = place.subgridspec(2, 1, height_ratios=(3, 1), hspace=0.05)
        ax.set_subplotspec(grid[0])
        return ax.figure.add_subplot(grid[1], sharex=ax)
    left, bottom, width, height = ax.get_position().bounds
    ax.set_position((left, bottom + 0.27 * height, width, 0.73 * height))
    return ax.figure.add_axes((left, bottom, width, 0.25 * height), sharex=ax)
