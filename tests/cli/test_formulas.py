"""Pasted formulas as a user of the command line meets them."""

import pytest

from exactcycles.cli import main


@pytest.mark.parametrize(
    ("formula", "period", "answer"),
    [
        (r"x_{n+1} = x_n^2 + c \qquad (3)", 2, "4*c + 5"),
        (r"x_{n+1} = x_n^2 + c \tag{3}", 2, "4*c + 5"),
        ("x_{n+1} = f(x_n) = x_n + r - x_n^2", 1, "r - 1"),
        ("x_{n+1} = x_n + r - x_n^2 = f(x_n)", 1, "r - 1"),
        ("x_{n+1} - x_n = b x_n (1 - x_n/8000)", 2, "b^2 - 6"),
        (r"x_{n+1} &= r x_n (1-x_n) \\", 2, "r^2 - 2*r - 5"),
        ("x_{n+1} = x^2_n + c", 2, "4*c + 5"),
        ("f[x_] := r x (1 - x)", 2, "r^2 - 2*r - 5"),
        (r"\[Mu] x (1 - x)", 2, "mu^2 - 2*mu - 5"),
        ("lambda x, r: r*x*(1-x)", 2, "r^2 - 2*r - 5"),
    ],
)
def test_a_pasted_formula_gets_the_answer_of_the_map_that_was_meant(
    capsys, formula, period, answer
):
    assert main(["bifurcation", formula, str(period)]) == 0
    assert capsys.readouterr().out.strip() == answer


def test_the_reading_has_one_arrow_and_says_what_was_left_out(capsys):
    assert main(["bifurcation", r"P_{n+1} = P_n^2 + c \tag{3}", "1"]) == 0
    remarks = capsys.readouterr().err
    assert "Read as P -> P^2 + c, in c." in remarks
    assert r"Left out '\tag{3}'" in remarks


@pytest.mark.parametrize(
    ("formula", "said", "unsaid"),
    [
        ("x_{n+1} = x_n^2 + c (3)", "looks like an equation number", "--set"),
        ("r xn (1 - xn)", "x_n without its subscript", "--set"),
        ("rate*x*(1-x)", "The word 'rate'", "--set"),
        ("x^2 + c - 0.2*y", "for a map of the plane, write (x, y) ->", "--set"),
        (r"\nabla x^2 + c", r"\nabla", "\\\\"),
        ("x_{n+1} = r x_n (1 - x_{n-4})", "5 states", "--set"),
        ("x^2" + "".join(f" + a_{k}" for k in range(13)), "13 free parameters", "Read as"),
    ],
)
def test_a_refusal_gives_no_advice_that_changes_the_problem(capsys, formula, said, unsaid):
    assert main(["windows", formula, "1"]) == 2
    printed = capsys.readouterr()
    assert (printed.out, said in printed.err, unsaid in printed.err) == ("", True, False)


@pytest.mark.parametrize(
    "name", ["ricker", "sine", "tent", "lozi", "standard", "r sinx", "2x mod 1"]
)
def test_a_map_that_is_not_algebraic_is_sent_to_the_commands_that_answer(capsys, name):
    assert main(["onset", name, "1"]) == 2
    assert "use `windows`" in capsys.readouterr().err
