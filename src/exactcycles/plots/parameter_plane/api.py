"""The public function `curves`. It reads the options, then loads the code that draws."""

from contextlib import suppress
from fractions import Fraction
from math import inf, prod
from typing import TYPE_CHECKING

from exactcycles.arithmetic.algebra.groebner import OverBudgetError
from exactcycles.arithmetic.floating_point import in_default_state
from exactcycles.arithmetic.rationals import Whole
from exactcycles.errors import InputError
from exactcycles.maps.model import Map
from exactcycles.maps.requirements import require_parameters
from exactcycles.maps.resolve import MapSpec, Settings, resolve_map
from exactcycles.plots.options import Between, Span, bounded_count, read_span
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import job_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from exactcycles.exact.answer import Options
    from exactcycles.records.polynomial import Kind, Polynomial

# Past this, doubles no longer tell the curves apart, and guesses rarely find their cycles.
_LONGEST, _LONGEST_BY_DEFAULT = 7, 5
# The number of periodic points up to which the polynomials take seconds.
_QUICK_POINTS = 32
# A default period is lowered until no polynomial is estimated to take longer.
_QUICK_SECONDS = 10
_FAMILY_HEIGHT = 10


@in_default_state
def curves(
    map: MapSpec = "henon",
    *,
    max_period: Whole | None = None,
    between: Between | None = None,
    y_between: Between | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    force: bool = False,
    progress: Progress | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw where real cycles fold, double or give birth to a torus, and shade the stable ones.

    >>> curves("x^3 + a x + b", max_period=1, between=(-2, 2), y_between=(-1, 1)).get_ylabel()
    'b'

    The map is algebraic, with two free parameters: `between` frames the first, and `y_between` the
    second. The curves are those of the exact polynomials. Which parts belong to real cycles, and
    what is shaded, is decided in floating point and is not proved.
    """
    model, jobs = resolve_map(map, var, set), job_count(jobs)
    if not model.is_algebraic:
        raise InputError("Curves are drawn from polynomials, for algebraic maps; use diagram.")
    require_parameters(model, least=2, most=2)
    across, up = read_span(between, "--between"), read_span(y_between, "--y-between")
    asked = None if max_period is None else bounded_count(max_period, "--max-period", _LONGEST)
    known = _family_frame(model, across, up)
    from exactcycles.plots import canvas
    from exactcycles.plots.parameter_plane import picture

    polynomials = _polynomials(model, asked, {"force": force, "progress": progress, "jobs": jobs})
    frame = known or picture.default_frame(model, polynomials[-1].period, across, up)
    ax, fit_width = canvas.axes_for("curves", ax), known is not None and across is None
    picture.draw_curves(ax, model, polynomials, frame, progress or silent, fit_width=fit_width)
    return ax


def curve_kinds(model: Map) -> list["Kind"]:
    """The polynomials on whose curves a cycle of this map can lose its stability."""
    kinds: list[Kind] = ["onset", "bifurcation", "neimark-sacker"]
    return kinds if len(model.states) > 1 else kinds[:2]


def _polynomials(model: Map, longest: int | None, options: "Options") -> list["Polynomial"]:
    """Those of each period up to the `longest`, or by default up to the last that is quick."""
    from exactcycles.exact.answer import exact_polynomial

    found: list[Polynomial] = []
    # The longest first, so that a job that cannot fit is refused at once.
    for period in range(longest or _default_period(model), 0, -1):
        seconds = inf if longest or found or period == 1 else _QUICK_SECONDS
        with suppress(OverBudgetError):
            found += [
                exact_polynomial(model, kind, period, options, most_seconds=seconds)
                for kind in reversed(curve_kinds(model))
            ]
    return found[::-1]


def _default_period(model: Map) -> int:
    # Each step multiplies the number of periodic points by about the product of the degrees.
    count = len(model.states)
    degrees = (
        max(int(sum(powers[:count])) for side in (f.top, f.bottom) for powers in side.monoms())
        for f in model.rational_components
    )
    growth = max(prod(max(degree, 1) for degree in degrees), 2)
    quick = [n for n in range(1, _LONGEST_BY_DEFAULT + 1) if growth**n <= _QUICK_POINTS]
    return max(quick, default=1)


def _family_frame(model: Map, across: Span | None, up: Span | None) -> tuple[Span, Span] | None:
    from exactcycles.families.family import PlaneFamily
    from exactcycles.families.recognition import member_of

    if not (member := member_of(model)) or not isinstance(member.family, PlaneFamily):
        return None
    up = up or (-1, 1)
    if (height := max(-up[0], up[1])) > _FAMILY_HEIGHT:
        raise InputError("Curves are drawn for b from -10 to 10; give --y-between within that.")
    (low, high), unit = member.family.frame(height), float(member.papers_inner(Fraction(1)))
    return across or (low / unit, high / unit), up
