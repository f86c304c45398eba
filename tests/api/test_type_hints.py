"""The hints accept what the functions do."""

import subprocess
import sys

import pytest

PROGRAM = """
from fractions import Fraction

import numpy as np

import exactcycles as ec


class Expression:
    free_symbols: set[object]


def by_formulas(system: list[Expression], pair: tuple[Expression, int]) -> None:
    ec.bifurcation(system, 1)
    ec.orbits(pair, 1)


two = np.int64(2)
ec.bifurcation("logistic", two, jobs=two).roots(digits=two)
ec.branching("logistic", two, two)
ec.dynatomic("x^2 + c", two, preperiod=two, set={"c": np.float32(0.5)})
ec.orbits("logistic", two, at=np.int64(3), digits=two, box=(np.int64(0), Fraction(1)))
ec.windows("logistic", two, digits=two, between=(two, "4"))
ec.locate("logistic", np.float64(3.2), max_period=two)
ec.cascade("logistic", period=two, doublings=two)
ec.counts("logistic", two)
ec.matrix("logistic", two)


def refused() -> None:
    ec.onset("logistic", 2.5)  # type: ignore[arg-type]
    ec.onset(None, 2)  # type: ignore[arg-type]
"""


@pytest.mark.slow
def test_numpy_integers_and_lists_of_expressions_pass_the_checker_and_run(tmp_path):
    pytest.importorskip("mypy")
    (path := tmp_path / "program.py").write_text(PROGRAM)
    for words in (["-m", "mypy", "--strict", "--follow-imports=silent"], []):
        done = subprocess.run([sys.executable, *words, path], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
