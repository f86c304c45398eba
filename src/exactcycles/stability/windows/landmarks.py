"""From a window's exact points to its record: decimals, minimal polynomials and closed forms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import ceil, log10
from typing import TYPE_CHECKING

from flint import arb, fmpz

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Exact, Real, bits_for, gap_bits, rounded, to_decimal
from exactcycles.formulas.tree import symbol
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.records.reports import ComplexDecimal, EndKind, Landmark, Point, Window
from exactcycles.solving.real_roots import closed_form
from exactcycles.stability.cells.polynomials import named_end
from exactcycles.stability.spans import Mark, Span, short_between
from exactcycles.stability.windows.word_cycles import point_of

if TYPE_CHECKING:
    from exactcycles.stability.branches.seeds import Seed

DEFAULT_DIGITS = 15

# Minimal polynomials are reported up to this degree.
_SMALL_DEGREE = 32
_USUAL_KINDS = (
    ["bifurcation", "onset", "superstable"],
    ["onset", "superstable", "symmetry breaking"],
)


def digits_between(pairs: Iterable[tuple[Real, Real]]) -> int:
    """Enough decimals to tell the two numbers of every pair apart, with three to spare."""
    gap = max((gap_bits(*pair) for pair in pairs), default=0)
    return max(DEFAULT_DIGITS, ceil(gap * log10(2)) + 3)


def telling_digits(spans: Sequence[Span]) -> int:
    """Enough decimals to tell the landmarks of each window apart."""
    return digits_between((a.value, b.value) for span in spans for a, b in pairwise(span.marks))


def window_records(model: Map, spans: Sequence[Span], digits: int) -> tuple[Window, ...]:
    """The windows as records, with `digits` decimals."""

    def landmark(span: Span, mark: Mark) -> Landmark:
        # The polynomial of a parent's doubling is smaller than that of the child's onset.
        doubled = mark.kind == "onset" and span.parent_period == span.period // 2
        kind, period = ("bifurcation", span.period // 2) if doubled else (mark.kind, span.period)
        poly = named_end(model, kind, period, mark.value)
        value = to_decimal(mark.value, digits)
        if poly is None or poly.degree() > _SMALL_DEGREE:
            return Landmark(kind=mark.kind, value=value)
        return Landmark(
            kind=mark.kind,
            value=value,
            polynomial=tuple(map(int, poly.coeffs())),
            closed_form=closed_form(poly, mark.value),
        )

    return tuple(
        _window(model, span, [landmark(span, mark) for mark in span.marks], digits)
        for span in spans
    )


def _at(span: Span) -> Fraction:
    return span.branch.sample.parameter if span.branch else short_between(*span.ends)


def _decimal_at(span: Span) -> Decimal:
    at = _at(span)
    places = next(k for k in range(at.denominator.bit_length()) if 10**k % at.denominator == 0)
    return Decimal(f"{fmpz(int(at * 10**places))}E-{places}")


def _lowest_point(model: Map, seed: "Seed", bits: int) -> list[arb]:
    """The point from which `orbits` lists the cycle, with each angle counted from 0."""
    size = len(model.states)
    with working_precision(2 * bits + 64):
        moduli = moduli_over(model, BALLS)

        def point(start: int, bits: int) -> list[arb]:
            pairs = ((seed.coordinate(start + i).ball(bits), m) for i, m in enumerate(moduli))
            return [x - m * (x / m).upper().floor() if m > 0 else x for x, m in pairs]

        starts = range(0, size * seed.system.period, size)
        return point(min(starts, key=lambda k: [x.mid() for x in point(k, 64)]), bits)


def _point(model: Map, span: Span, digits: int) -> Point:
    if span.branch:
        balls = _lowest_point(model, span.branch.sample, bits_for(digits) + 8)
    else:
        if span.imaginary:
            y, r = symbol(model.states[0]), symbol(model.parameters[0])
            model = replace(model, name="imaginary", components=(r * y + y**3,))
        balls = [point_of(model, span, _at(span), bits_for(digits))]
    first, *rest = (rounded(ball, digits) for ball in balls)
    if span.imaginary:
        return ComplexDecimal(Decimal(f"0E-{digits}"), first)
    return (first, *rest) if rest else first


def _end(
    span: Span, landmarks: list[Landmark], side: int, digits: int
) -> tuple[EndKind, Decimal | None]:
    """The kind of the lower end (0) or the upper (-1), and how far the cycle is proved stable."""
    if (span.lower, span.upper)[side]:
        return landmarks[side].kind, landmarks[side].value
    if (reach := span.open_ends[side]) is None:
        return "unbounded", None
    # Rounded into the window, but not as far as its own sample.
    sample = Exact(_at(span))
    digits = max(digits, 60 if reach.is_same(sample) else digits_between([(reach, sample)]))
    if (inner := reach.exact) is None:
        with working_precision(2 * bits_for(digits)):
            ball = reach.ball(bits_for(digits))
            inner = (ball.lower() if side else ball.upper()).fmpq()
    scaled = inner * 10**digits
    return "open", Decimal(f"{scaled.floor() if side else scaled.ceil()}E-{digits}")


def _window(model: Map, span: Span, landmarks: list[Landmark], digits: int) -> Window:
    def lowest(*kinds: str) -> Decimal | None:
        return next((each.value for each in landmarks if each.kind in kinds), None)

    point = partial(_point, model, span, digits)
    (low_kind, low), (high_kind, high) = (_end(span, landmarks, side, digits) for side in (0, -1))
    return Window(
        period=span.period,
        doublings=span.doublings,
        word=span.word,
        onset=lowest("onset"),
        superstable=lowest("superstable"),
        bifurcation=lowest("bifurcation", "symmetry breaking"),
        lower=landmarks[0].value if span.lower else None,
        upper=landmarks[-1].value if span.upper else None,
        ends=(low_kind, high_kind),
        reaches=(low, high),
        symmetric=span.symmetric,
        imaginary=span.imaginary,
        landmarks=tuple(landmarks),
        remarks=(*_remarks(span, landmarks, len(model.states)), *span.remarks),
        # A long list by words would be a good deal slower with these, so they wait until asked for.
        at=partial(_decimal_at, span) if span.word else _decimal_at(span),  # type: ignore[arg-type]
        point=point if span.word else point(),  # type: ignore[arg-type]
    )


def _remarks(span: Span, landmarks: list[Landmark], states: int) -> Iterator[str]:
    if span.imaginary:
        yield "imaginary cycle"
    on_border = bool(span.branch and span.branch.seed.system.trace is None)
    kinds = sorted(landmark.kind for landmark in landmarks)
    if span.symmetric:
        yield "symmetric cycle" + ": ends where the symmetry breaks" * (
            "symmetry breaking" in kinds
        )
    if kinds not in _USUAL_KINDS:
        stops = [f"{landmark.kind} at {landmark.value:f}" for landmark in landmarks]
        below, above = (
            [
                f"no end found {side}, up to {float(far.ball(64)):.6g}"
                if far
                else f"unbounded {side}"
            ]
            * (not end)
            for side, end, far in zip(
                ("below", "above"), (span.lower, span.upper), span.open_ends, strict=True
            )
        )
        yield ", ".join([*below, *stops, *above])
    if not (span.centres or span.remarks or states > 2 or any(span.open_ends) or on_border):
        yield "no superstable point"
