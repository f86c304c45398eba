"""What is not a map, or could be two maps, is refused with its cause."""

import re
from fractions import Fraction

import pytest

from exactcycles.errors import InputError
from exactcycles.formulas import limits
from exactcycles.maps.resolve import resolve_map

CAUSES = {
    "looks like an equation number": [
        "x_{n+1} = x_n^2 + c (3)",
        "x^2 + c(3)",
        "$x^2 + c$ (2.1)",
        "r x (1 - x)   (4b)",
        "r x (1 - x) [12]",
        "x^2 + c\n+ 1 (A.1)",
        "(3) x^2 + c",
        "x + a mod 1 (7)",
        "x^2 + c    (a)",
        "x^2 + c (ii)",
        "x^2 + c [a]",
        "(a) x^2 + c",
    ],
    "entry of a list": ["x[1]**2 + c", "x^2 + p[0]*x + p[1]", "x(1)^2 + c", "p(1)*x^2 + 1"],
    "lost its exponent": ["x er(1-x)", "Nt+1 = Nt er(1-Nt/K)", "x e r(1-x)"],
    "stands apart": [r"x^2 + c \quad x_0", r"x^2 + c \qquad (\mu)"],
    "would be a product": [
        "r x (1-x) in R",
        "x^2 + c if x",
        "a lg x",
        *("r*expit(x)", "r expit (1 - x)"),
        "x^2 + c + PI",
        "c x^2 + oo",
    ],
    "looks like x_n without its subscript": [
        "r xn (1 - xn)",
        "xn(1-xn)",
        "xn^2 + c",
        "r x n (1 - x n)",
    ],
    "looks like a function": [
        "r f(x)",
        "x + a g(x)",
        "a Re(z) + z^2",
        "a tg(x)",
        "a J_0(x)",
        "a x^2 + O(x^3)",
        "x_{n+1} = f(x_n)",
        *("r*gamma(x)", "r gamma(x + 1)", "r lgamma(x + 1)", r"r \Gamma(x + 1)", "r*zeta(x)"),
        *("r Ei(x)", "r sq(x)", "r*sq(1 - x)", "r artanh(x)", "r cotan(x)", "r mu(x)"),
        *("r W(x)", "r N[x]", "r f(x + 1)", "r J_0(2x)", r"r \Theta(x - 1) x"),
    ],
    "ambiguous where the argument": [
        *("r sin x (1 - x)", "sin x/2", "sin x a", "log10(x)", "√2x", "r √x²"),
        *(r"r \sin{2\pi} x", r"r \sin{\pi}{x}", r"\cos{a}(1 - x)", r"r \sin{x}^2"),
        *(r"x \sin{\pi}/2", r"r \sin 2\pi \cdot x", "r sin 2*pi*x", "r sin w*x", "r sin pi * x"),
    ],
    "The name '.*' is not known": ["math.gamma(x)", "math.tau*x", "r*np.expit(x)", "r*np.e*x"],
    "another form of": [
        *("ϕ + φ x^2", "𝜙 + 𝜑 x^2", "ϵ + ε x^2", "ϑ_1 + θ_1 x^2", "ϱ + ρ x^2", "θ -> θ^2 + ϑ"),
        *("ℓ + l x^2", "𝐫 + r x^2", "𝒜 + A x^2", r"\[Phi] + \[CurlyPhi] x^2"),
    ],
    "not the constant": ["r sin(ϖ x)", r"\Pi x^2 + c", r"\[CapitalPi] x^2", r"\[CurlyPi] x^2"],
    "is no parameter, but": ["r ⅇ x", r"\mathrm{e}^2 x + a", "E Sin[x]", "f[x_] := x^2 + I"],
    "root of that order": ["r ³√x", "ⁿ√x"],
    "root of one digit": [r"\sqrt23 + x^2"],
    "may be a fractional part": [r"x_{n+1} = \{2 x_n + a\}", r"\left\{ a x \right\}"],
    "may subtract a whole part": ["r/x - [r/x]"],
    "may be one number": ["x^2 + 1d-3*r"],
    "ambiguous where the exponent": ["e^-xy", "x^1/2 + c", "r e^x(1 - x)", "r x e^2x", "x^ab"],
    "e is ambiguous; write exp": ["x^2 + e^c", "x e^{-1/2}", "x e^-rx"],
    "'asin' is ambiguous": ["asin(x)", "asinx + 1"],
    "is ambiguous; write the power after": ["sin^-1(x)", r"\tan^{-1} x"],
    "function '.+' is not known": [
        *("arcsin(x)", "r floor(x)", "sign(x) + a", "erf(x)", "∛x", r"\operatorname{w}(1 - x)"),
    ],
    "Of roots, only": [r"\sqrt[3]{x}", r"r \sqrt[3] x", r"r \sqrt [n] (1 - x)", "r sqrt[3] x"],
    "one argument": ["min(x)"],
    "2 arguments": ["log(x, 2)"],
    "bars can be paired": ["|a|x| - 1|"],
    "what % applies to": ["x + a % 1", "(x + a) % 2*pi"],
    "where the modulus ends": ["x mod 1 + a"],
    "write mod once": ["a (x mod 1)", "mod(x, 1) + a"],
    "modulus must be a constant": ["2x mod a", "2x mod x"],
    "modulus must be positive": ["2x mod 0", "2x mod -1"],
    "two moduli": ["(x, y) -> (y mod 1, x) mod 2"],
    "not a real number": ["x + log(0)", "sqrt(-1) x", "(-8)^(1/3) x"],
    "both μ and mu": ["μ x - mu x^2"],
    "control character": ["\theta x^2 + 1", "r\times x^2", "\frac{x^2}{a}", "x^2 + \rho"],
    "new line would multiply": ["1 + y - a x^2\nb x", r"1 + y - a x^2 \\ b x"],
    "holds a condition": ["r x (1 - x), 0 < r < 4", r"x^2 + c \quad x \in [0, 1]"],
    "followed by 'r = 3.2'": ["x' = r x (1 - x), r = 3.2", "r x (1 - x), r = 3.2"],
    "differential equation": [r"\dot x = r x", "dx/dt = r x", r"\frac{dx}{dt} = r x"],
    "each must give the next value": ["x = 1 + y - a x^2; y = b x", "x' = f(x), f(x) = x^2 + c"],
    "count their steps in different ways": [
        "x' = y, y_{n+1} = x_n",
        "x_{n+1} = y_n, y_{k+1} = x_k",
    ],
    "two equations": ["x' = x^2, x' = a x", "(x, x) -> (x, a)"],
    "one component for each": ["(x, y) -> x^2 + y", "(x, y) -> (y, x, a)", "x -> (x, a)"],
    "which 2 names are the states": ["(x + p, p + k sin x)"],
    "depends on itself": ["x_{n+1} = x_n + a x_{n+1}^2", "x' = y', y' = a x'"],
    "angle x is used": ["x' = x + y mod 1, y' = y + x'^2"],
    "comes after": ["x_{n+1} = x_{n+2} + x_n^2"],
    "5 states": [
        "x_{n+1} = r x_n (1 - x_{n-4})",
        "(a, b, c, d, f) -> (b, c, d, f, a^2)",
        "x_{n+1} = y_{n-2}, y_{n+1} = x_{n-1}^2",
    ],
    "1000000000 states": ["x_{n+1} = x_{n-999999999}"],
    "13 free parameters": ["x^2" + "".join(f" + a_{k}" for k in range(13))],
    "last number .* is ambiguous": ["x2 + c", "x 2 + c", "(1 - x)2 + c", "a1 x^2", "2 1/2 x^2 + c"],
    "ambiguous where the divisor": [
        "1/2x^2 + c",
        "x^2/2a",
        "x^2/2 a",
        "x^2/a(1 - x)",
        "r/x (1 - x)",
        "x/(1 + x) (2 + x)",
        "k/2 pi sin x",
    ],
    "ambiguous where the subscript": ["r_cx - x^3", "r_max x^2", "x_n+1 = r x_n (1 - x_n-1)"],
    "tower of exponents is ambiguous": ["x^2^3 + c", "x²^3 + c", "9^9^9"],
    "named e, '2e-1' is ambiguous": ["e x^2 + 2e-1"],
    "number .* is ambiguous; write a decimal": ["x^2 + 0·5 + c", "x^2 + 0.(3) + c"],
    "before a fraction is ambiguous": [r"2\frac{1}{2} x^2 + c"],
    "ambiguous whether z or X": ["z^2 X^2 + 1"],
    "decimals with a point": ["0,5 x^2 + c", "(0,5 x^2 + c)", "min(x, 0,5)"],
    "does not depend on": ["x^2 + c - x^2", "0 x^2 + c", "x - x", "f(t) = c"],
    "word 'rate'": ["rate*x*(1 - x)"],
    "no state": ["y^2 + c", "3"],
    "the same at every step": ["x_{n+1} = x_n^2 + c_n", "x_{n+1} = x_n^2 + n", "x_n^2 + y_n"],
    "start of a map": ["x^2 + c = 0", "= x^2 + c", "x_{n+1} + x_n = x_n^2"],
    "more than one right side": ["y = x^2 + c = x x + c", "x' = a y y' = b x"],
    "divides by zero": ["x^2/0 + c", "x^2/(a - a)", "x^2 + c*0^-1"],
    "is empty": ["", "  ", "f(x) ="],
    "not closed": ["r x (1 - x", "r x (1 - x]"],
    "never opened": ["r x - x^2)"],
    "missing": ["x^2 +", "x^2 + * c", "x^ + ()"],
    "lacks its braces": [r"\frac12 x^2 + c"],
    "cyrillic small letter ha": ["\N{CYRILLIC SMALL LETTER HA}^2 + c"],
    "Cannot read": [
        "x^2 + c!",
        r"\nabla x^2",
        "__import__('os')",
        "x^2 + c\x1b[2J",
        "x^2 + \ud800",
    ],
    r"Unknown map .*did you mean 'logistic'.*cubic, henon": ["logstic", "Logistic map"],
    r"Unknown map .*did you mean 'henon'": ["Hennon", "hénnon"],
    r"Unknown map .*did you mean 'z\^2 \+ c'": ["mandelbrot"],
    r"Unknown map '\w+'; use logistic, cubic, .* or a formula": ["gauss", "lorenz", "box"],
    "degree above 100": ["((x + a)^99)^99", "x^1000 + c", "x^2 + a^101", "x^101 - x^101 + x^2 + c"],
    "more than 1000 terms": ["(x + a + 1)^99", "(a+b+c+d+f+g)^7 (h+j+k+l+m+x)^7"],
    "more than 1000 digits": [
        "(9^999)^999 x^2 + c",
        "x^2 + 1e1000 c",
        "x^2 + 1e-99999999999 c",
        "x^2 + c + " + "9" * 3000,
    ],
    "past the limit of 1000": ["9^(9^9) x^2 + c", "1^1001 x^2 + c"],
    "nested more than 50": [
        "(" * 1900 + "x" + ")" * 1900,
        r"\frac{" * 600,
        "x^(" * 1000,
        "sin " * 900 + "x",
        "|" * 900,
    ],
    "far too long": [
        "sinh(" * 45 + "x" + ")" * 45,
        "r if " + " and ".join(f"(x < {k} or x > 99 and r x < {k})" for k in range(45)) + " else x",
    ],
    "^The formula is longer than 4000": ["x^2 + c" + " + 1" * 1000],
    "Multiplied out, .* longer than 4000": ["(x + 99a)^99"],
}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        pytest.param(text, cause, id=ascii(text[:30]))
        for cause, texts in CAUSES.items()
        for text in texts
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        resolve_map(text)


