"""A polynomial on a page: its short form, and its files."""

from collections.abc import Mapping
from pathlib import Path

from exactcycles.formats.html_writer import Html, joined
from exactcycles.formats.polynomials.text import short_polynomial_text
from exactcycles.records.polynomial import Polynomial
from exactcycles.site.markup import formula, link

_SUFFIXES = {"JSON": "json", "text": "txt", "PARI/GP": "gp"}


def download_names(stem: str, packed: bool = False) -> dict[str, str]:
    """The paths of a polynomial's files inside the catalogue, by the name of their format."""
    return {name: f"polynomials/{stem}.{end}{'.gz' * packed}" for name, end in _SUFFIXES.items()}


def saved_links(polynomial: Polynomial, folder: Path, files: Mapping[str, str]) -> Html:
    """Save the polynomial under each of its `download_names`, and return links to them."""
    for path in files.values():
        polynomial.save(folder / path)
    return joined((link(path, name) for name, path in files.items()), ", ")


def short_formula(polynomial: Polynomial) -> Html:
    """The polynomial's factors, with the middle terms of long ones left out."""
    letters = "".join(name for name in polynomial.variables if len(name) == 1)
    return formula(short_polynomial_text(polynomial).replace("...", "…"), letters)
