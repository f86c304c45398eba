"""Numbers are read exactly, or refused."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpz

from exactcycles.arithmetic.rationals import (
    MAX_DIGITS,
    ComplexRational,
    exact_complex,
    exact_number,
    number_text,
    to_fmpq,
    to_fraction,
    whole_number,
)
from exactcycles.errors import InputError


@pytest.mark.parametrize(
    "value",
    [
        *["0.3", ".3", "+0.30", "00.3", "3/10", " 3 / 10 ", "3e-1", "3E−1", "0.03e+1", "-1.5/-5."],
        *[0.3, np.float64(0.3), np.float32(0.3), Decimal("0.3"), Fraction(3, 10), fmpq(3, 10)],
    ],
)
def test_every_spelling_of_three_tenths_is_exact(value):
    assert exact_number(value, "b") == Fraction(3, 10)


@pytest.mark.parametrize("value", [-7, "-7", "−7", -7.0, np.int64(-7), fmpz(-7)])
def test_integers_of_every_type_are_read(value):
    assert exact_number(value, "b") == -7


@pytest.mark.parametrize(
    "value",
    ["", ".", "e5", "1/0", "1/", "1/2/3", "0,3", "1_0", "٣", "pi", float("nan"), 1j, True, None],
)
def test_what_is_not_a_rational_number_is_refused(value):
    with pytest.raises(InputError, match=r"Cannot read .* as b"):
        exact_number(value, "b")


def test_a_number_past_the_digit_limit_of_python_is_read_and_written():
    number = exact_number("9" * 5000 + "/7", "b")
    assert number == Fraction(10**5000 - 1, 7)
    assert number_text(number) == "9" * 5000 + "/7"


@pytest.mark.parametrize("value", ["1e999999999", "1e-20001", "1" * (MAX_DIGITS + 1)], ids=len)
def test_a_number_with_too_many_digits_is_refused(value):
    with pytest.raises(InputError, match="at most 20000 digits"):
        exact_number(value, "b")


@pytest.mark.parametrize("value", [13, "13", " +13 ", np.int32(13), fmpz(13)])
def test_a_whole_number_becomes_an_int(value):
    number = whole_number(value, "the period")
    assert (number, type(number)) == (13, int)


@pytest.mark.parametrize(
    "value",
    [0, "-1", 2.5, 3.0, "3.0", "three", True, None, "9" * 5000, np.array([2, 3])],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_not_a_whole_number_in_range_is_refused(value):
    with pytest.raises(InputError, match="the period as a whole number, 1 or more"):
        whole_number(value, "the period")


@pytest.mark.parametrize(
    ("text", "real", "imag"),
    [
        ("i", 0, 1),
        ("-i/4", 0, "-1/4"),
        ("-0.1564-1.032i", "-0.1564", "-1.032"),
        ("3i/7 + 1/3", "1/3", "3/7"),
        ("1e-3 − 2e+1 j", "0.001", -20),
        ("i*0.3", 0, "0.3"),
        (0.1 - 0.2j, "0.1", "-0.2"),
    ],
)
def test_complex_values_are_read_exactly(text, real, imag):
    assert exact_complex(text, "c") == ComplexRational(Fraction(real), Fraction(imag))


@pytest.mark.parametrize("text", ["pi", "inf", "i+i", "1+2+i", "i/0", "1/i", "--i", "2 3i", "i+"])
def test_other_text_is_not_a_complex_value(text):
    with pytest.raises(InputError, match="Cannot read"):
        exact_complex(text, "c")


def test_a_rational_passes_to_flint_and_back_past_pythons_limit_on_digits():
    value = Fraction(10**5000 + 1, 3)
    assert to_fmpq(value) * 3 - 1 == 10**5000
    assert to_fraction(to_fmpq(value)) == value
