"""The pictures' public functions: they read the options, then load the code that draws."""

from collections.abc import Callable
from inspect import signature
from typing import TYPE_CHECKING, Any

from exactcycles.arithmetic.rationals import Rational
from exactcycles.errors import InputError, quoted
from exactcycles.formats.csv_writer import csv_lines
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import Settings, resolve_map
from exactcycles.plots.options import (
    IMAGE_FORMATS,
    Between,
    FileName,
    bounded_count,
    drawable,
    file_format,
    read_span,
)
from exactcycles.running.progress import Progress
from exactcycles.running.whole_files import check_writable, write_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Past these periods the smallest bulbs are narrower than doubles can resolve.
_FINEST_BULBS = {"quadratic": 12, "cubic": 8}
_DEFAULT_BULBS = {"quadratic": 8, "cubic": 5}
_DEFAULT_WINDOWS = {"quadratic": 8, "cubic": 6, "henon": 7}
# For other maps, in periodic points times the degree in the parameter: what takes a few
# seconds, and what is refused without `force`.
_QUICK_FORMULA, _SLOW_FORMULA = 90, 1100
# Telling real cycles from complex ones takes a matrix with 4^n entries at every point.
_LONGEST_CURVES = 7
_CLASSICAL_HENON = {"b": "0.3"}


