"""The public function `cobweb`. It reads the options, then loads the code that draws."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from exactcycles.arithmetic.floating_point import in_default_state
from exactcycles.arithmetic.rationals import (
    ComplexRational,
    Rational,
    Whole,
    exact_complex,
    whole_number,
)
from exactcycles.errors import InputError
from exactcycles.maps.model import Map
from exactcycles.maps.requirements import require_parameters
from exactcycles.maps.resolve import MapSpec, Settings, resolve_map
from exactcycles.plots.options import (
    LARGEST,
    bounded_count,
    drawable,
)
from exactcycles.running.runner import job_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@in_default_state
def cobweb(
    map: MapSpec,
    *,
    at: Rational | complex | None = None,
    start: Rational | Sequence[Rational] | None = None,
    steps: Whole = 100,
    iterate: Whole = 1,
    period: Whole | None = None,
    symmetric: bool = False,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw an orbit on the graph of a map of the line: the transient faint, the cycle strong.

    >>> cobweb("logistic", at="3.83").get_legend_handles_labels()[1][:2]
    ['transient', '3-cycle']

    The orbit runs for `steps` steps of f^`iterate`. With `period`, all real cycles of that period
    are drawn in its place, stable or not; `symmetric` keeps those that are their own mirror image.
    With several states, or a complex parameter, the orbit is drawn as points in a plane. The orbit
    is in floating point and proves nothing; the cycles of a `period` are those of `orbits`.
    """
    model, jobs = resolve_map(map, var, set), job_count(jobs)
    require_parameters(model, least=0)
    value, first = _cobweb_parameter(model, at), None if start is None else _point(model, start)
    steps = bounded_count(steps, "the number of steps", 10_000)
    iterate = bounded_count(iterate, "the iterate", 64)
    if start is not None and (period is not None or symmetric):
        raise InputError("--period and --symmetric draw cycles, not an orbit; leave out --start.")
    if symmetric and not model.is_odd:
        raise InputError("Only an odd map, such as cubic, has symmetric cycles; drop --symmetric.")
    length = None if period is None else whole_number(period, "the period")

    from exactcycles.plots import canvas
    from exactcycles.plots.cobwebs import picture
    from exactcycles.plots.cobwebs.orbits import Iteration

    web = Iteration(model, value, iterate)
    if len(model.coefficients) > 2:
        if not all(abs(c) <= LARGEST for c in web.coefficients):
            raise InputError(
                "Pictures are drawn in floating point, so keep the coefficients below 1e100."
            )
        if len(web.coefficients) < 3 or abs(web.coefficients[-1]) < 1 / LARGEST:
            raise InputError("The map is a straight line at this parameter; choose another.")
    if period is None and not symmetric:
        picture.draw_orbit(ax := canvas.axes_for("cobweb", ax), web, first, steps)
    else:
        cycles = web.cycles(length, symmetric, jobs)
        picture.draw_cycles(ax := canvas.axes_for("cobweb", ax), web, cycles)
    return ax


def _cobweb_parameter(model: Map, at: object) -> Fraction | ComplexRational | None:
    for name, fixed in model.fixed:
        drawable(fixed, name)
    if (at is None) == bool(model.parameters):
        raise InputError(
            "A cobweb needs the parameter's value; give it with --at."
            if at is None
            else "This map has no free parameter; leave out --at."
        )
    if at is None:
        return None
    value = exact_complex(at, "the parameter")
    for part in (value.real, value.imag):
        drawable(part, "the parameter")
    if isinstance(value, ComplexRational):
        if not model.is_algebraic or len(model.states) > 1:
            raise InputError(
                "Only an algebraic map of one state takes a complex value; give a real one."
            )
        return value
    try:
        model.at({model.parameters[0]: value})
    except ZeroDivisionError:
        raise InputError(
            f"The map divides by zero at this {model.parameters[0]}; choose another."
        ) from None
    return value


def _point(model: Map, start: object) -> list[float]:
    parts = start.strip("() ").split(",") if isinstance(start, str) else start
    parts = parts if isinstance(parts, list | tuple) else [parts]
    if len(parts) != len(model.states):
        example = ",".join(["0.1"] * len(model.states))
        raise InputError(f"Give the start as one number for each state, such as {example}.")
    return [drawable(part, "the start") for part in parts]
