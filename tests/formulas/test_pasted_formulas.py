"""Every kind of map, in the notations of papers and programs, is read as what its author meant."""

import pytest
import sympy

from exactcycles.errors import InputError
from exactcycles.maps.resolve import read_map, resolve_map

READINGS = {
    "x^2 + c": [
        r"x_{n+1} = x_n^2 + c \qquad (3)",
        r"x_{n+1} = x_n^2 + c, \quad (2.1a)",
        "x_{n+1} = x_n^2 + c, (3)",
        "x_{n+1} = x_n^2 + c. (3)",
        "(3) x_{n+1} = x_n^2 + c",
        r"(3) \quad x^2 + c",
        r"x^2 + c \tag{3}",
        r"x^2 + c \qquad (a)",
        "x^2 + c --- (3)",
        "f: R -> R, x -> x^2 + c",
        r"f: \mathbb{R} \to \mathbb{R}, \quad x \mapsto x^2 + c",
        r"x^2 + c \eqno(3)",
        r"x^2 + c \quad (ii)",
        r"x^2 + c \hspace{1cm} (A.2)",
        r"x_{n+1} = x_n^2 + c, \quad n = 0, 1, 2, \ldots \qquad (1)",
        r"x_{n+1} = x_n^2 + c, n \geq 0",
        "\\begin{equation}\\label{eq:map}\n x_{n+1} = x^{2}_{n} + c .\n\\end{equation}",
        "x_{n+1} = f(x_n) = x_n^2 + c",
        "x_{n+1} = x_n^2 + c = f(x_n)",
        r"x_{n+1} = f_c(x_n) \equiv x_n^2 + c",
        "x_{n+1} = F(x_n; c) = x^2_n + c",
        "y = f(x) = x^2 + c",
        "x -> f(x) = x^2 + c",
        "xₙ₊₁ = x²ₙ + c",
        "xn+1 = xn^2 + c",
        "x[n+1] == x[n]^2 + c",
        "x^3/x + c",
        "x^2 + c + b - b",
        "pow(x, 2) + c",
    ],
    "r*x - r*x^2": [
        r"x_{n+1} &= r x_n (1-x_n) \\",
        r"\begin{align*} x_{n+1} & = & r x_n \\ & - r x_n^2 \nonumber \end{align*}",
        "f[x_] := r x (1 - x)",
        "f[r_, x_] := r x (1 - x)",
        "f[r_][x_] := r x (1 - x)",
        "lambda x, r: r*x*(1-x)",
        "f = lambda r, x: r*x*(1-x)",
        "@(x) r.*x.*(1-x)",
        "r x(t) (1 - x(t))",
        "r*x[n]*(1 - x[n])",
        "x_{n+1}/x_n = r (1 - x_n)",
        r"\frac{x_{n+1}}{x_n} = r (1 - x_n)",
        "x n + 1 = r x n ( 1 − x n )",
    ],
    "(b + 1)*x - b*x^2/8000": [
        "x_{n+1} - x_n = b x_n (1 - x_n/8000)",
        "x_n - x_{n-1} = b x_{n-1} (1 - x_{n-1}/8000)",
        "x(t+1) - x(t) = b x(t) (1 - x(t)/8000)",
        r"\Delta x_n = b x_n (1 - x_n/8000)",
        "x' - x = b x (1 - x/8000)",
    ],
    "mu*x - mu*x^2": [r"f[x_] := \[Mu] x (1 - x)"],
    "(x, y) -> (1 + y - a*x^2, b*x)": [
        "(1 + y - a x^2, b x)",
        "x, y ↦ 1 + y - a x^2, b x",
        "H(x, y) = (1 + y - a x^2, b x)",
        "(x', y') = (1 + y - a x^2, b x)",
        "(x_{n+1}, y_{n+1}) = (1 + y_n - a x_n^2, b x_n)",
        "x' = 1 + y - a x^2 and y' = b x",
        "x_{n+1} = 1 + y_n - a x_n^2\ny_{n+1} = b x_n\n",
        "x_n = 1 + y_{n-1} - a x_{n-1}^2; y_n = b x_{n-1}",
        r"x_{n+1} = 1 + y_n - a x_n^2 \quad (1) \\ y_{n+1} = b x_n \quad (2)",
        r"\begin{cases} x_{n+1} = 1 + y_n - a x_n^2, \\ y_{n+1} = b x_n. \end{cases}",
        r"\left\{\begin{array}{l} x_{n+1} = 1 + y_n - a x_n^2 \\ y_{n+1} = b x_n\end{array}\right.",
        r"(x, y) \mapsto \begin{pmatrix} 1 + y - a x^2 \\ b x \end{pmatrix}",
        "lambda x, y, a, b: (1 + y - a*x**2, b*x)",
        "f[x_, y_] := {1 + y - a x^2, b x}",
    ],
    "x_{n+1} = r*x_n*(1 - x_{n-1})": [
        "r x_n (1 - x_{n-1})",
        "x[n+1] = r x[n] (1 - x[n-1])",
        "x_{t+2} = r x_{t+1} (1 - x_t)",
        "x(k) = r x(k-1) (1 - x(k-2))",
    ],
    "x_{t+1} = x_t/2 + b*x_{t-2}/(1 + x_{t-2}^n)": ["x[k+1] = x[k]/2 + b x[k-2]/(1 + x[k-2]^n)"],
    "x*exp(r*(1 - x))": [
        "x e^{r(1-x)}",
        r"x \mathrm{e}^{r(1-x)}",
        "x E^(r (1 - x))",
        "x Exp[r (1 - x)]",
    ],
    "r*sin(pi*x)": [
        r"r \sin \pi x",
        "r sinπx",
        "r*math.sin(math.pi*x)",
        r"r\sin{\left(\pi x\right)}",
    ],
    "c*sin(x)": ["c sin x", "csinx", "c sinx"],
    "sin(x)*cos(x)^2 + a": ["sin x cos^2 x + a", "sin(x) cos(x)^2 + a"],
    "1 - a*abs(x)": [
        "1 - a|x|",
        r"1 - a \left| x \right|",
        r"1 - a\lvert x \rvert",
        "1 - a Abs[x]",
    ],
    "abs(a - abs(x))": ["|a - |x||"],
    "2*x mod 1": ["2x mod 1", "2x (mod 1)", r"2x \pmod{1}", "2x, mod 1", "Mod[2x, 1]", "2*x % 1"],
    "(x, p) -> (x + p mod 2*pi, p + sin(x))": [
        r"x' = x + p \quad (\text{mod } 2\pi), p' = p + sin x"
    ],
    "x/(1 + x) - 2*a": ["x/(1 + x) + -2a"],
    "a*x/(x + 1)": ["a/(1 + 1/x)"],
    "sin(x)/x": ["sin(x)/x"],
    "pi -> pi^2 + c": ["pi -> pi^2 + c"],
    "(e)^x": ["(e)^x"],
    "r*sqrt(3)*x": ["r Sqrt[3] x", r"r \sqrt{3} x", r"r \sqrt3 \cdot x"],
    "sin(a)*x": [r"\sin{\left(a \right)} x", r"\sin a \cdot x", "sin(a) x", "Sin[a] x"],
    "sin(a)*cos(x)": [r"\sin{a}\cos{x}"],
    "max(x, r)": ["np.fmax(x, r)", "fmax(x, r)", r"\max\{x, r\}"],
    "l*log(x)": ["ℓ log(x)", "𝐥 𝐥𝐨𝐠(𝐱)"],
    "φ*x^2 + φ": ["ϕ + ϕ x^2", "ϕ + 𝜙 x^2", "𝜑 + φ x^2"],
    "φ_1 + φ_2*x^2": ["ϕ_1 + φ_2 x^2"],
    "exp(-x) + e*x": [r"\mathrm{e}^{-x} + e x", "ⅇ^(-x) + e x"],
    "a*b*x*(1 - x)": ["abx(1-x)", "ab x(1 - x)", "a*bx(1-x)"],
    "a*b*(1 - x)*x": ["ab(1-x)x"],
    "gamma*x - gamma*x^2": [r"\gamma(1 - x)x", "gamma (1 - x) x", "gamma*(1 - x)*x"],
    "x*exp(mu*(1 - x))": ["x*exp(mu(1-x))", "xexp(mu(1-x))"],
}


