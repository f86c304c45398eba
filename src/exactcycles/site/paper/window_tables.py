"""Tables III and IX: the first window of each kind, the degrees of its ends, and how many."""

from collections.abc import Iterator
from decimal import Decimal, localcontext

from flint import arb, arb_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.records.polynomial import Kind
from exactcycles.records.reports import Window
from exactcycles.site.paper.computed import WINDOW_DIGITS, Recomputation
from exactcycles.site.paper.findings import Finding, judged, same
from exactcycles.site.paper.letters import ball
from exactcycles.site.paper.pieces import split
from exactcycles.site.paper.values import Node

EDGES: tuple[Kind, ...] = ("onset", "bifurcation")
_UNIT = f"1e-{WINDOW_DIGITS}"


def _counted(computed: Recomputation, map: str, entry: Node) -> list[Window]:
    """The windows that a row's count stands for.

    The logistic table counts in R, so it leaves out the mirror images below r = 1. The cubic table
    counts the roots of P_n(r, -1), which symmetric cycles never reach.
    """
    windows = computed.windows(map, entry["period"], between=(-3, 3) if map == "cubic" else None)
    return [w for w in windows if w.doublings == entry["doublings"] and not w.symmetric]


def _is_positive(window: Window) -> bool:
    return window.lower is not None and window.lower >= 1


def compare_window(map: str, row: Node, computed: Recomputation) -> Iterator[Finding]:
    """A row of a table of windows: the first window's ends, their degrees, and the count."""
    windows = _counted(computed, map, row)
    positive = list(filter(_is_positive, windows))
    for edge in EDGES if positive else ():
        value = getattr(positive[0], edge)
        yield _compare_digits(edge, row[edge], value)
        yield _compare_digits(f"{edge}, longer", row[f"{edge}_25_digits"], value).unprinted()
        found = _degree_of(value, computed, edge, map, row["period"])
        yield same(f"degree of the {edge}", row[f"{edge}_degree"], found)
    yield same("number of windows", row["count"], len(windows))
    if "count_positive_r" in row:
        yield same("number with r > 0", row["count_positive_r"], len(positive), in_paper=False)


def _compare_digits(subject: str, printed: str, value: Decimal) -> Finding:
    with localcontext(prec=2 * WINDOW_DIGITS):
        return same(subject, printed, f"{value.quantize(Decimal(printed)):f}")


def _degree_of(
    r: Decimal, computed: Recomputation, edge: Kind, map: str, period: int
) -> int | None:
    """The degree of the factor that changes sign at r, to within r's last decimal."""
    for factor in computed.polynomial(edge, map, period).factors:
        for part, _ in split(factor):
            by_power = {sum(powers): value.p for powers, value in part.terms()}
            coefficients = [by_power.get(k, 0) for k in range(max(by_power) + 1)]
            # The terms are below 2^(6 degree), so this leaves far more bits than the sign needs.
            with working_precision(8 * len(coefficients) + 256):
                t, poly = arb(f"{r:f}"), arb_poly(coefficients)
                # T = r(r - 2) moves at most six times as fast as r.
                t, error = t * (t - 2) if map == "logistic" else t, 6 * arb(_UNIT)
                if poly(t - error) * poly(t + error) < 0:
                    return len(coefficients) - 1
    return None


def compare_closed_form(form: Node, computed: Recomputation) -> Iterator[Finding]:
    """A logistic window's end, printed in radicals, against its proved digits."""
    windows = _counted(computed, "logistic", form)
    for letter in ("R", "r"):
        if letter not in form:
            continue
        subject = f"{form['edge']}: {letter}"
        if not windows:
            yield judged(subject, form[letter], "no such window", False)
            continue
        with working_precision(8 * WINDOW_DIGITS):
            r = arb(f"{getattr(windows[0], form['edge']):f}", _UNIT)
            value = r if letter == "r" else r * (r - 2) / 4
            agrees = value.overlaps(ball(form[letter]))
            yield judged(subject, form[letter], value.str(25, radius=False), agrees)
