"""Programs write whole numbers as p/1, and pasted fractions lose their brackets."""

import pytest

from exactcycles.maps.resolve import read_map


@pytest.mark.parametrize(
    ("text", "plain"), [("a x / 1 + x^2", "a x + x^2"), ("3/1-a*x^2", "3 - a*x^2")]
)
def test_a_division_by_one_is_read_as_it_stands_with_a_remark(text, plain):
    reading = read_map(text)
    assert reading.model == read_map(plain).model
    assert ["lost its brackets" in remark for remark in reading.remarks] == [True]


@pytest.mark.parametrize("text", ["a x/(1 + x^2)", "x^2/10 + a", "x^2/1.5 - a"])
def test_other_divisors_get_no_remark(text):
    assert read_map(text).remarks == ()