@pytest.mark.parametrize(
    ("text", "name"), [(text, name) for name, texts in READINGS.items() for text in texts]
)
def test_a_pasted_formula_is_the_map_that_was_meant(text, name):
    assert resolve_map(text).name == name


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (r"x^2 + c \qquad (3)", "Left out '(3)', which is no part of the map."),
        (r"x^2 + c \tag{3}", r"Left out '\tag{3}', which is no part of the map."),
        ("x^2 + c + b - b", "The parameter b cancels out."),
        (
            "x^2 + c - 0.2*y",
            "y was taken as a parameter; for a map of the plane, write (x, y) -> (..., ...).",
        ),
        (
            "x_{n+1} = r x_n (2 - x_n-1)",
            "x_n-1 was taken as x_n minus 1; for an earlier value, write x_{n-1}.",
        ),
        (
            "z^2 + 0.25j",
            "j was taken as a parameter; for a complex value, write a parameter and give it with "
            "--at.",
        ),
        ("z^2 + x", "z was taken as a parameter; if it is the state, start with 'z ->'."),
        ("e x e^{-x}", "e was taken as a parameter; for Euler's number, write exp(1)."),
    ],
)
def test_what_may_have_been_meant_otherwise_is_remarked_on(text, remark):
    assert read_map(text).remarks == (remark,)


