import ast
import re
import shutil
import string
import subprocess
import sys

import pytest
import sympy
from flint import fmpz_poly
from formats.records import (
    BIFURCATION_3,
    LONG_SUM,
    ONSET_3,
    REPEATED,
    SAMPLES,
    THREE_VARIABLES,
    named,
    random_coefficients,
    record,
)
from sympy.parsing.mathematica import parse_mathematica

import exactcycles as ec
from exactcycles.errors import InputError
from exactcycles.formats.polynomials.export_names import GREEK
from exactcycles.formats.polynomials.writers import choose_format, render
from exactcycles.records.polynomial import FINGERPRINT_PRIME, fingerprint_point

needs_gp = pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP (gp) is not installed")
each_sample = pytest.mark.parametrize("polynomial", SAMPLES.values(), ids=SAMPLES)

NAMES = [*string.ascii_letters, *GREEK, *GREEK.values(), "lam", "x_1", "I_n", "E1", "if"]


def text_of(polynomial, format):
    return "".join(render(polynomial, format))


def in_gp(script, folder):
    done = subprocess.run(
        ["gp", "-q", "-f"], input=script, cwd=folder, capture_output=True, text=True, check=True
    )
    assert "***" not in done.stderr.replace("***   Warning", "").replace("*** read: Warning", "")
    return done.stdout.split()


def gp_fingerprint(polynomial, folder, before=""):
    polynomial.save(folder / "p.gp")
    names = ",".join("'" + name.replace("μ", "mu") for name in polynomial.variables)
    point = list(fingerprint_point(len(polynomial.variables)))
    names = names.replace("theta", "theta_").replace(",'x", ",'x_")
    value = f"substvec(P, [{names}], Mod({point}, {FINGERPRINT_PRIME}))"
    return int(in_gp(f'{before}\nP = read("p.gp");\nprint(lift({value}))', folder)[0])


@needs_gp
@each_sample
def test_gp_reads_the_same_polynomial(polynomial, tmp_path):
    assert gp_fingerprint(polynomial, tmp_path) == polynomial.fingerprint


COMPUTED = {
    "parameters": lambda: ec.multiplier("x^3 + a x + b", 2),
    "rational": lambda: ec.onset("r x/(1 + x^2) + s", 2),
    "planar": lambda: ec.bifurcation("(x, y) -> (a x (1-x) - x y, b x y)", 2),
    "neimark-sacker": lambda: ec.neimark_sacker("delayed-logistic", 5),
    "dynatomic": lambda: ec.dynatomic("y -> y^2 + c", 4, preperiod=1),
    "misiurewicz": lambda: ec.misiurewicz("z^2 + c", 3, preperiod=5),
}


@needs_gp
@pytest.mark.parametrize("name", COMPUTED)
def test_gp_and_sympy_read_each_kind_of_result(name, tmp_path):
    p = COMPUTED[name]()
    assert gp_fingerprint(p, tmp_path) == p.fingerprint
    point = dict(zip(p.variables, fingerprint_point(len(p.variables)), strict=True))
    assert sympy.sympify(text_of(p, "sympy")).subs(point) % FINGERPRINT_PRIME == p.fingerprint


@needs_gp
def test_gp_ignores_a_value_that_the_variable_has_in_the_session(tmp_path):
    for polynomial in (BIFURCATION_3, LONG_SUM):
        assert gp_fingerprint(polynomial, tmp_path, before="r = 3;") == polynomial.fingerprint


@needs_gp
def test_gp_reads_the_variables_in_any_order_of_rank(tmp_path):
    polynomial = SAMPLES["long in three variables"]
    assert gp_fingerprint(polynomial, tmp_path, "'theta_; 'b; 'a;") == polynomial.fingerprint


@needs_gp
def test_the_size_of_henon_period_8_fits_gps_default_stack_with_a_first(tmp_path):
    rows = tuple(random_coefficients(240, 280, seed=k) for k in range(120))
    polynomial = record(rows, variables=("a", "b"), map="henon")
    assert gp_fingerprint(polynomial, tmp_path) == polynomial.fingerprint
    assert in_gp('print(variable(read("p.gp")))', tmp_path) == ["a"]


@needs_gp
def test_every_name_is_a_plain_variable_in_gp(tmp_path):
    for index, name in enumerate(NAMES):
        named(name).save(tmp_path / f"{2 * index}.gp")
        long = record((random_coefficients(40, 9), (1,)), variables=named(name).variables)
        long.save(tmp_path / f"{2 * index + 1}.gp")
    script = "".join(f'print(#variables(read("{k}.gp")))\n' for k in range(2 * len(NAMES)))
    assert in_gp(script, tmp_path) == ["2"] * 2 * len(NAMES)


@each_sample
def test_sympy_reads_the_same_polynomial(polynomial):
    assert sympy.sympify(text_of(polynomial, "sympy")) == polynomial.to_sympy()


