"""Handing a polynomial, or its roots, to a file, a pipe or a terminal."""

from collections.abc import Iterator, Sequence
from itertools import islice

from exactcycles.cli.console import STANDARD, emit, emit_lines, output_width, progress_bar, remark
from exactcycles.cli.options import OUTPUT, format_option, option, output_format
from exactcycles.errors import listed
from exactcycles.formats.polynomials.roots import (
    RootRequest,
    formats_for,
    render_roots,
    root_request,
)
from exactcycles.formats.polynomials.text import description, short_factor_text
from exactcycles.formats.polynomials.writers import FORMATS, render
from exactcycles.records.polynomial import Factor, Polynomial, terms_of
from exactcycles.records.roots import Root
from exactcycles.running.whole_files import shown

# A terminal gets a factor in full up to about this many characters.
_TERMINAL_CHARACTERS = 1200
# Real roots come unasked up to this degree, where they cost no noticeable time.
_SHOWN_ROOTS_DEGREE = 64

DELIVERY = (
    format_option(FORMATS),
    OUTPUT,
    option("--roots", "real|all", "Give the roots, proved; for one variable."),
    option("--digits", "D", "Decimals of each root; by default 15."),
)


def check_delivery(
    output: str | None, format: str | None, roots: str | None, digits: str | None
) -> str:
    """The format to write. Call it before the work, to refuse what `deliver` could not do."""
    path = None if output == STANDARD else output
    return output_format(formats_for(root_request(roots, digits), path, format), path, format)


def deliver(
    polynomial: Polynomial,
    output: str | None,
    format: str | None,
    quiet: bool,
    roots: str | None = None,
    digits: str | None = None,
    force: bool = False,
) -> None:
    """All of it to a file or a pipe; to a terminal, as much as a person can read."""
    chosen, request = check_delivery(output, format, roots, digits), root_request(roots, digits)
    output = None if output == STANDARD else output
    for_a_person = chosen == "text" and output_width(output)
    if request and polynomial.holds != "always":
        _deliver_roots(polynomial, request, chosen, output, quiet, force)
    elif request and chosen != "json":
        emit(render_roots(polynomial, (), chosen), output)
    elif for_a_person:
        emit_lines(_for_a_terminal(polynomial), None)
        if not quiet and _is_short_in_one_variable(polynomial):
            _show_real_roots(polynomial)
    else:
        emit(render(polynomial, chosen), output)
    for text in polynomial.remarks:
        remark(text, quiet)
    if polynomial.holds != "at roots" and not polynomial.remarks:
        remark(_without_roots(polynomial), quiet)
    if output is not None:
        remark(f"{description(polynomial)}. Saved in {shown(output)}.", quiet)


def _without_roots(polynomial: Polynomial) -> str:
    always, variables = polynomial.holds == "always", polynomial.variables
    if not variables:
        return f"The condition {'holds' if always else 'does not hold'} for this map."
    return f"The condition holds for {'every' if always else 'no'} value of {listed(variables)}."


def _deliver_roots(
    polynomial: Polynomial,
    request: RootRequest,
    format: str,
    output: str | None,
    quiet: bool,
    force: bool,
) -> None:
    with progress_bar(quiet) as progress:
        roots = polynomial.roots(request.digits, request.real, force=force, progress=progress)
    if format == "text" and output_width(output):
        emit_lines([f"{description(polynomial)}.", *_labelled(polynomial, roots)], None)
    else:
        emit(render_roots(polynomial, roots, format), output)
    if not roots and polynomial.factors:
        remark("No root is real.", quiet)


def _labelled(polynomial: Polynomial, roots: Sequence[Root]) -> Iterator[str]:
    for root in roots:
        factor = polynomial.factors[root.factor]
        facts = [_role(factor)] * (factor.role != "main")
        facts += [f"multiplicity {root.multiplicity}"] * (root.multiplicity > 1)
        yield f"{' ' * (str(root)[0] != '-')}{root}  {', '.join(facts)}".rstrip()


def _is_short_in_one_variable(polynomial: Polynomial) -> bool:
    return (
        len(polynomial.variables) == 1
        and polynomial.holds == "at roots"
        and not any(map(_is_long, polynomial.factors))
        and max(factor.degree for factor in polynomial.factors) <= _SHOWN_ROOTS_DEGREE
    )


def _show_real_roots(polynomial: Polynomial) -> None:
    values = list(dict.fromkeys(map(str, polynomial.roots(real=True))))
    heading = f"Real root{'s' * (len(values) > 1)}: {polynomial.variables[0]} = "
    remark(heading + ", ".join(values) if values else "No root is real.")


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


def _role(factor: Factor) -> str:
    return factor.role + (f" from period {factor.parent_period}" if factor.parent_period else "")


def _label(factor: Factor) -> str:
    power = f", to the power {factor.multiplicity}" if factor.multiplicity > 1 else ""
    return f"{_role(factor)}, degree {factor.degree}{power}"
