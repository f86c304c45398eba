"""From a window's exact points to its record: decimals, minimal polynomials and closed forms."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import pairwise
from math import ceil, log10

from flint import fmpz_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import Real, gap_bits, rising_bits, to_decimal
from exactcycles.errors import ComputationError
from exactcycles.maps.model import Map
from exactcycles.records.reports import Landmark, Window
from exactcycles.solving.real_roots import closed_form, irreducible_factors, minimal_polynomial
from exactcycles.stability.spans import Mark, Span
from exactcycles.stability.windows.exact_ends import condition_factors

DEFAULT_DIGITS = 15

# Minimal polynomials are reported up to this degree, and looked for in polynomials of twice it.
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
    return digits_between((a.value, b.value) for span in spans for a, b in pairwise(span.marks))


def window_records(model: Map, spans: Sequence[Span], digits: int) -> tuple[Window, ...]:
    factors = cache(lambda kind, period: _small_factors(model, kind, period))

    def landmark(span: Span, mark: Mark) -> Landmark:
        poly = minimal_polynomial(mark.value)
        if poly is None:
            poly = _factor_with_root(factors(*_condition(span, mark)), mark.value)
        value = to_decimal(mark.value, digits)
        if poly is None or poly.degree() > _SMALL_DEGREE:
            return Landmark(kind=mark.kind, value=value)
        return Landmark(
            kind=mark.kind,
            value=value,
            polynomial=tuple(map(int, poly.coeffs())),
            closed_form=closed_form(poly, mark.value),
        )

    return tuple(_window(span, [landmark(span, mark) for mark in span.marks]) for span in spans)


def _window(span: Span, landmarks: list[Landmark]) -> Window:
    def lowest(*kinds: str) -> Decimal | None:
        return next((each.value for each in landmarks if each.kind in kinds), None)

    return Window(
        period=span.period,
        doublings=span.doublings,
        word=span.word,
        onset=lowest("onset"),
        superstable=lowest("superstable"),
        bifurcation=lowest("bifurcation", "symmetry breaking"),
        lower=landmarks[0].value if span.lower else None,
        upper=landmarks[-1].value if span.upper else None,
        symmetric=span.symmetric,
        imaginary=span.imaginary,
        landmarks=tuple(landmarks),
        remarks=(*_remarks(span, landmarks), *span.remarks),
    )


def _remarks(span: Span, landmarks: list[Landmark]) -> Iterator[str]:
    if span.imaginary:
        yield "imaginary cycle"
    kinds = sorted(landmark.kind for landmark in landmarks)
    if span.symmetric:
        yield "symmetric cycle" + ": ends where the symmetry breaks" * (
            "symmetry breaking" in kinds
        )
    if kinds not in _USUAL_KINDS:
        stops = [f"{landmark.kind} at {landmark.value:f}" for landmark in landmarks]
        below, above = (
            ["unbounded below"] * (not span.lower),
            ["unbounded above"] * (not span.upper),
        )
        yield ", ".join([*below, *stops, *above])
    if not (span.centres or span.remarks):
        yield "no superstable point"


def _condition(span: Span, mark: Mark) -> tuple[str, int]:
    """The kind and period of the smallest exact polynomial that has this point as a root."""
    if mark.kind == "onset" and span.parent_period == span.period // 2:
        return "bifurcation", span.period // 2
    return "onset" if mark.kind == "symmetry breaking" else mark.kind, span.period


def _small_factors(model: Map, kind: str, period: int) -> list[fmpz_poly]:
    too_long = period > _SMALL_DEGREE
    if too_long or model.degree**period // 2 * model.family_parameter.degree > 2 * _SMALL_DEGREE:
        return []
    # These are tiny beside the job that has already been admitted.
    polys = condition_factors(model, kind, period, jobs=1, force=True)
    return [factor for poly in polys for factor in irreducible_factors(poly)]


def _factor_with_root(factors: list[fmpz_poly], root: Real) -> fmpz_poly | None:
    """The one that vanishes at a root of their product: the last that cannot be ruled out."""
    if not factors:
        return None
    attempts = rising_bits()
    while True:
        bits = next(attempts)
        with working_precision(2 * bits):
            left = [poly for poly in factors if poly(root.ball(bits)).contains(0)]
        if not left:
            raise ComputationError("A point of a window is no root of its exact polynomial.")
        if all(poly == left[0] for poly in left):
            return left[0]
