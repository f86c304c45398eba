"""The named maps, and `exactcycles.maps()`."""

import json
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest

from exactcycles.api.maps import maps
from exactcycles.arithmetic.kinds import FLOATS
from exactcycles.families.recognition import member_of
from exactcycles.formats.named_maps import render_named_maps
from exactcycles.maps.resolve import resolve_map

x, y, t, b = 0.7, 0.2, 1.5, 0.25
VALUES = {
    "logistic": [t * x * (1 - x)],
    "cubic": [t * x - x**3],
    "henon": [1 + y - t * x**2, b * x],
    "ricker": [x * math.exp(t * (1 - x))],
    "sine": [t * math.sin(math.pi * x)],
    "tent": [t * (1 - x)],
    "delayed-logistic": [t * x * (1 - y), x],
    "lozi": [1 + y - t * x, b * x],
    "standard": [x + y + t * math.sin(x), y + t * math.sin(x)],
}


@pytest.mark.parametrize("named", maps(), ids=lambda named: named.name)
def test_a_named_map_has_its_textbook_values_with_all_parameters_set(named):
    model = resolve_map(named.name, None, {named.parameter: t} | {n: b for n, _ in named.settings})
    assert (model.parameters, member_of(model), model.is_classical) == ((), None, False)
    found = model.program().bound(FLOATS)(*[x, y][: len(model.states)])
    assert found == pytest.approx(VALUES[named.name])
    assert pickle.loads(pickle.dumps(model)) == model
    assert resolve_map(model.name, None, dict(model.fixed)) == model


def test_the_list_has_every_name_in_every_format():
    assert [named.name for named in maps()] == list(VALUES)
    text, document, table = (
        "".join(render_named_maps(maps(), format, 80)) for format in ("text", "json", "csv")
    )
    assert all(named.formula in text and named.formula in table for named in maps())
    assert max(map(len, text.splitlines())) <= 80
    assert json.loads(document)["maps"][6]["between"] == ["1", "2.27"]


def test_the_usual_range_is_that_of_the_usual_parameter():
    assert resolve_map("Delayed logistic").usual_range == (1, Fraction(227, 100))
    assert resolve_map("lozi", None, {"b": "0.5"}).usual_range == (0, 2)
    assert resolve_map("lozi", None, {"a": 1}).usual_range is None
    assert resolve_map("logistic", "c").usual_range is None
    assert (resolve_map("sine").usual_box, resolve_map("r sin(pi x)").usual_box) == (
        ((0, 1),),
        None,
    )


def test_setting_a_parameter_chooses_its_form_of_the_logistic_map():
    assert (
        resolve_map("logistic", None, {"c": -1}).components
        == resolve_map("x^2 + c").at({"c": Fraction(-1)}).components
    )


@pytest.mark.parametrize(
    "start",
    [
        "from exactcycles import maps",
        "import exactcycles.maps.model; maps = exactcycles.maps",
        "import exactcycles; import exactcycles.maps.model as m; m.Map\nmaps = exactcycles.maps",
    ],
)
def test_maps_is_callable_whatever_was_imported_first(start):
    program = f"{start}\nprint(maps()[3].name)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "ricker\n", done.stderr


def test_a_named_map_that_was_pickled_without_its_wording_equals_todays():
    (henon,) = (each for each in maps() if each.name == "henon")
    older = pickle.loads(pickle.dumps(henon))
    del vars(older)["proper_name"], vars(older)["roles"]
    assert older.roles is None
    assert older == henon
    assert hash(older) == hash(henon)
