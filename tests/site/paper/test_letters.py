import pytest

from exactcycles.site.paper.letters import ball, polynomial, quotient


@pytest.mark.parametrize("text", ["print(1)", "T.real", "[T, R]", "'T'", "y", "T % 2"])
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(ValueError, match=r"Cannot read|There is no"):
        polynomial(text)


def test_a_caret_binds_like_a_power():
    assert polynomial("-2*T^2 + 1") == 1 - 2 * polynomial("T") * polynomial("T")


def test_radicals_and_quotients_are_read():
    assert float(ball("1 + 8**(1/2)")) == pytest.approx(3.8284271247)
    assert quotient("(R + 1)/(R - X)") == (polynomial("R + 1"), polynomial("R - X"))
