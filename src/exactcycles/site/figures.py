"""The paper's four figures, redrawn from their captions with parameters of our own choice."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from exactcycles.formats.html_writer import Html, tag
from exactcycles.plots.api import plot
from exactcycles.site.markup import link, mathematics, page
from exactcycles.site.paper.computed import catalogue_map


@dataclass(frozen=True)
class PaperFigure:
    """One of the paper's figures: a kind of picture, drawn once for each panel."""

    caption: str
    kind: str
    map: str
    panels: tuple[tuple[str, dict[str, Any]], ...]
    """What each panel shows, and its options."""
    var: str | None = None


FIGURES = (
    PaperFigure(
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
    PaperFigure(
        "Where R - x^2 has a stable cycle of period 8 or less, for complex R. On each rim the "
        "multiplier has modulus 1.",
        "bulbs",
        "logistic",
        (("Bulbs of the logistic map in the complex plane", {}),),
        var="R",
    ),
    PaperFigure(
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
    PaperFigure(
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
    """The paths of all panels, inside the catalogue."""
    return [name for number in range(1, len(FIGURES) + 1) for name, _, _ in _panels(number)]


def figure_drawings(folder: Path) -> Iterator[Callable[[], None]]:
    """For each panel, the call that saves it, which a worker can make."""
    for number, figure in enumerate(FIGURES, 1):
        for name, _, options in _panels(number):
            yield partial(_draw, figure, folder / name, options)


def _draw(figure: PaperFigure, path: Path, options: dict[str, Any]) -> None:
    dpi = 110 if figure.kind == "cobweb" else 220
    plot(figure.kind, catalogue_map(figure.map, figure.var), output=path, dpi=dpi, **options)


def figures_page() -> str:
    """The page that shows the panels under their captions."""
    shown: list[Html] = []
    for number, figure in enumerate(FIGURES, 1):
        images = [link(name, tag("img", src=name, alt=shows)) for name, shows, _ in _panels(number)]
        caption = tag("figcaption", tag("b", f"Figure {number}. "), mathematics(figure.caption))
        shown.append(tag("figure", tag("div", *images, class_="panels"), caption))
    note = "Redrawn from the captions; the parameters are ours. Tap a picture to enlarge it."
    return page("The paper's figures", tag("p", note), *shown)
