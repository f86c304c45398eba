"""Drawing a cobweb: the graph of a map of the line, with an orbit or with cycles."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from exactcycles.api.orbits import orbits
from exactcycles.arithmetic.rationals import Rational, exact_number, whole_number
from exactcycles.errors import InputError
from exactcycles.maps.model import Map
from exactcycles.plots.canvas import BLUE, GREY, VERMILION, label, map_title, padded, period_colour
from exactcycles.plots.floating import Array, derivative, horner, roots_of_each
from exactcycles.plots.options import LARGEST, Span, drawable

_SETTLING_STEPS = 20_000
_LONGEST_CYCLE = 256
# As shares of the picture's width: points that close count as one.
_SAME_POINT = 1e-11
_SAME_TO_THE_EYE = 1e-6
_LEGEND_LIMIT = 8
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Cobweb:
    """The map at one parameter, and which of its iterates is drawn."""

    map: Map
    at: float
    coefficients: Array
    iterate: int

    def orbit(self, start: float, steps: int) -> Array:
        """`start` and its images under the map itself, for as long as doubles hold them."""
        coefficients, points = self.coefficients.tolist(), [start]
        while len(points) <= steps and abs(points[-1]) < LARGEST:
            points.append(horner(coefficients, points[-1]))
        return np.clip(points, -LARGEST, LARGEST)

    def solutions(self, *subtracted: float) -> Array:
        """The complex roots of f less a polynomial."""
        difference = self.coefficients.copy()
        difference[: len(subtracted)] -= subtracted
        return np.asarray(roots_of_each(difference[:, None])[0])

    @property
    def critical_points(self) -> Array:
        return np.asarray(roots_of_each(derivative(self.coefficients)[:, None])[0])

    @property
    def landmarks(self) -> Array:
        """The fixed points and their preimages, which bound the orbits that stay."""
        fixed = self.solutions(0, 1)
        points = np.concatenate([self.solutions(x) for x in fixed.real[fixed.imag == 0]] or [fixed])
        real = points.real[np.abs(points.imag) <= 1e-6 * np.abs(points).max()]
        if len(real) > 1 and np.ptp(real) > 0:
            return np.asarray(real)
        return np.concatenate([fixed.real + fixed.imag, points.real + points.imag])

    def mirror(self, points: Array) -> Array:
        centre = -self.coefficients[-2] / ((len(self.coefficients) - 1) * self.coefficients[-1])
        return np.asarray(2 * centre - points)

    def is_symmetric(self, cycle: Array) -> bool:
        if not self.map.is_odd or len(cycle) % 2:
            return False
        gap = np.abs(self.mirror(cycle) - np.roll(cycle, len(cycle) // 2)).max()
        return bool(gap <= _SAME_TO_THE_EYE * np.ptp(cycle))


def cobweb_at(map: Map, at: Rational, iterate: int) -> Cobweb:
    value, name = exact_number(at, "the parameter"), map.parameters[0]
    try:
        exact = [coefficient(value) for coefficient in map.coefficients]
    except ZeroDivisionError:
        raise InputError(f"The map divides by zero at this {name}; choose another.") from None
    shown = drawable(value, "the parameter")
    coefficients = np.trim_zeros(np.array([drawable(c, "the coefficients") for c in exact]), "b")
    if len(coefficients) < 3 or abs(coefficients[-1]) < 1 / LARGEST:
        raise InputError(f"The map is a straight line at this {name}; choose another.")
    return Cobweb(map, shown, coefficients, iterate)


def real_cycles(
    web: Cobweb, at: Rational, period: int | str | None, symmetric: bool
) -> list[tuple[Array, bool]]:
    """The points of each cycle, and whether it is stable.

    Symmetric cycles with no period given are those of the attractor, if it is one, or else of 2.
    """
    if period is None:
        end = web.orbit(_default_start(web), _SETTLING_STEPS)
        cycle = None if abs(end[-1]) >= LARGEST else _final_cycle(end, np.ptp(web.landmarks) or 1)
        if cycle is not None and web.is_symmetric(cycle):
            return [(cycle, True)]
    length = 2 if period is None else whole_number(period, "the period")
    found = orbits(web.map.name, length, at=at, var=web.map.parameters[0])
    cycles = [(np.array(orbit.points, dtype=float), orbit.stable) for orbit in found]
    cycles = [(cycle, stable) for cycle, stable in cycles if web.is_symmetric(cycle) >= symmetric]
    if not cycles:
        kind = "symmetric" if symmetric else "real"
        raise InputError(f"There is no {kind} {length}-cycle here; change --at or --period.")
    return sorted(cycles, key=lambda cycle: not cycle[1])


def draw_orbit(ax: Axes, web: Cobweb, start: float | None, steps: int) -> None:
    """The orbit faint, and the cycle that it settles on strong."""
    start = _default_start(web) if start is None else start
    long = web.orbit(start, max(_SETTLING_STEPS, steps * web.iterate))
    shown = long[:: web.iterate][: steps + 1]
    escapes = abs(long[-1]) >= LARGEST
    near = np.abs(shown - web.landmarks.mean()) <= np.ptp(web.landmarks)
    low, high = _draw_graph(ax, web, np.append(start, shown[near] if escapes else shown))
    # Far outside the frame a line only has to point the right way.
    shown = np.clip(shown, low - 10 * (high - low), high + 10 * (high - low))
    cycle = None if escapes else _final_cycle(long, high - low)
    if cycle is None:
        fate = "escapes" if escapes else "no cycle found"
        _staircase(ax, shown, c=BLUE, lw=0.7, alpha=0.7, label=f"orbit ({fate})")
    else:
        _staircase(ax, shown, c=BLUE, lw=0.7, alpha=0.45, label="transient")
        # Turned so that its first point is on the same leg of the iterate as the start.
        cycle = np.roll(cycle, len(long) % len(cycle))
        _draw_cycle(ax, web, cycle, VERMILION, _cycle_name(web, cycle), every_leg=False)
    ax.plot([start], [start], "s", c=BLUE, ms=4, label=f"start, {start + 0.0:.4g}")
    _legend(ax, 3)


def draw_cycles(ax: Axes, web: Cobweb, cycles: Sequence[tuple[Array, bool]]) -> None:
    """Each cycle in a colour of its own, dashed unless it is stable."""
    _draw_graph(ax, web, np.concatenate([cycle for cycle, _ in cycles]))
    for number, (cycle, stable) in enumerate(cycles, 1):
        name = f"{'stable' if stable else 'unstable'} {_cycle_name(web, cycle)}"
        name = name if number <= _LEGEND_LIMIT else f"_{name}"
        _draw_cycle(ax, web, cycle, period_colour(number), name, True, "-" if stable else "--")
    _legend(ax, 2)


def _default_start(web: Cobweb) -> float:
    """Near a critical point, as each stable cycle attracts one, but far enough for a transient."""
    width = np.ptp(web.landmarks)
    critical = np.sort(web.critical_points.real)[::-1].tolist()
    starts = [x - share * width for x in critical for share in (0.31, 0.052, 0.0)]
    fates = [web.orbit(x, 500)[-1] for x in starts]
    staying = (x for x, end in zip(starts, fates, strict=True) if abs(end) < LARGEST)
    return float(next(staying, critical[0]))


def _final_cycle(orbit: Array, width: float) -> Array | None:
    tail = orbit[-2 * _LONGEST_CYCLE :]
    gaps = [np.abs(tail[n:] - tail[:-n]).max() / width for n in range(1, _LONGEST_CYCLE + 1)]
    if min(gaps) > _SAME_POINT:
        return None
    # An orbit that closes in from alternate sides repeats best after twice its period.
    period = next(n for n, gap in enumerate(gaps, 1) if gap <= _SAME_TO_THE_EYE)
    return tail[-period:]


def _cycle_name(web: Cobweb, cycle: Array) -> str:
    name = "fixed point" if len(cycle) == 1 else f"{len(cycle)}-cycle"
    symmetric = "symmetric " if web.is_symmetric(cycle) else ""
    return symmetric + name + (" of f" if web.iterate > 1 else "")


def _draw_cycle(
    ax: Axes, web: Cobweb, cycle: Array, colour: str, name: str, every_leg: bool, style: str = "-"
) -> None:
    # Under f^k an n-cycle falls apart into gcd(n, k) cycles.
    legs = gcd(len(cycle), web.iterate)
    for leg in range(legs if every_leg else 1):
        points = cycle[(leg + web.iterate * np.arange(len(cycle) // legs + 1)) % len(cycle)]
        _staircase(ax, points, c=colour, lw=2, ls=style, label=f"_{name}" if leg else name)
        ax.plot(points[:-1], points[1:], "o", c=colour, ms=5, zorder=3)


def _staircase(ax: Axes, points: Array, **style: Any) -> None:
    corners = np.repeat(points, 2)
    ax.plot(corners[:-1], corners[1:], **style)


def _draw_graph(ax: Axes, web: Cobweb, points: Array) -> Span:
    held = np.concatenate([points, web.landmarks])
    low, high = frame = padded(held.min(), held.max())
    y = x = np.linspace(low, high, 4000)
    with np.errstate(all="ignore"):
        for _ in range(web.iterate):
            y = np.clip(horner(web.coefficients, y), -LARGEST, LARGEST)
    y = np.clip(y, 2 * low - high, 2 * high - low)
    state = web.map.states[0]
    function = f"f{str(web.iterate).translate(_RAISED) if web.iterate > 1 else ''}({state})"
    ax.plot(frame, frame, c=GREY, lw=0.8)
    ax.plot(x, y, c="black", lw=1.5 if web.iterate < 5 else 0.6)
    ax.set(xlim=frame, ylim=frame, aspect="equal")
    label(ax, f"{map_title(web.map)}, {web.map.parameters[0]} = {web.at:.12g}", state, function)
    return frame


def _legend(ax: Axes, columns: int) -> None:
    """Beneath the axes, since a cobweb can fill all of them."""
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=columns, frameon=False)
