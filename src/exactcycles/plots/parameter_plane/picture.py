"""Drawing the curves of a map with two parameters, over the regions of its stable cycles."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from exactcycles.maps.model import Map
from exactcycles.plots.canvas import GREY, label, map_title, period_colour
from exactcycles.plots.options import Span, padded
from exactcycles.plots.parameter_plane.floating_cycles import FloatingCycles
from exactcycles.plots.parameter_plane.real_curves import real_curves
from exactcycles.plots.parameter_plane.regions import pixel_centres, stable_periods
from exactcycles.records.polynomial import Polynomial
from exactcycles.running.progress import Progress

_STYLES = {"onset": "-", "bifurcation": "--", "neimark-sacker": ":"}
_NAMES = {"onset": "onset (+1)", "bifurcation": "doubling (−1)", "neimark-sacker": "Neimark–Sacker"}
_SHADE = 0.2
_PIXELS, _ROUGH_PIXELS = (240, 320), (80, 80)
_SEARCHED = (-5.0, 5.0)


def default_frame(
    model: Map, longest: int, across: Span | None, up: Span | None
) -> tuple[Span, Span]:
    """The frame, with each side that is not given fitted to the stable cycles from -5 to 5."""
    if across and up:
        return across, up
    searched = (across or _SEARCHED, up or _SEARCHED)
    periods = stable_periods(model, longest, *searched, _ROUGH_PIXELS).ravel()
    places = pixel_centres(*searched, _ROUGH_PIXELS)[periods > 0]
    if len(places) < 2:
        return searched
    a, b = (padded(side.min(), side.max(), 0.15) for side in places.T)
    return across or _clipped(a), up or _clipped(b)


def _clipped(span: Span) -> Span:
    return max(span[0], _SEARCHED[0]), min(span[1], _SEARCHED[1])


def draw_curves(
    ax: Axes,
    model: Map,
    polynomials: Sequence[Polynomial],
    frame: tuple[Span, Span],
    progress: Progress,
    *,
    fit_width: bool = False,
) -> None:
    """Draw each polynomial's real curves. With `fit_width`, the frame narrows to what is drawn."""
    (across, up), longest = frame, max(p.period for p in polynomials)
    edges, drawn = set(), []
    for done, polynomial in enumerate(polynomials):
        progress("Curves", done / len(polynomials))
        period, edge = polynomial.period, polynomial.kind
        for line in real_curves(FloatingCycles(model, period), polynomial, across, up):
            style = {"c": period_colour(period), "lw": 1.6 if edge == "neimark-sacker" else 1.1}
            ax.plot(*line.T, _STYLES[edge], label=f"_{edge} {period}", **style)  # type: ignore[arg-type]
            edges.add(edge)
            drawn.append((period, line))
    if fit_width and drawn:
        reached = np.concatenate([line[:, 0] for _, line in drawn])
        across = padded(reached.min(), reached.max(), 0.01)
    progress("Stable regions", 0)
    stable = stable_periods(model, longest, across, up, _PIXELS, drawn)
    shades = np.array([to_rgba(period_colour(n), _SHADE * (n > 0)) for n in range(longest + 1)])
    shades[0, :3] = 1
    image = np.round(255 * shades).astype(np.uint8)[stable]
    ax.imshow(image, extent=(*across, *up), origin="lower", aspect="auto", interpolation="bilinear")
    progress("Stable regions", 1)
    ax.set(xlim=across, ylim=up)
    keys: list[Patch | Line2D] = [
        Patch(fc=tuple(shades[n]), ec=period_colour(n), label=f"period {n}")
        for n in range(1, longest + 1)
        if n in dict(drawn) or n in stable
    ]
    keys += [Line2D([], [], c=GREY, ls=_STYLES[e], label=_NAMES[e]) for e in _STYLES if e in edges]
    if keys:
        ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    title = f"{map_title(model)}\nwhere real cycles are stable (shaded), and where they change"
    label(ax, title, model.parameters[0], model.parameters[1])
