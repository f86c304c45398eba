"""The page of standard models: their exact conditions, and their curves in two parameters."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from exactcycles.formats.html_writer import Html, joined, table, tag
from exactcycles.maps.model import Map
from exactcycles.plots.options import Span
from exactcycles.plots.parameter_plane.api import curve_kinds
from exactcycles.records.polynomial import Kind, Polynomial
from exactcycles.running.progress import silent
from exactcycles.site.downloads import download_names, saved_links, short_formula
from exactcycles.site.markup import formula, items, link, page
from exactcycles.site.paper.computed import Recomputation, catalogue_map

PAGE, TITLE = "models.html", "Standard models"


@dataclass(frozen=True)
class StandardModel:
    """A textbook map, whose polynomials are listed for each period up to `longest`."""

    key: str
    title: str
    formula: str
    longest: int
    frame: tuple[Span, Span] | None = None
    """With two parameters, their ranges in the picture."""

    @property
    def picture(self) -> str:
        """The path of its picture inside the catalogue."""
        return f"figures/{self.key}.png"

    def downloads(self) -> Iterator[tuple[Kind, int, dict[str, str]]]:
        """The kind, the period and the files of each polynomial."""
        for period in range(1, self.longest + 1):
            for kind in curve_kinds(catalogue_map(self.formula)):
                yield kind, period, download_names(f"{self.key}-{period}-{kind}")


MODELS = (
    StandardModel("harvest", "Logistic growth with a harvest", "r x (1 - x) - h", 3),
    StandardModel("hassell", "Hassell's competition model", "r x/(1 + x)^3", 2),
    StandardModel("bimodal", "Bimodal cubic map", "x^3 + a x + b", 2, ((-3, 1.2), (-1.5, 1.5))),
    StandardModel("delayed", "Delayed logistic map", "x_{n+1} = r x_n (1 - x_{n-1})", 4),
    StandardModel(
        "predator-prey",
        "Predator and prey",
        "(x, y) -> (a x (1 - x) - x y, b x y)",
        2,
        ((0.5, 4.5), (0.5, 4.5)),
    ),
    StandardModel(
        "burgers", "Burgers map", "(x, y) -> (a x - y^2, b y + x y)", 2, ((-1.5, 1.5), (-2, 2.5))
    ),
)

_CONDITIONS = {"onset": "Onset", "bifurcation": "Doubling", "neimark-sacker": "Neimark–Sacker"}
_INTRODUCTION = (
    "Each polynomial vanishes at the parameters where a cycle of that period has the eigenvalue +1 "
    "(onset), the eigenvalue −1 (doubling), or two eigenvalues with product 1 (Neimark–Sacker, or "
    "a neutral saddle). That takes in complex cycles. The pictures keep to real ones; they are "
    "drawn in floating point, and prove nothing."
)


def model_files() -> Iterator[str]:
    """The paths of the page, its pictures and its downloads, inside the catalogue."""
    yield PAGE
    for model in MODELS:
        yield from [model.picture] * bool(model.frame)
        yield from (path for _, _, files in model.downloads() for path in files.values())


def model_sections(folder: Path) -> Iterator[Callable[[], Html]]:
    """For each model, a call that saves its files and gives its section; a worker can make it."""
    return (partial(_section, folder, model) for model in MODELS)


def models_page(sections: Iterable[Html]) -> str:
    """The page that shows the models' polynomials and pictures."""
    contents = items((link(f"{PAGE}#{model.key}", model.title) for model in MODELS), "row")
    return page(TITLE, tag("p", _INTRODUCTION), contents, *sections)


def _draw(map: Map, curves: list[Polynomial], frame: tuple[Span, Span], path: Path) -> None:
    from exactcycles.plots import canvas
    from exactcycles.plots.parameter_plane.picture import draw_curves

    draw_curves(ax := canvas.detached_axes("curves"), map, curves, frame, silent)
    canvas.save_picture(ax, path, "png", 110)


def _section(folder: Path, model: StandardModel) -> Html:
    computed, polynomials = Recomputation(prove_irreducible=True, jobs=1), []
    map, rows = catalogue_map(model.formula), []
    for kind, period, files in model.downloads():
        polynomials.append(polynomial := computed.polynomial(kind, model.formula, period))
        links = saved_links(polynomial, folder, files)
        heading = f"{_CONDITIONS[kind]}, period {period}"
        rows.append([heading, _value(polynomial), polynomial.guarantee, links])
    written = map.name.replace("->", "↦").replace("x_n", "x_{n}")
    written = written if len(map.states) > 1 else f"x ↦ {written}"
    section = [
        tag("h2", model.title, id=model.key),
        tag("p", formula(written, "".join(["xy", *map.parameters]))),
        table(("Condition", "Polynomial", "Guarantee", "Download"), rows, "model"),
        tag("p", "To go further: ", _command(model), class_="note"),
    ]
    if model.frame:
        _draw(map, polynomials, model.frame, folder / model.picture)
        image = tag("img", src=model.picture, alt=f"{model.title}: stable regions and curves")
        section.append(tag("figure", link(model.picture, image)))
    return joined(section, "\n")


def _value(polynomial: Polynomial) -> Html:
    value = short_formula(polynomial) if polynomial.factors else "none"
    # The introduction has said once for all that neutral saddles are included.
    remarks = [remark for remark in polynomial.remarks if "neutral saddle" not in remark]
    return joined([value, *(tag("div", remark, class_="note") for remark in remarks)])


def _command(model: StandardModel) -> Html:
    return tag("code", f'exactcycles bifurcation "{model.formula}" {model.longest + 1}')
