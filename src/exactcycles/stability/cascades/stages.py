"""A cascade's cycles and its ending, and the estimates of its limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from exactcycles.arithmetic.reals import Computed, Real, to_decimal
from exactcycles.errors import InputError
from exactcycles.records.reports import Ending, Step
from exactcycles.stability.spans import Mark, Span

DOUBLING_KINDS = ("bifurcation", "symmetry breaking")
"""The ends of a window at which the next step of a cascade is born."""

_SENTENCES: dict[Ending, str] = {
    "fold": "The cycle of period {period} never doubles: its window ends{at} with the "
    "multiplier 1.",
    "torus": "The cycle of period {period} loses its stability{at} to a complex pair of "
    "eigenvalues (Neimark-Sacker), and never doubles.",
    "bubble": "The cycle of period {period} never doubles: it shrinks back onto a shorter or more "
    "symmetric cycle{at}.",
    "border": "The cycle of period {period} meets a corner of the map{at}, and its window ends.",
    "degenerate": "The map or the cycle of period {period} is degenerate{at}.",
    "never": "The cycle of period {period} stays stable for ever, and never doubles.",
    "subcritical": "The cycle that branches from the one of period {period}{at} is born unstable.",
    "undecided": "The cycle of period {period} stays stable as far as about {near}; what then "
    "becomes of it could not be proved.",
}
_ENDINGS: dict[str, Ending] = {
    "onset": "fold",
    "neimark-sacker": "torus",
    "border": "border",
    "degenerate": "degenerate",
}


@dataclass(frozen=True)
class Stage:
    """One cycle of a cascade, while its numbers are still of unlimited accuracy."""

    period: int
    superstable: Real | None
    bifurcation: Real | None
    spread: Real | None = None
    """A distance between points half a cycle apart, at the superstable point."""


@dataclass(frozen=True)
class Remark:
    """A sentence about a cycle, with `period`, and `at` or `near`, still to be filled in."""

    text: str
    period: int
    at: Real | None = None
    proved: bool = True
    """False if it tells of something that is left open."""
    ending: Ending | None = None

    def written(self, variable: str, digits: int) -> str:
        """The sentence, with the parameter to so many decimals."""
        at = f" at {variable} = {to_decimal(self.at, digits):f}" if self.at else ""
        near = f"{variable} = {float(self.at.ball(64)):.10g}" if self.at else ""
        return self.text.format(period=self.period, at=at, near=near)


def ended(ending: Ending, period: int, at: Real | None = None) -> Remark:
    """That the cascade ends with the cycle of this period, and how."""
    return Remark(_SENTENCES[ending], period, at, ending != "undecided", ending)


def ended_at(end: Mark | None, period: int) -> Remark:
    """How a cascade ends with a window that has this end, or is unbounded."""
    return ended(_ENDINGS[end.kind], period, end.value) if end else ended("never", period)


def no_window(period: int, *, proved: bool = True) -> InputError:
    """That there is no window to start from, or that none was found."""
    if not proved:
        return InputError(
            f"No window of period {period} was found to start from; "
            "say where one lies with --between."
        )
    return InputError(
        f"No window of period {period} leads into a cascade here; "
        "`windows` lists the ones to start from."
    )


def way_out(span: Span) -> int | None:
    """1 if a window doubles at its upper end, else -1 if at its lower end, else None."""
    ends = ((1, span.upper), (-1, span.lower))
    return next((way for way, end in ends if end and end.kind in DOUBLING_KINDS), None)


def crossed(
    centres: Sequence[Mark], lower: Mark | None, upper: Mark | None, way: int
) -> tuple[Real | None, Mark | None]:
    """The last superstable point and the end that a window has for one who crosses it this way."""
    return centres[::way][-1].value if centres else None, upper if way > 0 else lower


def _last_three(stages: Sequence[Stage]) -> list[Real]:
    """The last three superstable points; if a window has none, the doublings; else nothing."""
    for column in ([s.superstable for s in stages[-3:]], [s.bifurcation for s in stages[-3:]]):
        if len(points := [point for point in column if point]) == 3:
            return points
    return []


def _gap_ratio(stages: Sequence[Stage]) -> Real | None:
    if not (points := _last_three(stages)):
        return None
    a, b, c = points
    return Computed(lambda bits: (b.ball(bits) - a.ball(bits)) / (c.ball(bits) - b.ball(bits)))


def step_records(stages: Sequence[Stage], digits: int) -> tuple[Step, ...]:
    """The rows of a cascade, each with the estimates that it and the two before it give."""

    def step(k: int) -> Step:
        stage, before = stages[k], stages[k - 1].spread
        delta, alpha = _gap_ratio(stages[: k + 1]), None
        if k >= 2 and before and (after := stage.spread):
            alpha = Computed(lambda bits: before.ball(bits) / after.ball(bits))
        return Step(
            period=stage.period,
            superstable=_decimal(stage.superstable, digits),
            bifurcation=_decimal(stage.bifurcation, digits),
            delta=_decimal(delta, digits),
            alpha=_decimal(alpha, digits),
        )

    return tuple(map(step, range(len(stages))))


def accumulation(stages: Sequence[Stage], digits: int) -> Decimal | None:
    """Aitken's extrapolation of the three points that give the last delta."""
    if not (delta := _gap_ratio(stages)):
        return None
    _, b, c = _last_three(stages)
    return to_decimal(
        Computed(lambda p: c.ball(p) + (c.ball(p) - b.ball(p)) / (delta.ball(p) - 1)), digits
    )


def _decimal(number: Real | None, digits: int) -> Decimal | None:
    return None if number is None else to_decimal(number, digits)
