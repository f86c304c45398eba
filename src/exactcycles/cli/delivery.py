"""Handing a polynomial to a file, a pipe or a terminal."""

from collections.abc import Iterator
from itertools import islice

from exactcycles.cli.console import STANDARD, emit, emit_lines, output_width, remark
from exactcycles.formats.polynomials import choose_format, render
from exactcycles.formats.text import description, short_factor_text
from exactcycles.records.polynomial import Factor, Polynomial, terms_of
from exactcycles.running.whole_files import shown

# A terminal gets a factor in full up to about this many characters.
_TERMINAL_CHARACTERS = 1200


def deliver(polynomial: Polynomial, output: str | None, format: str | None, quiet: bool) -> None:
    """All of it to a file or a pipe; to a terminal, as much as a person can read."""
    output = None if output == STANDARD else output
    chosen = choose_format(output, format)
    if chosen == "text" and output_width(output):
        emit_lines(_for_a_terminal(polynomial), None)
    else:
        emit(render(polynomial, chosen), output)
    for text in polynomial.remarks:
        remark(text, quiet)
    if polynomial.holds != "at roots":
        values = "every value" if polynomial.holds == "always" else "no value"
        remark(f"The condition holds for {values} of {' and '.join(polynomial.variables)}.", quiet)
    if output is not None:
        remark(f"{description(polynomial)}. Saved in {shown(output)}.", quiet)


def _for_a_terminal(polynomial: Polynomial) -> Iterator[str]:
    yield f"{description(polynomial)}."
    if not polynomial.factors:
        yield "1"
    for factor in polynomial.factors:
        text = short_factor_text(factor) if _is_long(factor) else str(factor)
        alone = len(polynomial.factors) == 1 and (factor.role, factor.multiplicity) == ("main", 1)
        yield from [text] if alone else [f"{_label(factor)}:", f"  {text}"]
    if any(map(_is_long, polynomial.factors)):
        yield "Shortened here; add -o FILE.json or -o FILE.txt to save all of it."


def _is_long(factor: Factor) -> bool:
    terms = islice(terms_of(factor.coefficients), _TERMINAL_CHARACTERS)
    return sum(8 + value.bit_length() * 0.3 for _, value in terms) > _TERMINAL_CHARACTERS


def _label(factor: Factor) -> str:
    parent = f" from period {factor.parent_period}" if factor.parent_period else ""
    power = f", to the power {factor.multiplicity}" if factor.multiplicity > 1 else ""
    return f"{factor.role}{parent}, degree {factor.degree}{power}"
