import json
import os
import subprocess
import sys

import pytest
from commands import COMMAND, on_a_terminal, run, start

from exactcycles.cli import main


def output(capsys, *words):
    assert main(list(words)) == 0
    return capsys.readouterr()


def test_a_pipe_gets_the_polynomial_and_nothing_else():
    done = run("bifurcation", "logistic", 3)
    assert done.stdout == "r^6 - 6*r^5 + 4*r^4 + 24*r^3 - 14*r^2 - 36*r - 81\n"
    assert (done.returncode, done.stderr) == (0, "")


def test_json_is_as_documented(capsys):
    document = json.loads(output(capsys, "onset", "logistic", "3", "--var=T", "--format=json").out)
    common = {"multiplicity": 1, "irreducible": True}
    assert document == {
        "format": "exactcycles/1",
        "map": "logistic",
        "period": 3,
        "kind": "onset",
        "variables": ["T"],
        "guarantee": "proved",
        "factors": [
            {"role": "original", **common, "coefficients": ["-7", "1"]},
            {"role": "branch", "parent_period": 1, **common, "coefficients": ["7", "-1", "1"]},
        ],
    }


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar_a_description_and_a_short_form():
    shown = on_a_terminal("bifurcation", "logistic", 13, "--var=T")
    assert "left" in shown
    last = shown[shown.index("Bifurcation polynomial") :]
    assert "degree 4095 in T, proved" in last
    assert "irreducible" not in last
    assert "-o FILE" in last
    assert len(last) < 1000


def test_a_reader_that_stops_early_causes_no_complaint():
    job = start("bifurcation", "logistic", 11)
    assert job.stdout.read(6) == b"r^2046"
    job.stdout.close()
    assert (job.stderr.read(), job.wait()) == (b"", 0)


def test_formulas_and_numbers_may_start_with_a_minus_sign(capsys):
    printed = output(capsys, "multiplier", "-x^2+R", "2", "--equals", "-1/2")
    assert printed.out == "8*R - 9\n"
    assert "R - x^2" in printed.err


def test_a_condition_that_holds_always_or_never_is_said_in_words(capsys):
    assert "every value of a" in output(capsys, "onset", "x + a*x^2", "1").err
    assert "no value of a" in output(capsys, "bifurcation", "x + a*x^2", "1").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("onset logistic 0", "whole number"),
        ("onset logistic -3", "not '-3'"),
        ("onset logistic 2.5", "whole number"),
        ("onset logistic", "Missing argument"),
        ("onset logstic 3", "logistic"),
        ("onset logistic 3 --var q", "no variable"),
        ("onset henon 3 --set b", "NAME=VALUE"),
        ("onset henon 3 --set b=1 --set b=2", "twice"),
        ("onset logistic 16 --format doc", "no format"),
        ("onset logistic 16 -o missing/p.json", "does not exist"),
        ("onset logistic 16 --jobs many", "--jobs"),
        ("counts logistic 3 --format gp", "no format"),
        ("onsit logistic 3", "onset"),
    ],
)
def test_bad_input_is_one_line_and_status_2(line, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(line.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert cause in printed.err


def test_matrix_shows_the_basis_the_rows_and_the_factors(capsys):
    text = output(capsys, "matrix", "logistic", "2", "--var=R").out
    assert "C_12 = x1*x2" in text
    assert ["C_1", "-8*R", "4*R", "+", "4", "0"] in [line.split() for line in text.splitlines()]
    assert "period 2: 4*R + lam - 4" in text
    document = json.loads(output(capsys, "matrix", "logistic", "2", "--var=R", "--format=json").out)
    assert document["rows"][2] == ["4*R^2", "-4*R", "4"]


def test_counts_has_the_papers_numbers_in_every_format(capsys):
    last = output(capsys, "counts", "logistic", "13").out.splitlines()[-1]
    assert last.split() == ["13", "632", "630", "4108", "4095", "4083", "8190"]
    assert "8,424,410,810," in output(capsys, "counts", "cubic", "8", "--format=csv").out
    rows = json.loads(output(capsys, "counts", "henon", "9", "--format=json").out)["counts"]
    assert (rows[-1]["degree"], rows[-1]["degree_in_b"]) == ("252", "504")


def test_a_small_job_imports_nothing_heavy():
    words = [sys.executable, "-X", "importtime", *COMMAND[1:], "bifurcation", "logistic", "4"]
    lines = subprocess.run(words, capture_output=True, text=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "flint" in imported
    assert not imported & {"numpy", "matplotlib", "sympy", "rich", "distributed"}
