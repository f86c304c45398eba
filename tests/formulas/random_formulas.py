"""Seeded random formulas in several notations, each with its value from mpmath alone."""

import operator

import mpmath

FUNCTIONS = {
    "exp": mpmath.exp,
    "log": mpmath.log,
    "sqrt": mpmath.sqrt,
    "sin": mpmath.sin,
    "cos": mpmath.cos,
    "tan": mpmath.tan,
    "tanh": mpmath.tanh,
    "atan": mpmath.atan,
    "sinh": mpmath.sinh,
    "abs": abs,
    "min": min,
    "max": max,
}
OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
NUMBERS = ("2", "3", "7", "0.5", "1.25", "1")
EXPONENTS = ("2", "3", "-1", "-2")
STYLES = ("plain", "python", "tex", "mathematica")


def random_term(generator, names, depth, algebraic=False):
    """A term as nested tuples."""

    def part():
        return random_term(generator, names, depth - 1, algebraic)

    choice = generator.random()
    if depth == 0 or choice < 0.1:
        leaves = [*names, *names, generator.choice(NUMBERS), *["pi"] * (not algebraic)]
        return generator.choice(leaves)
    if choice < 0.6:
        return generator.choice("+-**/"), part(), part()
    if choice < 0.68:
        return "negate", part()
    if choice < 0.8 or algebraic:
        return "^", part(), generator.choice(EXPONENTS + ("1.5", "-0.5") * (not algebraic))
    function = generator.choice(list(FUNCTIONS))
    return (function, part(), part()) if function in ("min", "max") else (function, part())


def value_of(term, values):
    """The value, or ArithmeticError where the term has no real value of a moderate size."""
    if isinstance(term, str):
        return +mpmath.pi if term == "pi" else values.get(term) or mpmath.mpf(term)
    operands = [value_of(operand, values) for operand in term[1:]]
    known = {**OPERATIONS, **FUNCTIONS, "negate": operator.neg, "^": operator.pow}
    value = known[term[0]](*operands)
    if isinstance(value, mpmath.mpc) or not 1e-6 < abs(value) < 1e4:
        raise ArithmeticError
    return value


def text_of(term, style, spellings, least=0):
    """The term with only the brackets that precedence needs."""

    def inner(operand, least=0):
        return text_of(operand, style, spellings, least)

    if isinstance(term, str):
        constant = {"tex": r"\pi", "mathematica": "Pi", "python": "np.pi"}.get(style, "π")
        text, rank = (
            constant if term == "pi" else spellings.get(term, term),
            3 - (term[0] == "-") * 3,
        )
    elif term[0] in "+-":
        text, rank = f"{inner(term[1])} {term[0]} {inner(term[2], 1)}", 0
    elif term[0] == "/" and style == "tex":
        text, rank = rf"\frac{{{inner(term[1])}}}{{{inner(term[2])}}}", 2
    elif term[0] in "*/":
        left, right = inner(term[1], 1), inner(term[2], 2)
        needs_sign = style == "python" or "/" in left or right[0].isdigit() or "frac" in right
        sign = "/" if term[0] == "/" else "*" if needs_sign else " "
        text, rank = left + sign + right, 1
    elif term[0] == "negate":
        text, rank = f"-{inner(term[1], 1)}", 0
    elif term[0] == "^":
        exponent = {"tex": f"^{{{term[2]}}}", "python": f"**{term[2]}"}.get(style, f"^({term[2]})")
        text, rank = inner(term[1], 3) + exponent, 2
    else:
        arguments = ", ".join(map(inner, term[1:]))
        rank, text = (
            3,
            {
                "tex": rf"\{term[0]}\left({arguments}\right)",
                "python": f"np.{term[0]}({arguments})",
                "mathematica": f"{term[0].capitalize().replace('Atan', 'ArcTan')}[{arguments}]",
            }.get(style, f"{term[0]}({arguments})"),
        )
    return text if rank >= least else f"({text})"
