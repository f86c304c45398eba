"""A polynomial in the languages of other algebra systems."""

import re
from collections.abc import Iterator

from exactcycles.formats.polynomials.export_names import (
    foreign_names,
    is_free_everywhere,
    with_prefix,
    with_underscore,
)
from exactcycles.formats.polynomials.notation import GROUP_TERMS, Notation, decimal, term_count
from exactcycles.formats.polynomials.text import description
from exactcycles.maps.named import NAMED_MAPS
from exactcycles.records.polynomial import Coefficients, Factor, Polynomial, terms_of

# Python, and so SymPy's parsers, refuses decimal literals of more than 4300 digits.
_LITERAL_DIGITS = 4000
_LITERAL_LIMIT = 10**_LITERAL_DIGITS

# gp starts with a stack of 8 MB, and reading takes a few copies of the polynomial.
_GP_DEFAULT_STACK = 8_000_000
_GP_COPIES = 8
_GP_TERM_BYTES = 64

# gp ranks variables as it meets them, and Pol fails in a session that has met the coefficients'
# variable first. Going through x, which outranks all others, always works but takes more room.
GP_NESTED_POL = "((v, rows) -> iferr(Pol(rows, v), e, subst(Pol(rows), 'x, v)))"


def gp_text(polynomial: Polynomial) -> Iterator[str]:
    """One expression, for `P = read("p.gp")`."""
    names = foreign_names(polynomial.variables, ["lambda", *"CDEKNPQS"], with_underscore)
    # Nested lists go through x, which therefore cannot be in them.
    names = tuple("x_" if index and name == "x" else name for index, name in enumerate(names))
    # The quote means the variable itself, even if the session has given it a value.
    notation = Notation(tuple("'" + name for name in names))

    def write(factor: Factor) -> Iterator[str]:
        if term_count(factor) <= GROUP_TERMS:
            return notation.flat_sum(factor)
        return _gp_lists(factor.coefficients, notation.names)

    yield from (f"\\\\ {line}\n" for line in _heading(polynomial, names))
    if (stack := _gp_stack(polynomial)) > _GP_DEFAULT_STACK:
        yield f'\\\\ Make room first: default(parisizemax, "{stack // 10**9 + 1}G")\n'
    yield from notation.product(polynomial.factors, write)


def _gp_lists(coefficients: Coefficients, names: tuple[str, ...]) -> Iterator[str]:
    """gp stores each monomial densely, so a long sum would take quadratic time and room."""
    if not coefficients:
        yield "0"
    elif len(names) == 1:
        for index, value in enumerate(reversed(coefficients)):
            yield (", " if index else "Pol([") + decimal(value)
        yield f"], {names[0]})"
    else:
        yield f"{GP_NESTED_POL}({names[0]}, ["
        for index, row in enumerate(reversed(coefficients)):
            yield ", " if index else ""
            yield from _gp_lists(row, names[1:])
        yield "])"