def test_a_factor_that_is_no_equation_number_stays():
    for text in ("x^2 + c*(3)", "x^2 + 3c", "x^2 + (3)c", "x^2 + c(1 + 2)", "x^2 + c/(1/3)"):
        assert read_map(text).model.name == "x^2 + 3*c"
        assert not read_map(text).remarks


def test_the_states_of_a_delay_avoid_the_parameters():
    assert resolve_map("x_{n+1} = r x_n - x_{n-2}^2").states == ("x", "x_1", "x_2")
    model = resolve_map("x_{n+1} = x_1 x_n + y - x_{n-2}^2")
    assert (model.states, model.parameters) == (("x", "w", "x_2"), ("x_1", "y"))
    assert model.delayed


x, y, a, b, n = sympy.symbols("x y a b n")
N, u, v = sympy.Function("N"), sympy.IndexedBase("u"), sympy.IndexedBase("v")


@pytest.mark.parametrize(
    ("given", "name"),
    [
        (a * x * (1 - x), "a*x - a*x^2"),
        (x**2 - 1.1 * a, "x^2 - 11*a/10"),
        (a * x / (1 + x**2), "a*x/(x^2 + 1)"),
        (sympy.Symbol("e") ** x + sympy.E, "(e)^x + exp(1)"),
        (sympy.Symbol("a1") * x**2, "a_1*x^2"),
        (sympy.Mod(x + a, 2 * sympy.pi), "a + x mod 2*pi"),
        (sympy.Lambda(y, y**2 + x), "y -> y^2 + x"),
        (sympy.Lambda((x, y), (y, a - y**2 + b * x)), "(x, y) -> (y, a + b*x - y^2)"),
        (sympy.Matrix([y, a * x**2]), "(x, y) -> (y, a*x^2)"),
        (sympy.Eq(N(y), y**2 + a), "y -> y^2 + a"),
        (sympy.Eq(N(n + 1), a * N(n - 1) ** 2), "N_{n+1} = a*N_{n-1}^2"),
        (sympy.Eq(N(n + 1) - N(n), a * N(n) ** 2), "N -> a*N^2 + N"),
        ([sympy.Eq(u[n + 1], v[n]), sympy.Eq(v[n + 1], a * u[n] ** 2)], "(u, v) -> (v, a*u^2)"),
    ],
)
def test_a_sympy_object_is_the_map_that_it_denotes(given, name):
    assert resolve_map(given).name == name


def test_symbols_serve_as_keys_and_as_var():
    assert resolve_map(x**2 + a * x + b, b, {a: sympy.Rational(1, 2)}).name == "x^2 + x/2 + b"
    assert resolve_map("henon", None, {b: 1}).fixed == (("b", 1),)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (sympy.Symbol("ab") * x**2, "symbol 'ab'"),
        (sympy.Symbol("pi") * x**2, "symbol 'pi'"),
        (x**2 + sympy.I, "ImaginaryUnit"),
        (sympy.floor(x), "floor"),
        (a * sympy.Mod(x, 1), "Mod around a whole component"),
        (x + N(2 * x), "SymPy's 'N'"),
        (x**2 + sympy.oo, "Infinity"),
        (sympy.Symbol("a", positive=True) * x**2 + a, "two symbols named 'a'"),
    ],
)
def test_a_sympy_object_that_is_no_map_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        resolve_map(given)
