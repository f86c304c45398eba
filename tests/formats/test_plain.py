import shutil
import subprocess
from dataclasses import replace

import pytest
import sympy
from formats.records import (
    BIFURCATION_3,
    BIFURCATION_3_TEXT,
    LONG_SUM,
    SAMPLES,
    named,
    random_coefficients,
    record,
)

from exactcycles.api.files import load, verify
from exactcycles.errors import ComputationError, InputError
from exactcycles.formats.polynomials.writers import FORMATS, render
from exactcycles.formats.reading.plain import record as plain_record
from exactcycles.formats.reading.plain.claim import Claim
from exactcycles.formats.reading.plain.record import read_plain

OPTIONS = {"map": "logistic", "period": 3, "kind": "bifurcation"}
CLAIM = Claim(**OPTIONS, var=None, set=None, fold=None, equals=None, half=False)


def read(text, force=False, **options):
    pieces = [text] if isinstance(text, str) else text
    return read_plain(pieces, "f", replace(CLAIM, **options), force=force)


@pytest.mark.parametrize(
    "text",
    [
        BIFURCATION_3_TEXT,
        f"%1 = {BIFURCATION_3_TEXT}\r\n",
        f"\\\\ from gp\nP(r) = {BIFURCATION_3_TEXT};",
        "Pol([1, -6, 4, 24, -14, -36, -81], 'r)",
        "Poly(r**6 - 6*r**5 + 4*r**4 + 24*r**3 - 14*r**2 - 36*r - 81, r, domain='ZZ')",
        "Out[3]//InputForm= -81 - 36 r - 14 r^2 + 24 r^3 + \n 4 r^4 - 6 r^5 + r^6 == 0",
        "p := r^6-6*r^5+4*r^4+2\\\n4*r^3-14*r^2-36*r-81:",
        "r⁶ − 6r⁵ + 4r⁴ + 24r³ − 14r² − 36r − 81 = 0",
        "r^6 + (-6)*r^5 + 4*r^4 + 24*r^(3) + -14*r^{2} = 36*r + 81",
        "-81 + r*(-36 + r*(-14 + r*(24 + r*(4 + r*(-6 + r)))))",
        "(r^2 - 2r)^3 - 8(r(r - 2))^2 + 18 (r^2 - 2 r) - 81",
        "-r^6/6 + r^5 - 2/3*r^4 - 4*r^3 + (7*r^2)/3 + 6*r + 13.5",
        r"$-\frac{r^{6}}{6} + r^5 - \dfrac{2}{3}\,r^4 - 4\cdot r^3 + \frac{7 r^2}{3} + 6r + 13.5$",
        "P(r) = r^6 - 6r^5 + 4r^4 \\\\\n &+ 2\\left(12r^3 - 7r^2\\right) \\\\ - 36 \\times r - 81",
        f"\\\\ - a comment\n{BIFURCATION_3_TEXT} \\\\ another",
        f"-1e30*({BIFURCATION_3_TEXT}) + r^9 - r^9",
    ],
)
def test_each_systems_spelling_gives_the_same_primitive_factor(text):
    assert read(text) == replace(BIFURCATION_3, guarantee="checked")


@pytest.mark.parametrize("format", [format for format in FORMATS if format != "json"])
@pytest.mark.parametrize("p", SAMPLES.values(), ids=SAMPLES)
def test_our_own_exports_read_back_as_their_product(p, format):
    options = {key: getattr(p, key) for key in (*OPTIONS, "fold", "equals", "half", "preperiod")}
    found = read(render(p, format), set=dict(p.settings), **options)
    assert found.variables == p.variables
    assert found.to_flint() == p.to_flint()
    assert found.holds == p.holds


@pytest.mark.parametrize("name", ["I", "E", "lambda", "λ", "theta", "O", "x_1", "mu_2", "eps"])
@pytest.mark.parametrize("format", ["text", "gp", "mathematica", "sympy", "magma", "latex"])
def test_a_name_that_an_export_changed_is_recognised(name, format):
    p = named(name)
    assert read(render(p, format), map=p.map, kind=p.kind).factors == p.factors


@pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP (gp) is not installed")
def test_what_gp_prints_in_two_variables_is_read():
    script = "print(-(4*R*lam - lam^2 + 3*R^2)/6)"
    done = subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True)
    assert str(read(done.stdout, kind="multiplier")) == "3*R^2 + 4*R*lam - lam^2"


