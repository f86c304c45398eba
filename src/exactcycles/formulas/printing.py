"""From a tree to text that reads back to the same tree."""

from collections.abc import Mapping

from exactcycles.arithmetic.rationals import number_text
from exactcycles.errors import InputError
from exactcycles.formulas.tree import Expression, nodes, rebuilt

# How tightly a piece of text holds together. A leading minus sign counts as part of a product.
_CASES, _SUM, _PRODUCT, _POWER, _ATOM = range(5)

# A shared node is written each time, so a short formula could have a text that fills the memory.
_LONGEST = 10**6

_Text = tuple[str, int]


def written(expression: Expression, spellings: Mapping[str, str] | None = None) -> str:
    """The formula of an expression, with symbols renamed by `spellings`.

    >>> from exactcycles.formulas.tree import call, symbol
    >>> x, r = symbol("x"), symbol("r")
    >>> written(x * call("exp", r * (1 - x)) / 2, {"x": "x_n"})
    'x_n*exp(r*(1 - x_n))/2'
    """
    texts: dict[Expression, _Text] = {}
    for node in nodes([expression]):
        if node.operation == "symbol":
            texts[node] = (spellings or {}).get(node.value, node.value), _ATOM
        elif node.operation == "case":
            texts[node] = _cases(node, texts), _CASES
        else:
            texts[node] = _text(node, [texts[operand] for operand in node.operands])
        if len(texts[node][0]) > _LONGEST:
            raise InputError("Written out, the formula is far too long; nest it less deeply.")
    return texts[expression][0]


def _text(node: Expression, operands: list[_Text]) -> _Text:
    operation = node.operation
    if node.rational is not None:
        text = number_text(node.rational)
        return text, _ATOM if text.isdigit() else _PRODUCT
    if operation == "numeral":
        return node.value, _ATOM
    if operation in ("+", "-"):
        return f"{_closed(operands[0])} {operation} {_held(operands[1], _PRODUCT)}", _SUM
    if operation in ("*", "/"):
        first, last = operands[0], node.operands[1].rational
        left = first[0] if first[1] >= _PRODUCT else f"({first[0]})"
        if operation == "*" and last is not None and last.numerator == 1:
            return f"{left}/{last.denominator}", _PRODUCT
        return f"{left}{operation}{_held(operands[1], _POWER)}", _PRODUCT
    if operation == "negate":
        return f"-{_held(operands[0], _POWER)}", _PRODUCT
    if operation == "power":
        return f"{_held(operands[0], _ATOM)}^{node.value}", _POWER
    if operation == "real_power":
        # A bare e would make this the exponential.
        base = f"({operands[0][0]})" if operands[0][0] in ("e", "E") else _held(operands[0], _ATOM)
        tightness = _SUM if node.operands[1].operands else operands[1][1]
        return f"{base}^{_held((operands[1][0], tightness), _ATOM)}", _POWER
    arguments = ", ".join(text for text, _ in operands)
    return f"{operation}({arguments})" if operands else operation, _ATOM


def _cases(node: Expression, texts: Mapping[Expression, _Text]) -> str:
    """Nested cases with a branch in common are joined by `and`, so that it is written once."""

    def when(holds: bool) -> tuple[Expression, list[str], Expression]:
        value, other = node.operands[1:] if holds else node.operands[:0:-1]
        tests = [_comparison(node.operands[0], holds, texts)]
        while value.operation == "case" and other in value.operands[1:]:
            guard, below, otherwise = value.operands
            tests.append(_comparison(guard, otherwise is other, texts))
            value = below if otherwise is other else otherwise
        return value, tests, other

    def rank(choice: tuple[Expression, list[str], Expression]) -> tuple[int, bool, bool]:
        value, tests, _ = choice
        return -len(tests), value.operation == "case", " <" not in tests[0]

    value, tests, other = min(when(True), when(False), key=rank)
    return f"{_closed(texts[value])} if {' and '.join(tests)} else {texts[other][0]}"


def _comparison(guard: Expression, holds: bool, texts: Mapping[Expression, _Text]) -> str:
    """guard < 0 or its opposite, with a number on the right."""
    less, greater = ("<", ">") if holds else (">=", "<=")
    sides = [_closed(texts[operand]) for operand in guard.operands]
    if guard.operation == "negate":
        return f"{sides[0]} {greater} 0"
    if guard.operation == "-" and guard.operands[0].rational is not None:
        return f"{sides[1]} {greater} {sides[0]}"
    if guard.operation == "-":
        return f"{sides[0]} {less} {sides[1]}"
    if guard.operation == "+" and (guard.operands[1].rational or 0) > 0:
        return f"{sides[0]} {less} -{sides[1]}"
    return f"{_closed(texts[guard])} {less} 0"


def _closed(text: _Text) -> str:
    return f"({text[0]})" if text[1] == _CASES else text[0]


def _held(text: _Text, least: int) -> str:
    return text[0] if text[1] >= least and text[0][0] != "-" else f"({text[0]})"


def with_tidy_signs(expression: Expression) -> Expression:
    """The same function, with a + (-2)*x as a - 2*x and -(a*x) as (-a)*x, as people write them."""
    tidy: dict[Expression, Expression] = {}
    for node in nodes([expression]):
        operands = [tidy[operand] for operand in node.operands]
        if node.operation in ("+", "-") and _starts_negative(operands[1]):
            left, right = operands[0], _negated(operands[1])
            tidy[node] = left - right if node.operation == "+" else left + right
        elif node.operation == "negate":
            tidy[node] = _negated(operands[0])
        else:
            tidy[node] = rebuilt(node, operands)
    return tidy[expression]


def _spine(product: Expression) -> list[Expression]:
    """A product, its left operand, and so on down to its first factor."""
    spine = [product]
    while spine[-1].operation in ("*", "/"):
        spine.append(spine[-1].operands[0])
    return spine


def _starts_negative(product: Expression) -> bool:
    first = _spine(product)[-1]
    return first.operation == "negate" or (first.rational or 0) < 0


def _negated(product: Expression) -> Expression:
    *outer, first = _spine(product)
    result = -first
    for node in reversed(outer):
        result = rebuilt(node, [result, node.operands[1]])
    return result
