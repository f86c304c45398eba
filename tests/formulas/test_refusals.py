"""What is not a map, or could be two maps, is refused with its cause."""

import re
from fractions import Fraction

import pytest

from exactcycles.errors import InputError
from exactcycles.formulas import limits
from exactcycles.maps.typed import read_formula

CAUSES = {
    "not a polynomial": [
        "r sin(x)",
        "r sinx",
        r"r \sin(\pi x)",
        "x exp(r(1 - x))",
        "x e^{r(1-x)}",
        "Sqrt[x] + c",
        "√x + c",
        "1 - a abs(x)",
        "1 - a|x|",
        "r min(x, 1 - x)",
        "x^2 + c/x",
        r"\frac{r x}{1 + x^2}",
        "x^-2 + c",
        "x^2.5 + c",
        "x^(1/2) + c",
        "x^2 + 2^a",
    ],
    "last number .* is ambiguous": ["x2 + c", "x 2 + c", "(1 - x)2 + c", "a1 x^2", "2 1/2 x^2 + c"],
    "ambiguous where the divisor": ["1/2x^2 + c", "x^2/2a", "x^2/2 a", "x^2/a(1 - x)"],
    "ambiguous where the subscript": ["r_cx - x^3", "r_max x^2"],
    "tower of exponents is ambiguous": ["x^2^3 + c", "x²^3 + c", "9^9^9"],
    "named e, '2e-1' is ambiguous": ["e x^2 + 2e-1"],
    "number .* is ambiguous; write a decimal": ["x^2 + 0·5 + c", "x^2 + 0.(3) + c"],
    "before a fraction is ambiguous": [r"2\frac{1}{2} x^2 + c"],
    "ambiguous whether z or X": ["z^2 X^2 + 1"],
    "decimals with a point": ["0,5 x^2 + c"],
    "must be rational": ["pi x^2 + 1", "x^2 + πc", r"x^2 + \pi"],
    "degree under 2": ["r x", "x^2 + c - x^2", "0 x^2 + c", "x - x", "f(t) = c"],
    "start with 'z ->'": ["z^2 + x"],
    "no free parameter": ["x^2 - 1", "x^2 + a - a", "a x^2/a", "x^2 + 2e-1"],
    "two free parameters, a and b; .*--set": ["x^2 + ax + b", "abx^2"],
    "word 'rate'": ["rate*x*(1 - x)"],
    "no state": ["y^2 + c", "3"],
    "only on the current state": [
        "x_{n+1} = 1 - a x_n^2 + x_{n-1}",
        "x(n+1) = r x(n) (1 - x(n-1))",
        "r x_n (1 - x_{n-1})",
        "x_{n+1} = x_n^2 + c_n",
        "x_{n+1} = x_n^2 + n",
    ],
    "use the name henon": ["(x, y) -> (1 + y - a x^2, b x)"],
    "start of a map": ["x^2 + c = 0", "x_{n+2} = x_n^2 + c", "= x^2 + c"],
    "more than one =": ["y = f(x) = x^2 + c"],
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
    r"Unknown map '\w+'; use logistic, cubic, henon or a formula": ["tent", "sine", "gauss"],
    "degree above 100": ["((x + a)^99)^99", "x^1000 + c", "x^2 + a^101", "x^101 - x^101 + x^2 + c"],
    "more than 1000 terms": ["(x + a + 1)^99"],
    "more than 1000 digits": [
        "(9^999)^999 x^2 + c",
        "x^2 + 1e1000 c",
        "x^2 + 1e-99999999999 c",
        "x^2 + c + " + "9" * 3000,
    ],
    "past the limit of 1000": ["9^(9^9) x^2 + c", "1^1001 x^2 + c"],
    "nested more than 50": ["(" * 1900 + "x" + ")" * 1900, r"\frac{" * 600, "x^(" * 1000],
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
        read_formula(text, {})


@pytest.mark.parametrize(
    ("text", "values", "cause"),
    [
        ("x^2 + c", {"b": 1}, "no parameter 'b'; leave out --set"),
        ("x^2 + ax + c", {"b": 1}, "no parameter 'b'; --set one of a and c"),
        ("x^2 + c", {"x": 1}, "the state"),
        ("z^2 + c", {"z": 1}, "the state"),
        ("x^2 + c", {"c": 1}, "no free parameter; leave one out of --set"),
        ("x^2 + bc", {"b": 0}, "'c' cancels out"),
        ("bx^2 + x + c", {"b": 0}, "With the --set values the formula has degree under 2"),
        ("x^2/b + c", {"b": 0}, "divides by zero"),
        ("x^2n + c", {"n": 2}, "ambiguous where the exponent"),
        ("rx - x^3 + c", {"rx": 1}, "Cannot --set 'rx'"),
        ("x^2 + c + mu", {"mu": 1, r"\mu": 2}, "two values"),
        ("x^2 + c + b", {"b": 10**5000}, "more than 1000 digits"),
    ],
)
def test_a_wrong_setting_is_refused(text, values, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read_formula(text, {name: Fraction(value) for name, value in values.items()})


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
    assert read_formula(text, {}).name == name
