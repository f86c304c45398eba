"""Maps are recognised as members of the families, up to an affine change of the state."""

from fractions import Fraction

import pytest

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.families.recognition import member_of
from exactcycles.maps.resolve import resolve_map


@pytest.mark.parametrize(
    ("text", "family", "top"),
    [
        ("logistic", "quadratic", (0, -2, 1)),
        ("x^2 + c", "quadratic", (0, -4)),
        ("1 - a x^2", "quadratic", (0, 4)),
        ("4 p x (1 - x)", "quadratic", (0, -8, 16)),
        ("a x^2", "quadratic", ()),
        ("cubic", "cubic", (0, 1)),
        ("a x^3 + (1 - a) x", "cubic", (1, -1)),
        ("r (x + r) - (x + r)^3 - r", "cubic", (0, 1)),
        ("henon", "henon", (0, 4)),
    ],
)
def test_the_family_parameter_is_that_of_the_conjugate_normal_form(text, family, top):
    member = member_of(resolve_map(text))
    assert (member.family.name.lower(), member.inner) == (family, Ratio(top, (1,)))


@pytest.mark.parametrize(
    ("text", "is_odd"),
    [
        ("x^5 + a x^3 + x", True),
        ("(x - 1/a)^5 + a (x - 1/a) + 1/a", True),
        ("(x - 1)^5 + a (x - 1)", False),
        ("x^5 + x^2 + a x", False),
        ("x^3 + a", False),
        ("x^4 + a x", False),
        ("x^99 + (a + 1)^50 x^98/(a^50 + 2) + x", False),
    ],
)
def test_a_map_is_odd_only_about_a_fixed_centre_and_else_has_no_family(text, is_odd):
    map_ = resolve_map(text)
    assert (map_.is_odd, member_of(map_)) == (is_odd, None)


def test_the_centred_map_is_conjugate_by_the_shift():
    map_ = resolve_map("a x^4 + x^3/(a + 1) - 2x + a^2")
    a, x = Fraction(2, 3), Fraction(-5, 7)
    shift = map_.centre(a)
    y = x + shift
    expected = a * y**4 + y**3 / (a + 1) - 2 * y + a**2 - shift
    assert sum(c(a) * x**k for k, c in enumerate(map_.centred)) == expected
    assert not map_.centred[3]
