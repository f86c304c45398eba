"""The records that `windows`, `orbits`, `locate` and `cascade` return.

Every Decimal has exactly `digits` decimals, and the true value is within one unit of the last.
Format one with "f" to see it without an exponent.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, TypeVar, overload

from exactcycles.arithmetic.floating_point import run_task
from exactcycles.arithmetic.rationals import ComplexRational

Row = TypeVar("Row")

LandmarkKind = Literal[
    "onset",
    "superstable",
    "bifurcation",
    "symmetry breaking",
    "degenerate",
    "neimark-sacker",
    "border",
]
EndKind = LandmarkKind | Literal["unbounded", "open"]
Stability = Literal["stable", "neutral", "unstable", "undecided"]


@dataclass(frozen=True)
class ComplexDecimal:
    """A number off the real line. Its text is one that `complex()` reads."""

    real: Decimal
    imag: Decimal

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __str__(self) -> str:
        return f"{self.real:f}{self.imag:+f}j"


Value = Decimal | ComplexDecimal
Point = Value | tuple[Value, ...]
"""A number for a map of the line; with several states, one number for each."""

Ending = Literal[
    "fold", "subcritical", "torus", "bubble", "border", "degenerate", "never", "undecided"
]


class _Brief:
    """A repr that stays short whatever the number of digits."""

    def __repr__(self) -> str:
        from exactcycles.formats.tables import brief

        return brief(self)


class _OnDemand:
    """A field that may be given as a function, which is called when the field is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, record: object, owner: type) -> Any:
        value = None if record is None else vars(record).get(self._name)
        if callable(value):
            value = vars(record)[self._name] = run_task(value)
        return value

    def __set__(self, record: object, value: object) -> None:
        vars(record)[self._name] = value


@dataclass(frozen=True, repr=False, kw_only=True)
class Landmark(_Brief):
    """An end of a window, or a superstable point in it."""

    kind: LandmarkKind
    """At a "degenerate" end the map itself breaks down, or the Hénon map has |b| = 1."""
    value: Decimal
    polynomial: tuple[int, ...] | None = None
    """The minimal polynomial by rising powers of the parameter, where its degree is small."""
    closed_form: str | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Window(_Brief):
    """An open interval of the parameter in which one cycle is stable.

    Each of `onset`, `superstable` and `bifurcation` is the lowest landmark of its kind, or None.
    """

    period: int
    doublings: int
    """Successive period doublings, from a cycle that is not itself a doubling."""
    word: str | None
    onset: Decimal | None
    superstable: Decimal | None
    bifurcation: Decimal | None
    """For a symmetric cycle, where the symmetry breaks."""
    lower: Decimal | None
    """None if the window is unbounded below, or that end is open."""
    upper: Decimal | None
    symmetric: bool
    """Whether a symmetry of the map takes each point of the cycle to another of its points."""
    imaginary: bool
    """Whether the cycle is imaginary, as the cubic map's are for negative r."""
    landmarks: tuple[Landmark, ...]
    """Both ends and every superstable point, in order of the parameter."""
    remarks: tuple[str, ...]
    """In words, whatever makes this window unlike the usual one."""
    at: Decimal | None = _OnDemand()  # type: ignore[assignment]
    """A short parameter inside the window. It is exact, so it has only the decimals it needs."""
    point: Point | None = _OnDemand()  # type: ignore[assignment]
    """One point of the window's cycle at `at`; None in a record of the first release."""
    ends: tuple[EndKind, EndKind] = None  # type: ignore[assignment]
    """The kind of the lower end and of the upper one. Beyond an "open" end nothing is proved."""
    reaches: tuple[Decimal | None, Decimal | None] = None  # type: ignore[assignment]
    """The parameters between which the cycle is proved stable; None for an infinite one.

    They are `lower` and `upper`, but for an open end, which is rounded into the window.
    """

    def __post_init__(self) -> None:
        # Earlier releases have neither field, and name an end that was not found only in a remark.
        if self.ends is None:
            kinds, reaches = zip(self._end("below"), self._end("above"), strict=True)
            vars(self).update(ends=kinds, reaches=reaches)

    def _end(self, side: str) -> tuple[EndKind, Decimal | None]:
        if (value := self.lower if side == "below" else self.upper) is not None:
            return self.landmarks[0 if side == "below" else -1].kind, value
        if any(f"no end found {side}" in remark for remark in self.remarks):
            return "open", self.at
        return "unbounded", None

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()


