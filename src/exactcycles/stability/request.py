"""The checked arguments that `windows`, `locate` and `cascade` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from typing import TypedDict

from exactcycles.arithmetic.rationals import Rational, Whole, exact_number, whole_number
from exactcycles.arithmetic.reals import Exact, compare
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.region import Box
from exactcycles.errors import InputError, quoted
from exactcycles.maps.model import Map
from exactcycles.maps.requirements import require_nonlinear, require_parameters
from exactcycles.maps.resolve import MapSpec, Settings, resolve_map
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import job_count
from exactcycles.stability.spans import WHOLE_LINE, Range


class Subject(TypedDict):
    """The fields by which a report names its map."""

    map: str
    variable: str | None
    settings: tuple[tuple[str, Fraction], ...]
    states: tuple[str, ...]


@dataclass(frozen=True)
class Request:
    """A map with one free parameter at most, and how its answer is to be computed."""

    model: Map
    digits: int | None
    force: bool
    jobs: int | None
    progress: Progress
    box: Box | None = None
    checkpoint: str | PathLike[str] | None = None
    scheduler: object = None

    @property
    def subject(self) -> Subject:
        """The fields by which a report names this map."""
        model, variable = self.model, next(iter(self.model.parameters), None)
        return Subject(map=model.name, variable=variable, settings=model.fixed, states=model.states)

    @property
    def effort(self) -> Effort:
        """How a search may use the machine."""
        digits = Effort.digits if self.digits is None else self.digits
        return Effort(digits, self.force, self.jobs, self.progress, self.checkpoint, self.scheduler)


def read_request(
    map: MapSpec,
    var: str | None,
    settings: Settings | None,
    digits: Whole | None,
    force: bool,
    jobs: Whole | None,
    progress: Progress | None,
    least_parameters: int = 1,
) -> Request:
    """The arguments checked, and the map read."""
    model = resolve_map(map, var, settings)
    require_nonlinear(model)
    require_parameters(model, least_parameters)
    jobs = job_count(jobs)
    digits = None if digits is None else whole_number(digits, "the number of digits", least=0)
    return Request(model, digits, force, jobs, progress or silent)


def read_range(model: Map, between: Sequence[Rational] | None) -> Range:
    """The range asked for; else the usual one of a named map; else the whole line."""
    if between is None:
        if model.usual_range is None:
            return WHOLE_LINE
        between = model.usual_range
    if isinstance(between, str | bytes) or not hasattr(between, "__len__") or len(between) != 2:
        raise InputError(f"Give the range as two numbers, low and high, not {quoted(between)}.")
    low, high = (Exact(exact_number(end, "an end of the range")) for end in between)
    if compare(low, high) > 0:
        raise InputError("The range's first end is above its second; give the lower one first.")
    return low, high
