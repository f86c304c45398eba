"""Reading the results of orbits, windows, locate and cascade."""

import gzip
import io
import json
from pathlib import Path

import pytest
from commands import run

import exactcycles as ec
from exactcycles.formats.reading import json_stream

DATA = Path(__file__).parent / "data"
RELEASED = sorted(DATA.glob("numbers-*/*.json"))
WINDOWS = DATA / "numbers-57f97e8" / "windows-henon.json"

RESULTS = {
    "windows": lambda: ec.windows("cubic", 2, between=(-3, 3)),
    "windows in a box": lambda: ec.windows("sine", 2),
    "an unbounded window": lambda: ec.windows("r x/(1 + x)", 1),
    "another spelling": lambda: ec.windows("logistic", 3, var="T", digits=0),
    "the second parameter": lambda: ec.windows("henon", 1, set={"a": "0.1"}, var="b"),
    "orbits": lambda: ec.orbits("henon", 4, at="1.4", set={"b": "0.3"}),
    "no parameter": lambda: ec.orbits("logistic", 2, set={"c": "-1"}),
    "rational points": lambda: ec.orbits("tent", 3, at=2),
    "a complex parameter": lambda: ec.orbits("z^2 + c", 2, at="1/3 - i/7"),
    "a preperiod": lambda: ec.orbits("x^2 - 7/4", 2, preperiod=1),
    "many digits": lambda: ec.orbits("logistic", 2, at="3.2", digits=5000),
    "no rows": lambda: ec.orbits("logistic", 3, at=2),
    "locate": lambda: ec.locate("logistic", "3.835"),
    "a centre": lambda: ec.locate("z^2 + c", "-0.1564-1.032i"),
    "cascade": lambda: ec.cascade("ricker", doublings=2),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_loaded_result_equals_the_saved_one(name, tmp_path):
    result = RESULTS[name]()
    result.save(path := tmp_path / "result.json.gz")
    loaded = ec.load(path)
    assert loaded == result
    assert ec.convert(path, format="json") == gzip.decompress(path.read_bytes()).decode()
    assert ec.convert(path) == f"{result}\n"


def is_part(old, new):
    if isinstance(old, dict):
        return all(key in new and is_part(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_part, old, new))
    return old == new


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_file_is_read_whole_and_verified(path):
    assert len(RELEASED) == 12
    assert is_part(json.loads(path.read_text()), json.loads(ec.convert(path, format="json")))
    verification = ec.verify(path)
    assert verification.holding
    assert {verdict.subject for verdict in verification.unchecked} == {"the result"}


def test_what_an_editor_makes_of_a_file_reads_the_same():
    document = json.loads(WINDOWS.read_text())
    document["comment"], document["windows"][0]["mine"] = [1, {"a": 2}], None
    text = json.dumps(document, sort_keys=True, indent=2).replace('"0.367500000000000"', "0.3675")
    assert ec.load(io.BytesIO(text.replace("\n", "\r\n").encode("utf-16"))) == ec.load(WINDOWS)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"digits": 15, ', "", 'the key "digits" is missing'),
        ('"digits": 15', '"digits": -1', '"digits" must be from 0'),
        ('"period": 2, "d', '"period": 0, "d', '"period" must be from 1'),
        ('"lower": "0.367500000000000"', '"lower": "NaN"', '"lower" must be a decimal or null'),
        ('"lower": "0.367500000000000"', '"lower": "1e99999999"', '"lower" must be a decimal'),
        ('"kind": "onset"', '"kind": "fold"', '"kind" must be one of onset, '),
        ('"point": [', '"point": ["1", ', "one number for each state"),
        ('"point": [', '"point": [true, ', '"point" must hold a decimal'),
        ('"windows": [', '"windows": [3, ', '"windows" must hold an object'),
        ('"variable": "a"', '"variable": null', '"variable" is not the one free parameter'),
        ('"states": ["x", "y"]', '"states": ["x"]', '"states" are not those of the map'),
        ('"henon"', '"hennon"', "unknown map"),
        ('{"b": "3/10"}', '{"b": "3/0"}', '"set" must hold a number'),
        ('{"b": "3/10"}', "[1]", '"set" must be an object'),
        ("exactcycles/1", "exactcycles/2", "newer than"),
    ],
)
def test_a_malformed_file_gets_one_sentence(old, new, message):
    text = WINDOWS.read_text()
    assert old in text
    with pytest.raises(ec.InputError, match=message):
        ec.load(io.BytesIO(text.replace(old, new, 1).encode()))


def test_control_codes_in_a_file_do_not_reach_the_terminal():
    text = WINDOWS.read_text().replace('"notes": []', '"notes": ["a\\u001b[2Jb"]')
    assert ec.load(io.BytesIO(text.encode())).notes == ("a [2Jb",)


def test_rows_are_limited_only_by_the_memory(monkeypatch):
    monkeypatch.setattr(json_stream, "MAX_OTHER_VALUES", 20)
    assert len(ec.load(WINDOWS)) == 1
    monkeypatch.setattr(json_stream, "usable_memory", lambda: 3000)
    with pytest.raises(ec.InputError, match="more rows than the memory can hold"):
        ec.load(WINDOWS)


def test_options_must_match_the_file():
    assert ec.load(WINDOWS, kind="windows", map="henon", period=2, var="a").period == 2
    for option in ({"kind": "orbits"}, {"period": 3}, {"map": "lozi"}, {"set": {"b": 1}}):
        with pytest.raises(ec.InputError, match="does not match"):
            ec.load(WINDOWS, **option)


def test_the_commands_take_saved_numbers(tmp_path):
    text = WINDOWS.read_text()
    passed = run("verify", "-", input=text)
    assert passed.returncode == 0
    assert passed.stdout.startswith("Verified: 1 row")
    assert "Not checked: completeness" in passed.stdout
    failed = run("verify", "-", input=text.replace('"doublings": 1', '"doublings": 0'))
    assert (failed.returncode, failed.stdout) == (1, "")
    assert "window 1, doublings: it comes from 1 doubling, not 0" in failed.stderr
    assert run("convert", WINDOWS, "-o", tmp_path / "w.csv").returncode == 0
    assert ",0.367500000000000," in (tmp_path / "w.csv").read_text()
    for options in (["--format", "gp"], ["--roots", "real"]):
        assert run("convert", WINDOWS, *options).returncode == 2