@dataclass(frozen=True, repr=False, kw_only=True)
class OpenRange(_Brief):
    """Parameters at which something was left undecided."""

    between: tuple[Decimal | None, Decimal | None]
    """The ends of a closed range, rounded outwards; None for an infinite one."""
    reason: str


@dataclass(frozen=True, repr=False, kw_only=True)
class Orbit(_Brief):
    """One cycle at one parameter."""

    period: int
    points: tuple[Point, ...]
    """In the order visited. With a preperiod: the points that reach `cycle`, in order of size."""
    multiplier: Point | None
    """With several states, the eigenvalues, the largest first. None at a corner of the map."""
    stability: Stability
    """Whether the modulus of the (larger) multiplier is below 1, exactly 1, or above."""
    real: bool
    multiplicity: int = 1
    """How many cycles of this period coincide here."""
    cycle: tuple[Point, ...] | None = None
    """Only with a preperiod: the cycle that `points` reach, in the order visited."""
    exact: tuple[Fraction | tuple[Fraction, ...], ...] | None = _OnDemand()  # type: ignore[assignment]
    """The `points` as fractions, if they are proved to be rational."""

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @property
    def stable(self) -> bool:
        return self.stability == "stable"


@dataclass(frozen=True, repr=False, kw_only=True)
class Step(_Brief):
    """One cycle of a doubling sequence."""

    period: int
    superstable: Decimal | None
    """None if the multiplier or the trace is nowhere 0 in this window."""
    bifurcation: Decimal | None
    """None for a last cycle that never doubles."""
    delta: Decimal | None
    """The ratio of the last two gaps between superstable points: an estimate of the limit."""
    alpha: Decimal | None
    """The ratio of the last two distances across half a cycle: an estimate of the limit."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Report:
    """What the results of the four functions share."""

    map: str
    variable: str | None
    """The free parameter; None if the map has none."""
    settings: tuple[tuple[str, Fraction], ...]
    digits: int
    notes: tuple[str, ...] = ()
    """Whatever needs saying in words, such as why there is no result."""
    complete: bool = True
    """Whether nothing in the region is missing, with proof. If not, `notes` say what may be."""
    box: tuple[tuple[Fraction, Fraction], ...] | None = None
    """For each state, the range in which cycles were sought; None for all of space."""
    states: tuple[str, ...] = ()
    """The names of the states; empty in a record of the first release."""

    def save(self, path: str | PathLike[str], format: str | None = None) -> None:
        """Write text, JSON or CSV, whole or not at all. The suffix picks the format."""
        from exactcycles.formats.reports import save

        save(self, path, format)

    def __str__(self) -> str:
        from exactcycles.formats.reports import render

        return "".join(render(self, "text")).rstrip("\n")

    def __repr__(self) -> str:
        from exactcycles.formats.tables import title

        return f"<{title(self)}>"

    def _repr_html_(self) -> str:
        from exactcycles.formats.reports import html

        return html(self)


@dataclass(frozen=True, repr=False, kw_only=True)
class _Listing(Report, Sequence[Row]):
    _rows: tuple[Row, ...]

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Row, ...]: ...

    def __getitem__(self, index: int | slice) -> Row | tuple[Row, ...]:
        return self._rows[index]

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)


@dataclass(frozen=True, repr=False, kw_only=True)
class Windows(_Listing[Window]):
    """A sequence of windows, in order of the parameter."""

    period: int
    open: tuple[OpenRange, ...] = ()
    """What is undecided inside the range and the box. It is `complete` if nothing is."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Orbits(_Listing[Orbit]):
    """A sequence of cycles: the real ones first, each kind in order of its first point."""

    period: int
    at: Fraction | ComplexRational | None
    collision: bool
    """Whether cycles of this period meet each other, or a shorter cycle, at this parameter."""
    preperiod: int = 0


@dataclass(frozen=True, repr=False, kw_only=True)
class Cascade(_Listing[Step]):
    """A sequence of doublings. Its three limits are estimates, None if there are too few steps."""

    delta: Decimal | None
    alpha: Decimal | None
    accumulation: Decimal | None
    ending: Ending | None = None
    """Why there are fewer steps than were asked for, if so; `notes` have it in words."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Location(Report):
    """The stable real cycles at one parameter up to `max_period`, and the windows that hold it."""

    at: Fraction | ComplexRational | None
    max_period: int
    orbits: tuple[Orbit, ...]
    windows: tuple[Window, ...]
    centre: Value | None = None
    """For a complex parameter: the one in the same component at which the cycle is superstable."""

    @property
    def period(self) -> int | None:
        """The shortest period of a stable cycle, or None."""
        return self.orbits[0].period if self.orbits else None