@each_sample
def test_sympys_mathematica_parser_reads_the_same_polynomial(polynomial):
    expected = polynomial.to_sympy().xreplace({sympy.Symbol("μ"): sympy.Symbol("mu")})
    assert parse_mathematica(text_of(polynomial, "mathematica")) == expected


def test_every_name_is_a_plain_variable_in_sympy_and_in_mathematica_syntax():
    for name in NAMES:
        t, lam = map(sympy.Symbol, named(name).variables)
        assert sympy.sympify(text_of(named(name), "sympy")) == 4 * t + lam**2 - 2 * lam
        symbols = parse_mathematica(text_of(named(name), "mathematica")).free_symbols
        assert len(symbols) == 2
        assert all(re.fullmatch(r"[a-z][A-Za-z0-9]*|[^CDEIKNO]", str(s)) for s in symbols)


@needs_gp
@pytest.mark.slow
@pytest.mark.parametrize("others", [[], [random_coefficients(63, 130), (1, 1, 1)]], ids=len)
def test_gp_reads_the_size_of_period_14_with_the_stack_that_the_file_names(others, tmp_path):
    polynomial = record(random_coefficients(8127, 16255), *others)
    advice = re.search(r"default\(.*\)", text_of(polynomial, "gp"))[0]
    before = f"default(debugmem, 0)\n{advice}"
    assert gp_fingerprint(polynomial, tmp_path, before) == polynomial.fingerprint


@pytest.mark.slow
@pytest.mark.parametrize(
    ("format", "parse"), [("sympy", sympy.sympify), ("mathematica", parse_mathematica)]
)
def test_sympy_reads_the_size_of_period_14(format, parse):
    polynomial = record(random_coefficients(8127, 16255))
    same = parse(text_of(polynomial, format)) == polynomial.to_sympy()
    assert same


@each_sample
def test_the_sage_script_is_python_that_assigns_p(polynomial):
    statements = ast.parse(text_of(polynomial, "sage")).body
    assert ast.unparse(statements[-1].targets[0]) == "P"
    declared = statements[1].targets[0].elts if len(statements) > 1 else []
    assert len(declared) == len(polynomial.variables)


@pytest.mark.parametrize(
    ("format", "ending"),
    [
        ("maple", "# The variable I is written I_.\nP := 4*I_ + lam^2 - 2*lam:\n"),
        (
            "magma",
            "Ring<I_, lam> := PolynomialRing(Integers(), 2);\n"
            "P := Ring ! (4*I_ + lam^2 - 2*lam);\n",
        ),
        ("sage", "[I_, lam] = Ring.gens()\nP = Ring(4*I_ + lam**2 - 2*lam)\n"),
    ],
)
def test_scripts_declare_and_explain_a_changed_name(format, ending):
    assert text_of(named("I"), format).endswith(ending)


def test_the_maps_text_cannot_leave_a_comment():
    hostile = record((1, 1), map='x *) + 5 (* \\\nsystem("ls") {')
    assert parse_mathematica(text_of(hostile, "mathematica")) == sympy.Symbol("r") + 1
    comment, expression = text_of(hostile, "gp").splitlines()
    assert not set(comment[2:]) & set('\\{"')
    assert expression == "'r + 1"


def test_flint_and_sympy_objects_are_the_product_with_multiplicities():
    r = sympy.Symbol("r")
    assert ONSET_3.to_flint() == fmpz_poly([-49, 14, -8, 1])
    assert REPEATED.to_flint() == fmpz_poly([0, 9, -12, 4])
    assert REPEATED.factors[1].to_flint() == fmpz_poly([-3, 2])
    assert REPEATED.to_sympy() == r * (2 * r - 3) ** 2
    assert str(THREE_VARIABLES.to_flint()) == str(THREE_VARIABLES)
    assert str(named("μ").to_flint()) == "4*mu + lam^2 - 2*lam"
    assert (SAMPLES["one"].to_flint(), SAMPLES["zero"].to_flint()) == (1, 0)


def test_to_sympy_says_how_to_get_sympy(monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", None)
    with pytest.raises(ImportError, match="pip install sympy"):
        BIFURCATION_3.to_sympy()


@pytest.mark.parametrize(
    ("path", "asked", "chosen"),
    [
        ("P.JSON.GZ", None, "json"),
        ("p.m", None, "mathematica"),
        ("p.m", "magma", "magma"),
        ("p.maple", None, "maple"),
        ("p.txt", None, "text"),
        ("p.txt", "GP", "gp"),
        ("p.dat", "json", "json"),
        ("v1.2/p", None, "text"),
    ],
)
def test_the_suffix_picks_the_format(path, asked, chosen):
    assert choose_format(path, asked) == chosen


@pytest.mark.parametrize(
    ("path", "asked", "cause"),
    [
        ("p.xls", None, "'.xls' names no format"),
        ("p.json.gz", "gp", "means json but the format asked for is gp"),
        (None, "pdf", "no format 'pdf'"),
    ],
)
def test_a_doubtful_format_is_refused(path, asked, cause):
    with pytest.raises(InputError, match=cause):
        choose_format(path, asked)
