"""The paper's four figures, redrawn from their captions with parameters of our own choice."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from exactcycles.formats.html_writer import Html, tag
from exactcycles.plots.api import plot
from exactcycles.site.markup import mathematics, page


@dataclass(frozen=True)
class Figure:
    caption: str
    kind: str
    map: str
    panels: tuple[tuple[str, dict[str, Any]], ...]
    """What each panel shows, and its options."""


FIGURES = (
    Figure(
        "Cobwebs of the logistic map: a fixed point, four cycles and a chaotic orbit.",
        "cobweb",
        "logistic",
        (
            ("A stable fixed point", {"at": "2.8"}),
            ("A 2-cycle", {"at": "3.2"}),
            ("A 4-cycle", {"at": "3.5"}),
            ("A 3-cycle", {"at": "3.835"}),
            ("A 5-cycle", {"at": "3.74"}),
            ("A chaotic orbit", {"at": "3.9"}),
        ),
    ),
    Figure(
        "Where R - x^2 has a stable cycle of period 8 or less, for complex R. On each rim the "
        "multiplier has modulus 1.",
        "bulbs",
        "logistic",
        (("Bulbs of the logistic map in the complex plane", {"var": "R"}),),
    ),
    Figure(
        "Symmetric cycles of the cubic map r*x - x^3, which the paper calls odd: the second half "
        "of each is the negative of the first.",
        "cobweb",
        "cubic",
        (
            ("A symmetric 2-cycle", {"at": "2.5", "period": 2, "symmetric": True}),
            ("Symmetric 4-cycles", {"at": "2.835", "period": 4, "symmetric": True}),
            ("Symmetric 6-cycles", {"at": "2.7", "period": 6, "symmetric": True}),
        ),
    ),
    Figure(
        "Where the cubic map has a stable cycle of period 5 or less, for complex r.",
        "bulbs",
        "cubic",
        (("Bulbs of the cubic map in the complex plane", {}),),
    ),
)


def _panels(number: int) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for letter, (shows, options) in zip("abcdef", FIGURES[number - 1].panels, strict=False):
        yield f"figures/figure-{number}{letter}.png", shows, options


def figure_files() -> list[str]:
    return [name for number in range(1, len(FIGURES) + 1) for name, _, _ in _panels(number)]


def draw_figures(folder: Path) -> str:
    """Save the pictures, and return the page that shows them."""
    shown: list[Html] = []
    for number, figure in enumerate(FIGURES, 1):
        images = []
        for name, shows, options in _panels(number):
            dpi = 110 if figure.kind == "cobweb" else 220
            plot(figure.kind, figure.map, output=folder / name, dpi=dpi, **options)
            images.append(tag("a", tag("img", src=name, alt=shows), href=name))
        caption = tag("figcaption", tag("b", f"Figure {number}. "), mathematics(figure.caption))
        shown.append(tag("figure", tag("div", *images, class_="panels"), caption))
    note = "Redrawn from the captions; the parameters are ours. Tap a picture to enlarge it."
    return page("The paper's figures", tag("p", note), *shown)
