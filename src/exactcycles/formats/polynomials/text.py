"""A polynomial for people: in full, shortened, and in words."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from flint import arb, ctx, fmpz

from exactcycles.arithmetic.rationals import number_text
from exactcycles.errors import listed
from exactcycles.formats.polynomials.notation import Notation, decimal
from exactcycles.formulas.as_typed import HEADING_LENGTH, typed_formula, typed_setting
from exactcycles.maps.model import NAMED_MAPS
from exactcycles.records.polynomial import Factor, Polynomial, terms_of

# What a shortened polynomial keeps.
_WHOLE_TERMS = 16
_LEADING_TERMS = 4
_TRAILING_TERMS = 2
_WHOLE_DIGITS = 30
_END_DIGITS = 8
_SHOWN_FACTORS = 8


def factor_text(factor: Factor) -> Iterator[str]:
    """The pieces of one factor in full, without its multiplicity."""
    return Notation(factor.variables).flat_sum(factor)


def polynomial_text(polynomial: Polynomial) -> Iterator[str]:
    """The pieces of the whole product, on one line with no line end."""
    return Notation(polynomial.variables).product(polynomial.factors, factor_text)


def short_factor_text(factor: Factor) -> str:
    """One factor without its multiplicity, shortened when long."""
    return short_product([replace(factor, multiplicity=1)], _short_notation(factor.variables))


def short_polynomial_text(polynomial: Polynomial) -> str:
    """A few lines at most. It contains "..." exactly when something is left out."""
    return short_product(polynomial.factors, _short_notation(polynomial.variables))


def _short_notation(variables: tuple[str, ...]) -> Notation:
    return Notation(variables, number=short_number)


def short_product(factors: Sequence[Factor], notation: Notation, dots: str = "...") -> str:
    """The product in this notation, with `dots` for the middle terms and the later factors."""

    def short_sum(factor: Factor) -> Iterator[str]:
        terms = terms_of(factor.coefficients)
        leading = list(islice(terms, _WHOLE_TERMS + 1))
        if len(leading) <= _WHOLE_TERMS:
            yield from notation.terms(leading)
            return
        trailing = deque(leading, maxlen=_TRAILING_TERMS)
        trailing.extend(terms)
        yield from notation.terms(leading[:_LEADING_TERMS])
        yield f" + {dots}"
        yield from (notation.term(term, first=False) for term in trailing)

    shown = "".join(notation.product(factors[:_SHOWN_FACTORS], short_sum))
    return shown + notation.times + dots if len(factors) > _SHOWN_FACTORS else shown


def short_number(value: int, pattern: str = "{0}...{1}[{2} digits]") -> str:
    """A positive integer, or if it is long its first and last digits and its length.

    >>> short_number(2**200)
    '16069380...35301376[61 digits]'
    """
    if value < 10**_WHOLE_DIGITS:
        return decimal(value)
    # 0.30102999 is just under log10(2), so at least _END_DIGITS digits remain.
    dropped = (value.bit_length() - 1) * 30102999 // 10**8 - _END_DIGITS
    with ctx.workprec(128):
        head = (arb(fmpz(value)) / arb(10) ** dropped).floor().unique_fmpz()
    if head is None:
        head = fmpz(value) // fmpz(10) ** dropped
    first, last = str(head), str(value % 10**_END_DIGITS).zfill(_END_DIGITS)
    return pattern.format(first[:_END_DIGITS], last, len(first) + dropped)


def description(polynomial: Polynomial) -> str:
    """What the polynomial is, its degree and its guarantee, on one line with no full stop."""
    return f"{subject(polynomial)}: {_size(polynomial)}, {polynomial.guarantee}"


def subject(polynomial: Polynomial) -> str:
    """Which polynomial this is."""
    p = polynomial
    if p.map in NAMED_MAPS:
        name = f"the {NAMED_MAPS[p.map].title} map"
    else:
        name = f"the map {_clipped(typed_formula(p.map), HEADING_LENGTH)}"
    if p.settings:
        values = (
            f"{key} = {_clipped(typed_setting(p.map, value), 40)}" for key, value in p.settings
        )
        name += " at " + " and ".join(values)
    words = f"{p.kind.title()} polynomial of {name}, period {p.period}"
    if p.preperiod:
        words += f", preperiod {p.preperiod}"
    if p.fold is not None:
        words += f", fold {p.fold}"
    if p.half:
        words += ", symmetric cycles over half their length"
    if p.equals is not None:
        words += f", multiplier {_clipped(number_text(p.equals), 40)}"
    return words


def _size(p: Polynomial) -> str:
    if p.holds != "at roots":
        return f"the condition {p.holds} holds"
    words = f"degree {p.degree} in {p.variables[0]}"
    if len(p.variables) > 1:
        words += f" (also in {listed(p.variables[1:])})"
    irreducible = all(factor.irreducible for factor in p.factors)
    if len(p.factors) > 1:
        return f"{words}, {len(p.factors)} {'irreducible ' * irreducible}factors"
    return words + ", irreducible" * (irreducible and p.factors[0].multiplicity == 1)


def _clipped(text: str, limit: int) -> str:
    line = "".join(c if c.isprintable() else " " for c in text[: limit + 1])
    return line if len(line) <= limit else line[: limit - 3] + "..."
