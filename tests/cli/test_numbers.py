import csv
import json

import pytest

from exactcycles.cli import main


@pytest.fixture
def run(capsys):
    def call(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return call


def test_windows_prints_a_table_with_closed_forms(run):
    status, out, err = run("windows logistic 3 --digits 19")
    assert (status, err) == (0, "")
    assert "3.8318740552833155684" in out
    assert "r = 1 + 2*sqrt(2), a root of r^2 - 2*r - 7" in out


def test_a_negative_range_lists_imaginary_cycles_and_says_so(run):
    status, out, err = run("windows cubic 2 --between -3 -1 --format csv")
    rows = list(csv.DictReader(out.splitlines()))
    assert status == 0
    assert [(row["word"], row["imaginary"]) for row in rows] == [("LC", "true"), ("DC", "true")]
    assert "imaginary" in err


def test_no_orbits_is_an_answer(run):
    status, out, _ = run("orbits henon 5 --at 1.4 --set b=0.3")
    assert status == 0
    assert "no real cycles of period 5" in out


def test_a_collision_is_said(run):
    status, out, _ = run("orbits x^2+c 3 --at -7/4")
    assert status == 0
    assert "collide" in out


def test_locate_gives_the_cycle_and_its_window_as_json(run):
    found = json.loads(run("locate x^2+c -1 --format json --digits 2")[1])
    assert (found["period"], found["orbits"][0]["points"]) == (2, ["-1.00", "0.00"])
    assert (found["orbits"][0]["stable"], found["windows"][0]["onset"]) == (True, "-0.75")


def test_cascade_writes_a_file(run, tmp_path):
    assert run(f"cascade logistic --doublings 3 --digits 4 -q -o {tmp_path}/c.json") == (0, "", "")
    saved = json.loads((tmp_path / "c.json").read_text())
    assert saved["steps"][2] == {
        "period": 4,
        "superstable": "3.4986",
        "bifurcation": "3.5441",
        "delta": "4.7089",
        "alpha": "2.6547",
    }
    assert saved["estimates"]["delta"] == "4.6808"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("windows logistic 0", "whole number"),
        ("windows logistic 3 --digits -1", "whole number"),
        ("windows logistic 3 --between 4 3", "lower one first"),
        ("windows logistic 3 --between a 3", "Cannot read"),
        ("windows logistic 4 --word RLC", "period 3"),
        ("windows logistic 3 --word RRC", "No window"),
        ("windows logistic 3 --word RXC", "letters"),
        ("windows cubic 4 --word RDDC", "No window"),
        ("windows henon 3", "--set b=0.3"),
        ("windows henon 3 --set b=0.3 --word RLC", "kneading words"),
        ("windows logistic 3 --format gp", "text, json or csv"),
        ("windows logistic 3 -o no/such/folder/w.csv", "does not exist"),
        ("cascade henon --set b=1", "does not shrink areas"),
        ("cascade x^3+c --period 2", "No window"),
        ("windows logistic 40", "largest period"),
        ("windows logistic 1000000000000", "largest period"),
        ("windows logistic 1000000000000 --first", "largest period"),
        ("windows logistic 90 --between 3.7 3.9", "largest period"),
        ("windows henon 40 --set b=0.3", "largest period"),
        ("windows logistic 3 --digits 10000000000000", "largest number of digits"),
        ("orbits logistic 40 --at 4", "largest period"),
        ("orbits logistic 1 --at 3 --digits 10000000000000", "largest number of digits"),
        ("locate logistic 3.9 --max-period 1000000000000", "largest period"),
        ("cascade sine --doublings 50", "largest number of doublings"),
        ("cascade sine --period 100000 --doublings 0", "largest period"),
        ("cascade logistic --doublings 50", "largest number of doublings"),
        ("cascade logistic --digits 10000000000000", "largest number of digits"),
    ],
)
def test_bad_or_oversized_input_is_refused_in_one_sentence(run, line, words):
    status, out, err = run(line + " --quiet")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


@pytest.mark.parametrize(
    "line", ["windows logistic 9", "orbits cubic 1 --at 2", "locate cubic 2.25", "cascade logistic"]
)
def test_force_overrides_the_estimate(run, monkeypatch, line):
    monkeypatch.setattr("exactcycles.running.estimate.usable_memory", lambda: 1e6)
    assert run(line)[0] == 2
    assert run(line + " --force")[0] == 0


@pytest.mark.parametrize(
    "words",
    [
        ["--box", "-1", "0.5"],
        ["--box", "-1 0.5"],
        ["--box=-1 0.5"],
        ["--box", " -1\t0.5 ", "-q"],
        *(["--box", "-1", "0.5", "--jobs", jobs] for jobs in ("1.0", "+01.00", " 1 ", "0_1")),
    ],
)
def test_a_box_may_be_one_word_and_the_jobs_may_be_padded_with_zeros(capsys, words):
    # Of the fixed points 0 and 3/4, the box holds only the first.
    assert main(["orbits", "logistic", "1", "--at", "4", "--format", "csv", *words]) == 0
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert [float(row["x"]) for row in rows] == [0]


@pytest.mark.parametrize(
    "words", ["--jobs 1.5", "--jobs .0", "--jobs 0.0", "--box 0", "--box 0 -q"]
)
def test_a_fraction_of_a_job_and_half_a_box_are_refused(run, words):
    status, out, err = run(f"orbits logistic 1 --at 4 {words}")
    assert (status, out, err.count("\n")) == (2, "", 1)