@pytest.mark.parametrize(
    ("text", "values", "cause"),
    [
        ("x^2 + c", {"b": 1}, "no parameter 'b'; leave out --set"),
        ("x^2 + ax + c", {"b": 1}, "no parameter 'b'; --set one of a and c"),
        ("x^2 + c", {"x": 1}, "the state"),
        ("z^2 + c", {"z": 1}, "the state"),
        ("b x^2 + c", {"b": 0}, "With the --set values the formula does not depend on x"),
        ("x^2/b + c", {"b": 0}, "divides by zero"),
        ("x^2n + c", {"n": 2}, "ambiguous where the exponent"),
        ("rx - x^3 + c", {"rx": 1}, "Cannot --set 'rx'"),
        ("x^2 + c + mu", {"mu": 1, r"\mu": 2}, "two values"),
        ("x^2 + c + b", {"b": 10**5000}, "more than 1000 digits"),
    ],
)
def test_a_wrong_setting_is_refused(text, values, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        resolve_map(text, None, {name: Fraction(value) for name, value in values.items()})


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("(" * limits.MAX_NESTING + "x^2 + c" + ")" * limits.MAX_NESTING, "x^2 + c"),
        ("x^2 + c".ljust(limits.MAX_LENGTH), "x^2 + c"),
        ("-" * 3000 + "x^2 + c", "x^2 + c"),
        ("x^2 + c" + "+1" * 1900, "x^2 + c + 1900"),
        (f"1^{limits.MAX_EXPONENT} x^2 + c", "x^2 + c"),
        ("x^100 + a^100", "x^100 + a^100"),
        ("x^2 + 1e999 c", f"x^2 + {10**999}*c"),
    ],
    ids=["nesting", "length", "signs", "sum", "exponent", "degree", "digits"],
)
def test_a_formula_at_the_limits_is_read(text, name):
    assert resolve_map(text).name == name