@pytest.mark.parametrize("printer", [str, sympy.mathematica_code, sympy.maple_code, sympy.latex])
def test_what_sympys_printers_write_is_read(printer):
    assert read(printer(BIFURCATION_3.to_sympy())).factors == BIFURCATION_3.factors


def test_the_text_may_arrive_in_pieces_of_any_size():
    text = "(* " + "long " * 500 + "*)" + str(LONG_SUM)
    pieces = (text[start : start + 7] for start in range(0, len(text), 7))
    assert read(pieces).to_flint() == LONG_SUM.to_flint()


@pytest.mark.slow
def test_a_product_of_the_size_of_period_14_is_within_the_limits():
    small = [random_coefficients(degree, 2 * degree) for degree in (63, 6, 6)]
    polynomial = record(random_coefficients(8052, 16100), *small)
    same = read(render(polynomial, "text")).to_flint() == polynomial.to_flint()
    assert same


@pytest.mark.parametrize(
    ("text", "options", "variables", "result"),
    [
        ("7 - T", {}, ("T",), "T - 7"),
        ("c + 7/4", {}, ("c",), "4*c + 7"),
        ("x - 7", {"var": "T"}, ("T",), "T - 7"),
        ("x - 7", {"map": "cubic"}, ("r",), "r - 7"),
        ("b - A", {"map": "henon"}, ("A", "b"), "A - b"),
        ("b - 1", {"map": "henon", "set": {"a": 1}}, ("b",), "b - 1"),
        (r"\[Lambda]^2 - R", {"kind": "multiplier"}, ("R", "lam"), "R - lam^2"),
        ("r = 0", {}, ("r",), "r"),
        ("-5", {}, ("r",), "1"),
    ],
)
def test_the_variables_are_inferred_from_the_file(text, options, variables, result):
    found = read(text, **options)
    assert (found.variables, str(found)) == (variables, result)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("x - 7", {}, "say with --var which of r, R, T, c"),
        ("r - 7", {"var": "T"}, "has the variable 'r', but this map and kind have T"),
        ("r - T", {}, "has the variable 'T'"),
        ("a + b + c + d", {}, "more than 3 variables"),
        ("r", {"period": None}, "give all of"),
        ("r", {"period": 0}, "whole number"),
        ("r", {"period": 10**12}, "at most"),
        ("r", {"kind": "birth"}, "no kind 'birth'"),
        ("r", {"kind": "branching"}, "needs a fold"),
        ("r +\n\n 3 4", {}, "'4' on line 3"),
        ("r^2 +", {}, "the end"),
        ("(r + 1", {}, r"'\)' is missing"),
        ("r^-1", {}, "exponent"),
        ("r^2^3", {}, "one expression"),
        ("r - 7//2", {}, "a number, a variable or a bracket"),
        ("1/r", {}, "divide only by numbers"),
        ("r/0", {}, "divide only by numbers"),
        ("r + ... + 1", {}, "use only numbers"),
        ("__import__('os').system('ls')", {}, "use only numbers"),
        ("(" * 1000 + "r", {}, "nest over"),
        ("r^999999999", {}, "far larger"),
        ("(r + 1)^999999999", {"force": True}, "far larger"),
        ("((9^9999)^9999)^9999 + r", {}, "far larger"),
        ("(r + 1)^999 * " * 100 + "r", {}, "far larger"),
        ("r + 1e999999999", {}, "at most"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_not_a_polynomial_of_this_map_is_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_force_lifts_the_limit_on_multiplying_out(monkeypatch):
    monkeypatch.setattr(plain_record, "FREE_BITS", 0)
    with pytest.raises(InputError, match="--force"):
        read("(r + 1)^100")
    assert read("(r + 1)^100", force=True).degree == 100


def test_a_plain_polynomial_is_handed_out_only_if_it_is_right(tmp_path):
    path = tmp_path / "p.txt"
    path.write_text(BIFURCATION_3_TEXT)
    assert load(path, **OPTIONS) == replace(BIFURCATION_3, guarantee="checked")
    path.write_text(BIFURCATION_3_TEXT.replace("81", "82"))
    for function in (load, verify):
        with pytest.raises(ComputationError):
            function(path, **OPTIONS)


def test_latex_that_starts_with_a_brace_is_not_taken_for_json(tmp_path):
    (tmp_path / "p.tex").write_text("{r_{1}}^{2} - 2 {r_{1}} - 3")
    found = load(tmp_path / "p.tex", map="r_1 x (1 - x)", period=2, kind="onset")
    assert str(found) == "r_1^2 - 2*r_1 - 3"