def cobweb(
    map: str,
    *,
    at: Rational,
    start: Rational | None = None,
    steps: int | str = 100,
    iterate: int | str = 1,
    period: int | str | None = None,
    symmetric: bool = False,
    var: str | None = None,
    set: Settings | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw an orbit on the graph of a map of the line: the transient faint, the cycle strong.

    >>> cobweb("logistic", at="3.83").get_legend_handles_labels()[1][:2]
    ['transient', '3-cycle']

    The orbit runs for `steps` steps of f^`iterate`. With `period`, all real cycles of that period
    are drawn in its place, stable or not; `symmetric` keeps those that are their own mirror image.
    """
    model = _map_of_the_line("cobweb", map, var, set)
    first = None if start is None else drawable(start, "the start")
    steps = bounded_count(steps, "the number of steps", 10_000)
    iterate = bounded_count(iterate, "the iterate", 64)
    if start is not None and (period is not None or symmetric):
        raise InputError("--period and --symmetric draw cycles, not an orbit; leave out --start.")
    if symmetric and not model.is_odd:
        raise InputError("Only an odd map, such as cubic, has symmetric cycles; drop --symmetric.")
    from exactcycles.plots import canvas, cobweb_picture

    web = cobweb_picture.cobweb_at(model, at, iterate)
    if period is None and not symmetric:
        cobweb_picture.draw_orbit(ax := canvas.axes_for("cobweb", ax), web, first, steps)
    else:
        cycles = cobweb_picture.real_cycles(web, at, period, symmetric)
        cobweb_picture.draw_cycles(ax := canvas.axes_for("cobweb", ax), web, cycles)
    return ax


def diagram(
    map: str,
    *,
    between: Between | None = None,
    y_between: Between | None = None,
    max_period: int | str | None = None,
    lyapunov: bool = False,
    var: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    progress: Progress | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the bifurcation diagram, with the exact windows of periods up to `max_period`.

    >>> ax = diagram("logistic", between=("3.82", "3.86"), max_period=6)
    >>> [text.get_text() for text in ax.texts]
    ['3', '6']

    `lyapunov` adds axes beneath for the exponent. The Hénon map has b = 0.3 unless a or b is set.
    """
    model = resolve_map(map, var, set)
    if len(model.parameters) == 2:
        model = resolve_map(map, var, _CLASSICAL_HENON)
    for name, value in model.fixed:
        drawable(value, name)
    span, heights = read_span(between, "--between"), read_span(y_between, "--y-between")
    longest = _longest_period(model, max_period, _DEFAULT_WINDOWS, least=0)
    from exactcycles.plots import canvas, diagram_picture, ranges

    span = span or ranges.interesting_span(model)
    marks = diagram_picture.window_marks(model, span, longest, force, progress)
    ax = canvas.axes_for("diagram", ax)
    diagram_picture.draw_diagram(ax, model, span, heights, marks, lyapunov)
    return ax


def bulbs(
    map: str,
    *,
    max_period: int | str | None = None,
    between: Between | None = None,
    y_between: Between | None = None,
    csv: FileName | None = None,
    var: str | None = None,
    set: Settings | None = None,
    force: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the regions of the complex parameter where a cycle is stable, coloured by period.

    >>> bulbs("logistic", var="c", max_period=3).get_xlabel()
    'Re c'

    `between` and `y_between` frame the real and imaginary parts; `csv` saves the boundary points.
    """
    model = _map_of_the_line("bulbs", map, var, set)
    across, up = read_span(between, "--between"), read_span(y_between, "--y-between")
    longest = _longest_period(model, max_period, _DEFAULT_BULBS, least=1)
    if model.family:
        bounded_count(longest, "--max-period", _FINEST_BULBS[model.family])
    elif longest > (most := _affordable_period(model, _SLOW_FORMULA)) and not force:
        raise InputError(f"These bulbs are slow past period {most}; ask for less, or add --force.")
    if csv is not None:
        check_writable(csv)
    from exactcycles.plots import bulb_picture, canvas

    outlines = bulb_picture.bulb_outlines(model, longest, force)
    if not outlines:
        raise InputError("No multiplier of these cycles depends on the parameter; try another map.")
    if csv is not None:
        write_whole(csv, csv_lines(bulb_picture.rim_rows(outlines)))
    bulb_picture.draw_bulbs(ax := canvas.axes_for("bulbs", ax), model, outlines, across, up)
    return ax


def curves(
    map: str = "henon",
    *,
    max_period: int | str = 5,
    between: Between | None = None,
    y_between: Between | None = None,
    var: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the curves in the (a, b) plane on which real Hénon cycles appear and double.

    >>> curves("henon", max_period=2).get_ylim() == (-1, 1)
    True

    `between` frames a and `y_between` frames b.
    """
    model = resolve_map(map, var)
    if not model.is_henon:
        raise InputError("Curves need two parameters, so use henon, or draw this map's diagram.")
    across, up = read_span(between, "--between"), read_span(y_between, "--y-between") or (-1, 1)
    if max(abs(up[0]), abs(up[1])) > 10:
        raise InputError("Curves are drawn for b from -10 to 10; give --y-between within that.")
    longest = bounded_count(max_period, "--max-period", _LONGEST_CURVES)
    from exactcycles.plots import canvas, curve_picture

    ax = canvas.axes_for("curves", ax)
    curve_picture.draw_curves(ax, model.parameters[0], longest, across, up)
    return ax


_PICTURES: dict[str, Callable[..., "Axes"]] = {
    picture.__name__: picture for picture in (cobweb, diagram, bulbs, curves)
}


def plot(
    kind: str,
    map: str,
    *,
    output: FileName | None = None,
    format: str | None = None,
    dpi: int | str = 150,
    ax: "Axes | None" = None,
    **options: Any,
) -> "Axes":
    """Draw a "cobweb", "diagram", "bulbs" or "curves", and save it if `output` names a file.

    >>> plot("cobweb", "1 - a*x^2", at="1.3", iterate=2).get_ylabel()
    'f²(x)'

    The options are those of the function of that name in `exactcycles.plots`. The file is PNG, SVG
    or PDF, or for bulbs CSV, by `format` or else by its suffix.
    """
    if not isinstance(kind, str) or kind not in _PICTURES:
        raise InputError(f"There is no picture {quoted(kind)}; use {', '.join(_PICTURES)}.")
    picture = _PICTURES[kind]
    known = [name for name in signature(picture).parameters if name != "map"]
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"{kind} has no option {quoted(unknown[0])}; use {', '.join(known)}.")
    if kind == "cobweb" and options.get("at") is None:
        raise InputError("A cobweb needs the parameter's value; give it with --at.")
    dpi = bounded_count(dpi, "--dpi", 1200, least=20)
    if output is None:
        if format is not None:
            raise InputError("A format needs a file to write; give output, or leave format out.")
        return picture(map, ax=ax, **options)
    check_writable(output)
    format = file_format(output, format, IMAGE_FORMATS + ("csv",) * (kind == "bulbs"))
    if format == "csv" and options.get("csv") is not None:
        raise InputError("Both files would be CSV; give -o a picture's name, or leave out --csv.")
    from exactcycles.plots import canvas

    ax = canvas.detached_axes(kind) if ax is None else ax
    if format == "csv":
        return picture(map, ax=ax, **{**options, "csv": output})
    canvas.save_picture(picture(map, ax=ax, **options), output, format, dpi)
    return ax


def _map_of_the_line(kind: str, map: str, var: str | None, settings: Settings | None) -> Map:
    model = resolve_map(map, var, settings)
    if model.is_henon:
        raise InputError(f"{kind} is for maps of the line; for henon use diagram or curves.")
    return model


def _affordable_period(map: Map, budget: int) -> int:
    size = max(coefficient.degree for coefficient in map.coefficients)
    return max(n for n in range(1, 12) if n == 1 or size * map.degree**n <= budget)


def _longest_period(map: Map, asked: object, defaults: dict[str, int], least: int) -> int:
    if asked is not None:
        return bounded_count(asked, "--max-period", 64, least)
    return defaults[map.family] if map.family else _affordable_period(map, _QUICK_FORMULA)
