"""Numbers as users give them, read exactly."""

import operator
import re
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational as AnyRational
from typing import SupportsFloat, SupportsIndex

from flint import fmpq, fmpz

from exactcycles.errors import InputError, quoted

Rational = SupportsFloat | str
"""An int, float, Fraction or Decimal, or such a number of NumPy's or SymPy's; or its text."""

Whole = SupportsIndex | str
"""An integer of any library's, or its text."""

# Far past any parameter of interest, and small enough that reading one takes no time.
MAX_DIGITS = 20_000

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)\.?([0-9]*+)(?:[eE]([+-]?[0-9]{1,9}))?")
_IMAGINARY = re.compile(
    r"(?:(?P<before>[^ijI* ]++) *+\*? *+[ijI]|[ijI](?: *+\* *+(?P<after>[^/]++))?) *+(?P<over>/.*)?"
)


@dataclass(frozen=True)
class ComplexRational:
    """An exact value of a parameter off the real line."""

    real: Fraction
    imag: Fraction

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


def exact_number(value: object, what: str) -> Fraction:
    """`value` as a fraction. A float counts as the decimal that Python prints for it.

    >>> [str(exact_number(v, "b")) for v in ("0.3", "3/10", "3e-1", 0.3, "−7/4")]
    ['3/10', '3/10', '3/10', '3/10', '-7/4']
    """
    if isinstance(value, AnyRational | fmpz | fmpq) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    top, slash, bottom = str(value).replace("−", "-").partition("/")
    parts = [_decimal(part.strip(), what) for part in ([top, bottom] if slash else [top, "1"])]
    if parts[0] is None or not parts[1]:
        raise InputError(
            f"Cannot read {quoted(value)} as {what}; write a number such as 0.3, -7/4 or 3e-1."
        )
    return parts[0] / parts[1]


def exact_complex(value: object, what: str) -> Fraction | ComplexRational:
    """`value` as a fraction, or as a complex number with rational parts if it is not real.

    >>> [complex(exact_complex(v, "c")) for v in ("i/4", "-0.5 - 3/4i", 0.25j, "1e-1+2*I", "2+0i")]
    [0.25j, (-0.5-0.75j), 0.25j, (0.1+2j), (2+0j)]
    """
    if isinstance(value, ComplexRational):
        return value if value.imag else value.real
    if isinstance(value, AnyRational | fmpz | fmpq) or not re.search("[ijI]", str(value)):
        return exact_number(value, what)
    text = str(value).replace("−", "-").strip()
    text = text[1:-1] if text[0] + text[-1] == "()" else text
    terms = [term.strip() for term in re.split(r"(?<![eE])(?=[+-])", text) if term.strip()]
    parts = {}
    with suppress(InputError):
        for term in terms:
            sign, size = (term[0], term[1:].strip()) if term[0] in "+-" else ("", term)
            if match := _IMAGINARY.fullmatch(size):
                size = (match["before"] or match["after"] or "1") + (match["over"] or "")
            parts[bool(match)] = exact_number(sign + size, what)
    if len(parts) != len(terms) or True not in parts:
        raise InputError(
            f"Cannot read {quoted(value)} as {what}; write a number such as 0.3, -7/4, i/4 or "
            "-0.1-0.65i."
        )
    real = parts.get(False, Fraction(0))
    return ComplexRational(real, parts[True]) if parts[True] else real


def _decimal(text: str, what: str) -> Fraction | None:
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return None
    sign, whole, decimals, exponent = match.groups(default="0")
    if len(whole) + len(decimals) + abs(int(exponent)) > MAX_DIGITS:
        raise InputError(f"Write {what} with at most {MAX_DIGITS} digits, counting its exponent.")
    digits = int(fmpz(whole + decimals)) * (-1 if sign == "-" else 1)
    return digits * Fraction(10) ** (int(exponent) - len(decimals))


def to_fmpq(value: Fraction | float) -> fmpq:
    """A fraction or a double as FLINT's rational, exactly."""
    return fmpq(*value.as_integer_ratio())


def to_fraction(value: fmpq | fmpz | int) -> Fraction:
    """FLINT's rational as Python's, however many digits it has."""
    return Fraction(int(value.numerator), int(value.denominator))


def number_text(value: Fraction) -> str:
    """Like str(value), which Python refuses past 4300 digits."""
    return str(to_fmpq(value))


def whole_number(value: object, what: str, least: int = 1) -> int:
    """`value` as an int, if it is an integer or spells one, and is at least `least`.

    >>> whole_number("13", "the period")
    13
    """
    number = None
    if isinstance(value, str) and re.fullmatch(r"\s*[+-]?[0-9]{1,100}\s*", value):
        number = int(value)
    elif isinstance(value, SupportsIndex) and not isinstance(value, bool):
        # A NumPy array has __index__, but raises unless it is a single integer.
        with suppress(TypeError):
            number = operator.index(value)
    if number is None or number < least:
        value = value.strip() if isinstance(value, str) else value
        raise InputError(f"Give {what} as a whole number, {least} or more, not {quoted(value)}.")
    return number
