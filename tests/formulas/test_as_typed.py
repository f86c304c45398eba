"""Titles and headings show numbers as they were typed, and the stored name stays exact."""

import json
import pickle
import random

import pytest

import exactcycles as ec
from exactcycles.formulas.as_typed import typed_formula
from exactcycles.maps.resolve import read_map, resolve_map

HOSTS = "(H,P) -> (H exp(r(1-H/22.47) - 0.2P), H(1-exp(-0.2P)))"
SHOWN = "(H, P) -> (H*exp(r*(1 - H/22.47) - 0.2*P), H*(1 - exp(-0.2*P)))"


@pytest.mark.parametrize(
    ("text", "values", "shown"),
    [
        (HOSTS, {}, SHOWN),
        ("r x (1 - x/K)", {"K": "22.47"}, "r*x*(1 - x/22.47)"),
        ("x^3 + b x + c", {"b": -0.3}, "x^3 - 0.3*x + c"),
        ("x^3 + b x + c", {"b": "1/3"}, "x^3 + x/3 + c"),
        ("x/2 + 0.50 x^2 + 1e-9 c", {}, "x/2 + 0.50*x^2 + 1e-9*c"),
        ("1 - a|x|^1.5", {}, "1 - a*abs(x)^1.5"),
        ("x + a mod 6.28", {}, "x + a mod 6.28"),
        ("a x if x < 0.45 else 0.1", {}, "a*x if x < 0.45 else 0.1"),
        ("N(t+1) = r N(t) - 0.1 N(t-1)^2", {}, "N_{n+1} = r*N_n - 0.1*N_{n-1}^2"),
        ("r sin^2.0 x", {}, "r*sin(x)^2"),
        ("x^2 + c, (2.1)", {}, "x^2 + c"),
    ],
)
def test_the_shown_formula_has_the_typed_decimals_and_is_the_same_map(text, values, shown):
    model = resolve_map(text, None, values)
    assert typed_formula(model.name) == shown
    assert resolve_map(shown).name == model.name


def test_random_formulas_show_every_decimal():
    chance = random.Random(0)
    forms = ["{} + {}", "{} - {}", "({})*({})", "({})/({} + 7)", "-({})*sin({})", "({})^2 - -{}"]
    decimals = ["22.47", "0.2", "1.50", ".3", "2e-3"]

    def formula(depth):
        if not depth:
            return chance.choice(["x", "r", "3", *decimals])
        return chance.choice(forms).format(formula(depth - 1), formula(chance.randrange(depth)))

    for _ in range(200):
        text = f"x^9 + {formula(3)}"
        shown = typed_formula(resolve_map(text).name)
        assert [d for d in decimals if d in text and d not in shown] == [], text


def test_headings_show_decimals_and_files_keep_the_exact_name(tmp_path):
    assert read_map(HOSTS).summary == f"Read as {SHOWN}, in r."
    polynomial = ec.superstable("x^2 + 0.37 c", 2)
    assert "the map x^2 + 0.37*c," in repr(pickle.loads(pickle.dumps(polynomial)))
    assert polynomial == ec.superstable("x^2 + 37c/100", 2)
    polynomial.save(tmp_path / "p.json")
    assert json.loads((tmp_path / "p.json").read_text())["map"] == "x^2 + 37*c/100"
    assert ec.load(tmp_path / "p.json", map="x^2 + .370c") == polynomial


@pytest.mark.parametrize("b", ["0.3", "3/10", "1/3"])
def test_a_named_maps_setting_is_shown_as_typed(b):
    assert f"Hénon map at b = {b}," in repr(ec.bifurcation("henon", 1, set={"b": b}))
    title = ec.plot("cobweb", "henon", at="2/3", set={"b": b}).get_title()
    assert title == f"Hénon map, b = {b}, a = 2/3"


def test_a_long_title_is_whole_and_fits_the_figure():
    ax = ec.plot("cobweb", HOSTS, at="1.25")
    assert ax.get_title().replace("\n", " ") == SHOWN.replace("->", "↦") + ", r = 1.25"
    ax.figure.draw_without_rendering()
    assert ax.title.get_window_extent().width < ax.figure.bbox.width
