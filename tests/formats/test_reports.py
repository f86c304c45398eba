import csv
import dataclasses
import gzip
import json
import pickle
import re
from decimal import Decimal

import exactcycles as ec
from exactcycles.formats.reports import render, text_lines
from exactcycles.records.reports import OpenRange


def test_json_has_the_documented_keys_and_plain_decimals(tmp_path):
    ec.windows("x^2 + c", 1).save(tmp_path / "w.json.gz")
    (window,) = json.loads(gzip.decompress((tmp_path / "w.json.gz").read_bytes()))["windows"]
    keys = ("period", "doublings", "word", "onset", "superstable", "bifurcation")
    zeros = "0" * 13
    expected = [1, 0, "C", f"0.25{zeros}", f"0.00{zeros}", f"-0.75{zeros}"]
    assert [window[key] for key in keys] == expected
    assert window["landmarks"][0]["polynomial"] == ["3", "4"]


def test_complex_points_in_json_and_csv(tmp_path):
    found = ec.orbits("x^2 + c", 1, at="1/2", complex=True, digits=2)
    found.save(tmp_path / "o.json")
    found.save(tmp_path / "o.csv")
    first = json.loads((tmp_path / "o.json").read_text())["orbits"][0]
    assert (complex(first["points"][0]), complex(first["multiplier"])) == (0.5 - 0.5j, 1 - 1j)
    row = next(csv.DictReader((tmp_path / "o.csv").read_text().splitlines()))
    assert (row["x"], row["x_imag"], row["stable"]) == ("0.50", "-0.50", "false")


def test_csv_holds_none_of_the_users_text(tmp_path):
    ec.windows("-x^2 + zeta", 2).save(tmp_path / "w.csv")
    text = (tmp_path / "w.csv").read_text()
    assert "zeta" not in text
    assert [row["word"] for row in csv.DictReader(text.splitlines())] == ["RC"]


def test_html_is_escaped():
    found = dataclasses.replace(ec.windows("logistic", 2), map="<b>&", variable="<i>")
    html = found._repr_html_()
    assert "<b>" not in html
    assert "<i>" not in html
    assert "&lt;b&gt;&amp;" in html


def test_long_results_stay_short_in_repr_and_html_but_whole_in_text():
    found = ec.windows("logistic", 10, digits=2000, jobs=1)
    assert len(repr(found)) < 100
    assert len(repr(found[0])) < 500
    assert len(found._repr_html_()) < 30_000
    assert "and 11 more rows" in found._repr_html_()
    assert all(f"{window.onset:f}" in str(found) for window in found)
    assert len(repr(ec.locate("logistic", "3.5699", digits=2000).orbits[0])) < 600


def test_records_can_be_pickled_and_compared():
    found = ec.windows("logistic", 4)
    assert pickle.loads(pickle.dumps(found)) == found


def test_an_incomplete_list_does_not_claim_that_there_is_nothing():
    # Every point of [0, 1/2] is fixed.
    first, *rest = str(ec.orbits("tent", 1, at=1)).splitlines()
    assert first == "tent, r = 1: no real cycles of period 1 found; there may be more"
    assert any(line.startswith("Not complete") for line in rest)
    assert "found" not in repr(ec.orbits("tent", 2, at="1/2"))


def with_an_open_end():
    found = ec.windows("logistic", 2, digits=3)
    (window,) = found
    window = dataclasses.replace(
        window,
        word=None,
        upper=None,
        bifurcation=None,
        landmarks=window.landmarks[:2],
        ends=("onset", "open"),
        reaches=(window.lower, Decimal("3.400")),
    )
    doubt = OpenRange(between=(Decimal("3.400"), None), reason="budget")
    return dataclasses.replace(found, _rows=(window,), open=(doubt,), complete=False)


def test_an_open_end_in_every_format():
    found = with_an_open_end()
    screen = "\n".join(text_lines(found, 80))
    assert re.search(r"from \(onset\) +to \(open\) .*\n3.000 +3.400 +3.236 ", screen)
    assert re.search(r"through 0.(513|799) at r = 3.2", screen)
    assert "proved stable" in screen
    assert "to (open)" in found._repr_html_()
    assert json.loads("".join(render(found, "json")))["open"] == [
        {"between": ["3.400", None], "reason": "budget"}
    ]
    assert list(render(found, "csv")) == [
        "period,doublings,word,onset,superstable,bifurcation,lower,upper,symmetric,imaginary,"
        "lower_kind,upper_kind,lower_reach,upper_reach\n",
        "2,1,,3.000,3.236,,3.000,,false,false,onset,open,3.000,3.400\n",
    ]


def test_a_pipe_keeps_its_columns_and_a_screen_names_each_end():
    found = ec.windows("x' = a x (1-x) - x y, y' = b x y", 1, set={"b": 3})
    heading = "period doublings word onset superstable bifurcation"
    assert str(found).splitlines()[2].split() == heading.split()
    lines = list(text_lines(found, 80))
    assert max(map(len, lines)) <= 80
    third = "(0.333333333333333, 0.333333333333333) at a = 2"
    place = lines.index(f"  through {third}")
    assert lines[place - 2].split() == ["1.500000000000000", "3.000000000000000", "-"]
    assert lines[place - 1].split() == ["(onset)", "(neimark-sacker)"]
