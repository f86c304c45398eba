"""Drawing the regions of the complex parameter in which cycles are stable."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from exactcycles.families.recognition import member_of
from exactcycles.maps.model import Map
from exactcycles.plots.canvas import label, map_title, period_colour
from exactcycles.plots.floating import Array
from exactcycles.plots.options import Span, padded
from exactcycles.plots.rims.by_continuation import family_outlines
from exactcycles.plots.rims.by_polynomial import formula_outlines
from exactcycles.plots.rims.outlines import Outline

# A bulb at least this wide, as a share of the picture, has room for its period.
_ROOM_FOR_A_NUMBER = 0.022


def bulb_outlines(
    map: Map, max_period: int, force: bool = False, jobs: int | None = None
) -> list[Outline]:
    """The rims of every period up to `max_period`."""
    member = member_of(map)
    return [
        outline
        for period in range(1, max_period + 1)
        for outline in (
            family_outlines(member, period)
            if member
            else formula_outlines(map, period, force, jobs)
        )
    ]


def rim_rows(outlines: list[Outline]) -> Iterator[tuple[object, ...]]:
    """A heading, and one row for each point of each outline."""
    yield "period", "curve", "phi", "re", "im"
    for number, outline in enumerate(outlines, 1):
        for angle, z in zip(outline.angles.tolist(), outline.points.tolist(), strict=True):
            yield outline.period, number, angle, z.real, z.imag


def draw_bulbs(
    ax: Axes, map: Map, outlines: list[Outline], across: Span | None, up: Span | None
) -> None:
    """Fill the outlines by period, and number those that have room."""
    points = _points_in_view(outlines)
    # The axes have one scale, so a tall set needs room at its sides.
    spare = max(0, 0.8 * np.ptp(points.imag) - np.ptp(points.real)) / 2
    across = across or padded(points.real.min() - spare, points.real.max() + spare)
    up = up or padded(points.imag.min(), points.imag.max())
    patches = []
    for period in sorted({outline.period for outline in outlines}):
        curves = [outline.points for outline in outlines if outline.period == period]
        colour = period_colour(period)
        region = _region(curves, max(abs(end) for end in (*across, *up)))
        patch = PathPatch(region, fc=to_rgba(colour, 0.45), ec=colour, lw=0.8, label=str(period))
        patch.set_joinstyle("round")  # a mitre would draw a spike out of every cusp
        patches.append(ax.add_artist(patch))
        _number_large_bulbs(ax, period, curves, across, up)
    ax.set(xlim=across, ylim=up, aspect="equal")
    ax.legend(
        handles=patches, title="period", loc="upper left", bbox_to_anchor=(1, 1), frameon=False
    )
    name = map.parameters[0]
    label(ax, f"{map_title(map)}: where cycles are stable", f"Re {name}", f"Im {name}")


def _points_in_view(outlines: list[Outline]) -> Array:
    """All points, except the far parts of curves that run off to infinity."""
    points = np.concatenate([outline.points for outline in outlines])
    middle = np.median(points.real)
    distance = np.abs(points - middle)
    # Steps are short where a curve runs off, so every angle gets one vote, not every point.
    typical = [
        np.median(np.abs(o.points - middle)[np.unique(o.angles.round(1), return_index=True)[1]])
        for o in outlines
    ]
    return np.asarray(points[distance <= 4 * max(typical)])


def _area(curve: Array) -> float:
    """Positive if the curve runs anticlockwise, around its stable region."""
    shifted = curve - curve[0]
    return float((shifted[:-1].conj() * shifted[1:]).imag.sum() / 2)


def _path(curve: Array) -> Path:
    return Path(np.column_stack([curve.real, curve.imag]), closed=True)


def _region(curves: list[Array], reach: float) -> Path:
    """One path, whose winding number is not zero exactly where some cycle is stable."""
    paths = [_path(curve) for curve in curves]
    shores = [path for path, curve in zip(paths, curves, strict=True) if _area(curve) >= 0]
    holes = [curve for curve in curves if _area(curve) < -((1e-6 * reach) ** 2)]
    inner_points = [hole[len(hole) // 3] for hole in holes]
    if any(not any(s.contains_point((z.real, z.imag)) for s in shores) for z in inner_points):
        # A hole in no bulb is a hole in a region around infinity.
        paths.append(_path(1000 * reach * np.array([1, 1j, -1, -1j, 1])))
    return Path.make_compound_path(*paths)


def _number_large_bulbs(ax: Axes, period: int, curves: list[Array], across: Span, up: Span) -> None:
    size = max(across[1] - across[0], 1.5 * (up[1] - up[0]))
    for curve in curves:
        z = complex(*((part.min() + part.max()) / 2 for part in (curve.real, curve.imag)))
        visible = across[0] < z.real < across[1] and up[0] < z.imag < up[1]
        roomy = _area(curve) > (_ROOM_FOR_A_NUMBER * size) ** 2 * np.pi / 4
        if visible and roomy and _path(curve).contains_point((z.real, z.imag)):
            ax.text(z.real, z.imag, str(period), ha="center", va="center_baseline", size="small")
