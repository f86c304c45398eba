"""Reading values.json: the results that the paper prints, table by table.

Polynomials are text in Python's syntax. Their letters are R, T = 4R and r (parameters), A = 4a and
b (Hénon), lam (the multiplier), X = lam/2^n, x1, x2, ... (a cycle's points) and z (their sum).

n, where        The period, and the place in the paper.
poly            The whole polynomial, with the paper's sign and scale.
to_monic        What `poly` must be multiplied by to be P_n made monic in the multiplier.
scaled          The same polynomial in X, as Table II has it.
factors, unit   `poly` is `unit` times each factor to its `power`; with `factors_omitted`, the paper
                lists only some of them.
role            Whose factor it is: "own" (period n), "shorter" or "satellite" (cycles of, or
                branching from, `from_period`), "original", "odd" (symmetric) or "paired" (not).
terms           What the paper shows of a long polynomial in `variable`: the coefficient of a
                `power` (and of a `b_power` or `r_power`), as a `value`, or as the `sign` of an
                integer with the digits that it `starts` and `ends` with.
coefficients    A cyclic polynomial, by the labels of the basis: "13" is x1 x3 and its rotations.
rows            The first window of each period and number of `doublings`, the degrees of its two
                ends, and the `count` of such windows.
printed         Only beside a misprint, which `erratum` names; the other fields are then corrected.

`completed`, the fields that end in `_25_digits` and the products of printed factors are not in the
paper. They come from a separate computation, and are compared all the same.
"""

import json
from importlib.resources import files
from typing import Any

Node = dict[str, Any]

ERRATA = {
    "E1": "The second bracket in the coefficient of R^6 ends in +44 where it should end in -4.",
    "E2": "The constant term has lost its minus sign: it is -127^17.",
    "E3": "The seventh digit is printed as 3 and should be 8: the coefficient is -32*129^17.",
    "E4": "The A^3 term has the factor -3 in place of -4. Only -4 gives the logistic polynomial "
    "at b = 0.",
    "E5": "The coefficient of lam^6 has the wrong sign. At r = 0 the factor must be (lam - 81)^8.",
    "E6": "One term uses a letter, T, that the table does not define. It means R_4, as in the "
    "other terms; here that variable is called T throughout.",
}


def printed_values() -> Node:
    """A fresh copy of the file's contents.

    >>> printed_values()["logistic_bifurcation"][1]["poly"]
    'T - 5'
    """
    values: Node = json.loads(files(__package__).joinpath("values.json").read_text("utf-8"))
    return values
