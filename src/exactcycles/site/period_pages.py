"""For each map and period: the polynomials to download, and the windows."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from exactcycles.formats.html_writer import Html, table, tag
from exactcycles.records.polynomial import FINGERPRINT_POINT, Kind, Polynomial
from exactcycles.records.reports import Window
from exactcycles.site.downloads import download_names, saved_links, short_formula
from exactcycles.site.markup import formula, mathematics, page
from exactcycles.site.paper.computed import VARIABLES, Recomputation


@dataclass(frozen=True)
class _MapFacts:
    title: str
    definition: str
    multiplier_up_to: int
    """With the multiplier as a further variable the polynomials grow much faster."""
    compress_from: int


MAPS = {
    "logistic": _MapFacts("Logistic map", "x ↦ r*x*(1 - x), with T = r*(r - 2)", 8, 11),
    "henon": _MapFacts("Hénon map", "(x, y) ↦ (1 + y - A*x^2/4, b*x)", 5, 8),
    "cubic": _MapFacts("Cubic map", "x ↦ r*x - x^3", 5, 7),
}

_HENON_B = "0.3"
_SHOWN_DECIMALS = 20


def page_name(map: str, period: int) -> str:
    """The file of the page for one map and period."""
    return f"{map}-{period}.html"


def downloads(map: str, period: int) -> dict[Kind, dict[str, str]]:
    """For each kind of polynomial, its files by the name of their format."""
    kinds: list[Kind] = ["onset", "superstable", "bifurcation", "multiplier"]
    packed = period >= MAPS[map].compress_from
    return {
        kind: download_names(f"{map}-{period}-{kind}", packed)
        for kind in kinds[: 4 if period <= MAPS[map].multiplier_up_to else 3]
    }


def period_page(folder: Path, map: str, period: int, computed: Recomputation) -> str:
    """Save the polynomials, and return the page that lists them."""
    rows = []
    for kind, files in downloads(map, period).items():
        polynomial = computed.polynomial(kind, map, period)
        rows.append(_polynomial_row(polynomial, saved_links(polynomial, folder, files)))
    headings = ("Polynomial", "Value", "Degree", "Guarantee", "Fingerprint", "Download")
    point = ", ".join(str(value) for value in FINGERPRINT_POINT)
    note = (
        "Every factor is primitive, with a positive leading coefficient. The fingerprint is the "
        f"value modulo 2^61 - 1 with the variables, in order, at {point}."
    )
    return page(
        f"{MAPS[map].title}, period {period}",
        tag("p", formula(MAPS[map].definition)),
        tag("h2", "Polynomials"),
        table(headings, rows, "polynomials"),
        tag("p", mathematics(note), class_="note"),
        *_windows_section(map, period, computed),
    )


def _polynomial_row(polynomial: Polynomial, links: Html) -> list[object]:
    proved = polynomial.factors and all(factor.irreducible for factor in polynomial.factors)
    return [
        polynomial.kind.capitalize(),
        short_formula(polynomial),
        mathematics(f"{polynomial.degree} in {VARIABLES[polynomial.map]}"),
        polynomial.guarantee + ("; factors irreducible" if proved else ""),
        tag("code", polynomial.fingerprint),
        links,
    ]


def _windows_section(map: str, period: int, computed: Recomputation) -> list[Html]:
    if map == "henon":
        found, where = computed.windows(map, period, b=_HENON_B), f"a, at b = {_HENON_B}"
    else:
        found, where = computed.windows(map, period), "r, from 1 upwards"
    summary = (
        f"The ranges of {where}, in which one such cycle is stable: {len(found)} in all. Each "
        "number is within one unit of its last decimal."
    )
    headings = ("Window", "Onset", "Superstable", "Bifurcation")
    rows = [_window_row(number, window) for number, window in enumerate(found, 1)]
    return [
        tag("h2", "Windows"),
        tag("p", summary),
        *(tag("p", note, class_="note") for note in found.notes),
        *([table(headings, rows, "windows")] if rows else []),
    ]


def _window_row(number: int, window: Window) -> list[object]:
    traits = [
        window.word,
        f"doubled {window.doublings}×" * (window.doublings > 0),
        "symmetric" * window.symmetric,
        "imaginary" * window.imaginary,
    ]
    ends = (window.onset, window.superstable, window.bifurcation)
    return [f"{number}. " + ", ".join(filter(None, traits)), *map(_decimals, ends)]


def _decimals(value: Decimal | None) -> Html:
    text = "none" if value is None else f"{value:.{_SHOWN_DECIMALS}f}".replace("-", "−")
    return tag("span", text, class_="digits")
