"""Drawing an orbit or cycles: as a cobweb on the line, and else as points in a plane."""

from collections.abc import Sequence
from math import gcd
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from exactcycles.plots.canvas import BLUE, GREY, VERMILION, label, map_title, period_colour
from exactcycles.plots.cobwebs.orbits import SETTLING_STEPS, Iteration, stays
from exactcycles.plots.floating import Array
from exactcycles.plots.options import LARGEST, padded

_LEGEND_LIMIT = 8
_DOTS: dict[str, Any] = {"marker": ".", "ms": 3, "ls": ""}
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
# The first points of an orbit that escapes from a plane, which frame the picture.
_STEPS_BEFORE_ESCAPE = 3


def draw_orbit(ax: Axes, web: Iteration, first: Sequence[float] | None, steps: int) -> None:
    """The orbit faint, and the cycle that it settles on strong."""
    start = web.default_start if first is None else np.asarray(first)
    long = web.orbit(start, max(SETTLING_STEPS, steps * web.iterate))
    shown, escapes = long[:: web.iterate][: steps + 1], not stays(long)
    shown = shown[np.isfinite(shown).all(axis=1)]
    near = np.abs(shown[:, 0] - web.landmarks.mean()) <= np.ptp(web.landmarks)
    if not _is_line(web):
        near = np.arange(len(shown)) < min(_STEPS_BEFORE_ESCAPE, len(shown) - 1)
    held = np.concatenate([[start], shown[near] if escapes else shown])
    width = _draw_frame(ax, web, held if escapes or _is_line(web) else [*held, *long[-steps:]])
    if _is_line(web):
        # Far outside the frame a line only has to point the right way.
        shown = np.clip(shown, start - 11 * width, start + 11 * width)
    if (cycle := web.final_cycle(long, width)) is None:
        fate = "escapes" if escapes else "no cycle found"
        fate = "leaves the domain" if np.isnan(long[-1]).any() else fate
        _path(ax, web, shown, c=BLUE, lw=0.7, alpha=0.7, label=f"orbit ({fate})")
    else:
        _path(ax, web, shown, c=BLUE, lw=0.7, alpha=0.45, label="transient")
        # Turned so that its first point is on the same leg of the iterate as the start.
        cycle = np.roll(cycle, len(long) % len(cycle), axis=0)
        name, dash = _cycle_name(web, cycle), "-"
        if web.repels(cycle):
            name, dash = f"unstable {name}\n(perhaps by rounding)", "--"
        _draw_cycle(ax, web, cycle, VERMILION, name, False, dash)
    where = ", ".join(f"{x + 0.0:.4g}" for x in start)
    ax.plot(*_in_plane(web, start[None]), "s", c=BLUE, ms=4, label=f"start, {where}")
    _legend(ax, 3)


def draw_cycles(ax: Axes, web: Iteration, cycles: Sequence[tuple[Array, bool]]) -> None:
    """Each cycle in a colour of its own, dashed unless it is stable."""
    _draw_frame(ax, web, np.concatenate([cycle for cycle, _ in cycles]))
    for number, (cycle, stable) in enumerate(cycles, 1):
        name = f"{'stable' if stable else 'unstable'} {_cycle_name(web, cycle)}"
        name = name if number <= _LEGEND_LIMIT else f"_{name}"
        _draw_cycle(ax, web, cycle, period_colour(number), name, True, "-" if stable else "--")
    _legend(ax, 2)


def _is_line(web: Iteration) -> bool:
    return len(web.map.states) == 1 and not np.iscomplexobj(web.parameters)


def _in_plane(web: Iteration, points: Array) -> tuple[Array, Array]:
    """The first two states, or the two parts of a complex one; a real one is on the diagonal."""
    if np.iscomplexobj(web.parameters):
        return points[:, 0].real, points[:, 0].imag
    return points[:, 0], points[:, min(1, points.shape[1] - 1)]


def _cycle_name(web: Iteration, cycle: Array) -> str:
    name = "fixed point" if len(cycle) == 1 else f"{len(cycle)}-cycle"
    symmetric = "symmetric " if web.is_symmetric(cycle) else ""
    return symmetric + name + (" of f" if web.iterate > 1 else "")


def _draw_cycle(
    ax: Axes, web: Iteration, cycle: Array, colour: str, name: str, every_leg: bool, dash: str = "-"
) -> None:
    # Under f^k an n-cycle falls apart into gcd(n, k) cycles.
    legs = gcd(len(cycle), web.iterate)
    for leg in range(legs if every_leg else 1):
        points = cycle[(leg + web.iterate * np.arange(len(cycle) // legs + 1)) % len(cycle)]
        _path(ax, web, points, True, c=colour, lw=2, ls=dash, label=f"_{name}" if leg else name)
        marks = (points[:-1, 0], points[1:, 0]) if _is_line(web) else _in_plane(web, points)
        ax.plot(*marks, "o", c=colour, ms=5, zorder=3)


def _path(ax: Axes, web: Iteration, points: Array, joined: bool = False, **style: Any) -> None:
    if _is_line(web):
        corners = np.repeat(points, 2)
        ax.plot(corners[:-1], corners[1:], **style)
    else:
        ax.plot(*_in_plane(web, points), **({} if joined else _DOTS), **style)


def _draw_frame(ax: Axes, web: Iteration, points: Any) -> float:
    """Set the limits and labels, and on the line draw the graph. The result is the width."""
    state, title = web.map.states[0], map_title(web.map, web.at)
    if not _is_line(web):
        across, up = (padded(v.min(), v.max()) for v in _in_plane(web, np.array(points)))
        ax.set(xlim=across, ylim=up)
        names = web.map.states if web.map.states[1:] else (f"Re {state}", f"Im {state}")
        names = (f"{state}(n)", f"{state}(n − 1)") if web.map.delayed else names
        label(ax, title, names[0], names[1])
        return across[1] - across[0]
    held = np.append(points, web.landmarks)
    low, high = frame = padded(held.min(), held.max())
    y = x = np.linspace(low, high, 4000)
    jumps = np.zeros(len(x) - 1, bool)
    with np.errstate(all="ignore"):
        for _ in range(web.iterate):
            for side in web.floating.sides([y]):
                jumps |= np.diff(np.broadcast_to(side, x.shape))
            y = np.clip(web.floating.image([y])[0], -LARGEST, LARGEST)
    y = np.clip(y, 2 * low - high, 2 * high - low)
    if not web.map.coefficients:
        # No line is drawn across a jump or a pole, or where an angle wraps round.
        y[1:][jumps | (np.abs(np.diff(y)) > (high - low) / 2)] = np.nan
    function = f"f{str(web.iterate).translate(_RAISED) if web.iterate > 1 else ''}({state})"
    ax.plot(frame, frame, c=GREY, lw=0.8)
    ax.plot(x, y, c="black", lw=1.5 if web.iterate < 5 else 0.6)
    ax.set(xlim=frame, ylim=frame, aspect="equal")
    label(ax, title, state, function)
    return high - low


def _legend(ax: Axes, columns: int) -> None:
    """Beneath the axes, since a cobweb can fill all of them."""
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=columns, frameon=False)
