"""A command's needs are met, or refused with advice that keeps the problem the same."""

import logging
from functools import partial

import pytest

from exactcycles.errors import InputError
from exactcycles.families.recognition import member_of
from exactcycles.maps.requirements import require_algebraic, require_nonlinear, require_parameters
from exactcycles.maps.resolve import read_map, resolve_map


@pytest.mark.parametrize(
    ("require", "good", "bad", "message"),
    [
        (require_parameters, "sine", "x^2 - 1", "no free parameter, and this needs one"),
        (require_parameters, "x^2 + c", "x^2 + a x + b", "a and b; .* as in --set b=0.3.$"),
        (require_parameters, "tent", "lozi", "The lozi map has two .* --set b=0.5.$"),
        (require_parameters, "x^2 + y", "x^2 + c - 0.2y", r"y was taken as one; .*\(x, y\) ->"),
        (partial(require_parameters, least=2, most=2), "henon", "cubic", "only one free"),
        (require_algebraic, "r x/(1 + x^2)", "ricker", "has exp; use `windows`"),
        (require_algebraic, "x^-2", "2x mod 1", "has mod"),
        (require_algebraic, "x^(4/2)", "x^1.5", "a power that is not whole"),
        (require_nonlinear, "a/x", "z^2 + x", "degree under 2; .* start with 'z ->'"),
        (require_nonlinear, "x^5 + c", "r x", "degree under 2"),
    ],
)
def test_a_map_that_lacks_what_is_needed_is_refused(require, good, bad, message):
    require(resolve_map(good))
    with pytest.raises(InputError, match=message):
        require(resolve_map(bad))


@pytest.mark.parametrize("text", ["x^2 - 1", "a x^2 + b", "x^2/(x + a)", "r x", "3x - x^3"])
def test_only_a_polynomial_with_one_parameter_has_a_family(text):
    assert member_of(resolve_map(text)) is None


def test_the_reading_is_logged_once(caplog):
    with caplog.at_level(logging.INFO, "exactcycles"):
        model = resolve_map(r"P_{n+1} = P_n^2 + c \tag{1}")
        assert resolve_map(model) is model
        read_map("x^2 + y")
    assert [(record.levelname, record.getMessage()) for record in caplog.records] == [
        ("INFO", "Read as P -> P^2 + c, in c."),
        ("WARNING", r"Left out '\tag{1}', which is no part of the map."),
    ]
