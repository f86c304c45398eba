"""`plot`, `diagram` and `bulbs`. They read the options, then load the code that draws."""

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import TYPE_CHECKING, Any

from exactcycles.arithmetic.floating_point import in_default_state
from exactcycles.arithmetic.rationals import Whole
from exactcycles.errors import InputError, quoted
from exactcycles.formats.csv_writer import csv_lines
from exactcycles.maps.model import Map
from exactcycles.maps.named import NAMED_MAPS
from exactcycles.maps.requirements import require_nonlinear, require_parameters
from exactcycles.maps.resolve import MapSpec, Settings, resolve_map
from exactcycles.plots.cobwebs.api import cobweb
from exactcycles.plots.options import (
    IMAGE_FORMATS,
    Between,
    FileName,
    bounded_count,
    drawable,
    file_format,
    read_span,
)
from exactcycles.plots.parameter_plane.api import curves
from exactcycles.running.progress import Progress
from exactcycles.running.runner import job_count, spare_cores
from exactcycles.running.whole_files import check_writable, write_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from exactcycles.families.family import Family

_OTHER_WINDOWS = 4
# For other maps of the line, in periodic points times the degree in the parameter: what takes a few
# seconds, and what is refused without `force`.
_QUICK_FORMULA, _SLOW_FORMULA = 90, 1100


@in_default_state
def diagram(
    map: MapSpec,
    *,
    between: Between | None = None,
    y_between: Between | None = None,
    max_period: Whole | None = None,
    lyapunov: bool = False,
    box: Any = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    force: bool = False,
    progress: Progress | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the bifurcation diagram, with the proved windows of periods up to `max_period`.

    >>> ax = diagram("logistic", between=("3.82", "3.86"), max_period=6)
    >>> [text.get_text() for text in ax.texts]
    ['3', '6']

    `lyapunov` adds axes beneath for the exponent. A named map of two parameters has its usual
    b unless one is set. `box` is where the windows' cycles are sought, as in `windows`.
    """
    model, jobs = resolve_map(map, var, set), job_count(jobs)
    if model.is_named and len(model.parameters) > 1:
        model = model.at(dict(NAMED_MAPS[model.name].settings))
    require_parameters(model)
    for name, value in model.fixed:
        drawable(value, name)
    span, heights = read_span(between, "--between"), read_span(y_between, "--y-between")
    family = _family(model)
    longest = _longest_period(model, max_period, family.pictured_windows if family else 0, least=0)
    from exactcycles.families.recognition import family_of
    from exactcycles.plots import canvas
    from exactcycles.plots.diagrams import density, picture, ranges

    span = span or ranges.interesting_span(model)
    # Without kneading words the windows take long enough to be worth a worker for the orbits.
    with spare_cores(jobs if longest and family_of(model) is None else 1) as start:
        visits = start(partial(density.attractor_density, model, span, heights, lyapunov))
        marks = picture.window_marks(model, span, longest, force, progress, box, jobs)
        ax = canvas.axes_for("diagram", ax)
        picture.draw_diagram(ax, model, span, visits(), marks, lyapunov)
    return ax


@in_default_state
def bulbs(
    map: MapSpec,
    *,
    max_period: Whole | None = None,
    between: Between | None = None,
    y_between: Between | None = None,
    csv: FileName | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    force: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the regions of the complex parameter where a cycle is stable, coloured by period.

    >>> bulbs("logistic", var="c", max_period=3).get_xlabel()
    'Re c'

    `between` and `y_between` frame the real and imaginary parts; `csv` saves the boundary points.
    """
    model, jobs = resolve_map(map, var, set), job_count(jobs)
    if not model.is_algebraic or len(model.states) > 1:
        raise InputError("Bulbs are for algebraic maps of the line; use diagram or curves.")
    require_nonlinear(model)
    require_parameters(model)
    across, up = read_span(between, "--between"), read_span(y_between, "--y-between")
    family = _family(model)
    longest = _longest_period(model, max_period, family.pictured_bulbs[0] if family else 0, least=1)
    if family:
        bounded_count(longest, "--max-period", family.pictured_bulbs[1])
    elif longest > (most := _affordable_period(model, _SLOW_FORMULA)) and not force:
        raise InputError(f"These bulbs are slow past period {most}; ask for less, or add --force.")
    if csv is not None:
        check_writable(csv)
    from exactcycles.plots import canvas
    from exactcycles.plots.rims import picture

    outlines = picture.bulb_outlines(model, longest, force, jobs)
    if not outlines:
        raise InputError("No multiplier of these cycles depends on the parameter; try another map.")
    if csv is not None:
        write_whole(csv, csv_lines(picture.rim_rows(outlines)))
    picture.draw_bulbs(ax := canvas.axes_for("bulbs", ax), model, outlines, across, up)
    return ax


_PICTURES: dict[str, Callable[..., "Axes"]] = {
    picture.__name__: picture for picture in (cobweb, diagram, bulbs, curves)
}


def plot(
    kind: str,
    map: MapSpec,
    *,
    output: FileName | None = None,
    format: str | None = None,
    dpi: Whole = 150,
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


def _affordable_period(map: Map, budget: int) -> int:
    if not map.is_algebraic or len(map.states) > 1 or map.degree < 2:
        return _OTHER_WINDOWS
    sides = (side for f in map.rational_components for side in (f.top, f.bottom))
    size = max(int(side.degrees()[-1]) for side in sides)
    return max(n for n in range(1, 12) if n == 1 or size * map.degree**n <= budget)


def _family(map: Map) -> "Family | None":
    from exactcycles.families.recognition import member_of

    return member.family if (member := member_of(map)) else None


def _longest_period(map: Map, asked: object, default: int, least: int) -> int:
    if asked is not None:
        return bounded_count(asked, "--max-period", 64, least)
    return default or _affordable_period(map, _QUICK_FORMULA)