def _gp_stack(polynomial: Polynomial) -> int:
    size = sum(
        (value.bit_length() // 8 + _GP_TERM_BYTES) * factor.multiplicity**2
        for factor in polynomial.factors
        for _, value in terms_of(factor.coefficients)
    )
    # A product is taken by packing both factors into integers, which takes more room again.
    return size * _GP_COPIES * (1 if len(polynomial.factors) == 1 else 4)


def mathematica_text(polynomial: Polynomial) -> Iterator[str]:
    """One expression, for `P = Get["p.wl"]`."""
    names = foreign_names(polynomial.variables, ["theta", "sigma", "omega"], with_prefix)
    notation = Notation(names, number=_in_short_literals)
    for line in _heading(polynomial, names):
        # Comments nest, so neither of their brackets may occur inside one.
        yield "(* " + line.replace("(*", "( *").replace("*)", "* )") + " *) "
    yield from notation.product(polynomial.factors, notation.grouped_sum)


def _in_short_literals(value: int) -> str:
    digits = decimal(value)
    if len(digits) <= _LITERAL_DIGITS:
        return digits
    parts = []
    for shift in reversed(range(0, len(digits), _LITERAL_DIGITS)):
        end = len(digits) - shift
        if part := digits[max(end - _LITERAL_DIGITS, 0) : end].lstrip("0"):
            parts.append(f"{part}*10^{shift}" if shift else part)
    return f"({' + '.join(parts)})"


def sympy_text(polynomial: Polynomial) -> Iterator[str]:
    """One expression, for `sympify`, which takes no comments. Every name is kept as it is."""
    names = tuple(
        name if is_free_everywhere(name) or name == "theta" else f"Symbol({name!a})"
        for name in polynomial.variables
    )
    notation = Notation(names, power="{}**{}", number=_python_literal)
    return notation.product(polynomial.factors, notation.grouped_sum)


def _python_literal(value: int) -> str:
    return decimal(value) if value < _LITERAL_LIMIT else hex(value)


def sage_text(polynomial: Polynomial) -> Iterator[str]:
    """A script that defines the variables and P, for `load("p.sage")`."""
    names = foreign_names(polynomial.variables, ["theta"], with_underscore)
    notation = Notation(names, power="{}**{}", number=_sage_literal, gap=_gap(polynomial))
    yield from (f"# {line}\n" for line in _heading(polynomial, names))
    if names:
        yield f"Ring = PolynomialRing(ZZ, '{','.join(names)}')\n"
        yield f"[{', '.join(names)}] = Ring.gens()\n"
    yield "P = Ring(" if names else "P = ("
    yield from notation.product(polynomial.factors, notation.grouped_sum)
    yield ")"


def _sage_literal(value: int) -> str:
    # Sage's preparser takes quadratic time over long literals, but it skips strings.
    return decimal(value) if value < 10**30 else f"ZZ('{decimal(value)}')"


def maple_text(polynomial: Polynomial) -> Iterator[str]:
    """A statement that defines P, for `read "p.mpl";`."""
    names = foreign_names(polynomial.variables, ["theta", "lambda"], with_underscore)
    notation = Notation(names, gap=_gap(polynomial))
    yield from (f"# {line}\n" for line in _heading(polynomial, names))
    yield "P := "
    yield from notation.product(polynomial.factors, notation.grouped_sum)
    yield ":"


def magma_text(polynomial: Polynomial) -> Iterator[str]:
    """A script that defines the variables and P, for `load "p.magma";`."""
    names = foreign_names(polynomial.variables, ["theta", "lambda"], with_underscore)
    notation = Notation(names, gap=_gap(polynomial))
    rank = f", {len(names)}" if len(names) > 1 else ""
    yield from (f"// {line}\n" for line in _heading(polynomial, names))
    if names:
        yield f"Ring<{', '.join(names)}> := PolynomialRing(Integers(){rank});\n"
    yield "P := Ring ! (" if names else "P := ("
    yield from notation.product(polynomial.factors, notation.grouped_sum)
    yield ");"


def _gap(polynomial: Polynomial) -> str:
    return "\n" if sum(map(term_count, polynomial.factors)) > GROUP_TERMS else " "


def _heading(polynomial: Polynomial, names: tuple[str, ...]) -> list[str]:
    """Comment lines in plain ASCII, with nothing that could end or continue a comment."""
    lines = [description(polynomial), *(r.removesuffix(".") for r in polynomial.remarks)]
    for named in NAMED_MAPS.values():
        if named.proper_name:
            lines = [line.replace(named.proper_name, named.name.title()) for line in lines]
    lines += [
        f"The variable {ours} is written {theirs}"
        for ours, theirs in zip(polynomial.variables, names, strict=True)
        if ours != theirs
    ]
    return [re.sub(r"[^ -~]|[\\{}\"]", _spelled, line) + "." for line in lines]


def _spelled(character: re.Match[str]) -> str:
    return f"<U+{ord(character[0]):04X}>"
