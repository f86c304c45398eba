"""The checked arguments that the four functions share."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypedDict

from exactcycles.arithmetic.rationals import Rational, exact_number, number_text, whole_number
from exactcycles.arithmetic.reals import Exact, compare
from exactcycles.cycles.recurrence import poles
from exactcycles.errors import InputError, quoted
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import MapSpec, Settings, resolve_map
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import job_count
from exactcycles.stability.spans import WHOLE_LINE, Range

_USUAL_RANGES = {"logistic": (1, 4), "cubic": (1, 3)}


class Subject(TypedDict):
    map: str
    variable: str
    settings: tuple[tuple[str, Fraction], ...]


@dataclass(frozen=True)
class Request:
    model: Map
    digits: int | None
    force: bool
    jobs: int | None
    progress: Progress

    @property
    def subject(self) -> Subject:
        model = self.model
        return Subject(map=model.name, variable=model.parameters[0], settings=model.fixed)


def read_request(
    map: MapSpec,
    var: str | None,
    settings: Settings | None,
    digits: int | None,
    force: bool,
    jobs: int | None,
    progress: Progress | None,
) -> Request:
    model = resolve_map(map, var, settings)
    if len(model.parameters) > 1:
        raise InputError("The Hénon map has two parameters; fix one, as in --set b=0.3.")
    if dict(model.fixed).get("a") == 0:
        raise InputError("With a = 0 the Hénon map is linear; set another a, or set b instead.")
    job_count(jobs)
    digits = None if digits is None else whole_number(digits, "the number of digits", least=0)
    return Request(model, digits, force, jobs, progress or silent)


def read_parameter(model: Map, value: Rational) -> Fraction:
    at = exact_number(value, "the parameter")
    if poles(model)(Exact(at).exact) == 0:
        raise InputError(
            f"The map is not defined at {quoted(number_text(at))}, where it divides by zero; "
            "choose another value."
        )
    return at


def read_range(model: Map, between: Sequence[Rational] | None) -> Range:
    """The range asked for; else the usual one of r for the named maps; else the whole line."""
    if between is None:
        if model.name not in _USUAL_RANGES or model.parameters != ("r",):
            return WHOLE_LINE
        between = _USUAL_RANGES[model.name]
    if isinstance(between, str | bytes) or not hasattr(between, "__len__") or len(between) != 2:
        raise InputError(f"Give the range as two numbers, low and high, not {quoted(between)}.")
    low, high = (Exact(exact_number(end, "an end of the range")) for end in between)
    if compare(low, high) > 0:
        raise InputError("The range's first end is above its second; give the lower one first.")
    return low, high
