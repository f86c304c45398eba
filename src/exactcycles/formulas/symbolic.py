"""From SymPy's expressions, `Lambda` and `Eq` to formulas. SymPy itself is never imported here."""

import re
import sys
from decimal import Decimal
from typing import Any

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.limits import MAX_LENGTH, MAX_NESTING
from exactcycles.formulas.names import CIRCLE_CONSTANT, STEM, plain_name

_FUNCTIONS = {
    *("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "sech"),
    *("atan", "Abs", "Min", "Max"),
}


def is_symbolic(value: object) -> bool:
    """Whether this is a SymPy object, or a list of them such as the equations of a system."""
    sympy = sys.modules.get("sympy")
    items = value if isinstance(value, list | tuple) else [value]
    return sympy is not None and any(isinstance(i, sympy.Basic | sympy.MatrixBase) for i in items)


def symbol_name(key: Any) -> Any:
    """The name that a SymPy symbol has in a formula: a1 is a_1. Anything else is left as it is."""
    if not getattr(key, "is_Symbol", False):
        return key
    name = re.sub(rf"^({STEM})([0-9]+)$", r"\1_\2", key.name.replace("lamda", "lambda"))
    if (plain := plain_name(name)) is None or plain in CIRCLE_CONSTANT:
        raise InputError(
            f"Cannot use the symbol {quoted(key.name)}; name a symbol by one letter, a Greek name "
            "other than pi, or either with a subscript, as in a_1."
        )
    return plain


def symbolic_text(value: Any) -> str:
    """The formula of a SymPy expression, `Lambda` or `Eq`, or of a list of expressions or of `Eq`.

    >>> import sympy
    >>> y, c = sympy.symbols("y c")
    >>> symbolic_text(sympy.Lambda(y, y**2 + c))
    'f(y) = c + y^2'
    """
    text, seen = _formula(value), dict[str, Any]()
    for item in value if isinstance(value, list | tuple) else [value]:
        for symbol in getattr(item, "free_symbols", ()):
            name = symbol_name(symbol) if type(symbol).__name__ in ("Symbol", "Dummy") else None
            if name and seen.setdefault(name, symbol) != symbol:
                raise InputError(f"The map has two symbols named {quoted(name)}; use only one.")
    return text


def _formula(value: Any) -> str:
    sympy = sys.modules["sympy"]
    if isinstance(value, list | tuple | sympy.Tuple | sympy.MatrixBase):
        items = list(value)
        if items and all(isinstance(item, sympy.Eq) for item in items):
            return ", ".join(map(_formula, items))
        return f"({', '.join(map(_component, items))})"
    if isinstance(value, sympy.Lambda):
        return f"f({', '.join(map(symbol_name, value.variables))}) = {_formula(value.expr)}"
    if isinstance(value, sympy.Eq):
        # Eq(f(x), ...) defines a function, and Eq(x(n + 1), ...) a term.
        left = value.lhs
        is_definition = _is_term(left) and all(argument.is_Symbol for argument in left.args)
        if is_definition and not value.rhs.has(left.func):
            heading = f"f({', '.join(map(symbol_name, left.args))})"
        elif left.is_Add and len(left.args) == 2:
            later, earlier = sorted(left.args, key=lambda term: term.is_Mul)
            heading = f"{_text(later)} - {_text(-earlier)}"
        else:
            heading = _text(left)
        return f"{heading} = {_formula(value.rhs)}"
    return _component(value)


def _component(value: Any) -> str:
    if type(value).__name__ == "Mod":
        return f"{_text(value.args[0])} mod {_factor(value.args[1], 0)}"
    return _text(value)


def _is_term(node: Any) -> bool:
    return isinstance(node, sys.modules["sympy"].core.function.AppliedUndef)


def _text(node: Any, depth: int = 0) -> str:
    if depth > MAX_NESTING:
        raise InputError(f"The expression is nested more than {MAX_NESTING} deep; simplify it.")
    text = _written(node, depth + 1)
    if len(text) > MAX_LENGTH:
        raise InputError(f"The formula is longer than {MAX_LENGTH} characters; shorten it.")
    return text


def _written(node: Any, depth: int) -> str:
    sympy, kind = sys.modules["sympy"], type(node).__name__
    if isinstance(node, int | float):
        node = sympy.Number(node)
    if not isinstance(node, sympy.Basic):
        raise InputError(f"Cannot read {quoted(node)} in a map; give only SymPy expressions.")
    if kind == "Indexed" or _is_term(node):
        name, places = (node.base.name, node.indices) if kind == "Indexed" else (kind, node.args)
        index, offset = places[0].as_coeff_Add()[::-1] if len(places) == 1 else (node, node)
        if index.is_Symbol and offset.is_Integer:
            step = f"{symbol_name(index)}{int(offset):+}" if offset else symbol_name(index)
            return f"{symbol_name(sympy.Symbol(name))}_{{{step}}}"
    elif node.is_Symbol:
        return str(symbol_name(node))
    elif node.is_Rational and max(abs(node.p), node.q).bit_length() < 3 * MAX_LENGTH:
        return str(node)
    elif node.is_Float:
        # A double counts as the decimal that Python prints for it, as in `set`.
        return format(Decimal(_decimal(node)), "f")
    elif node is sympy.pi or node is sympy.E:
        return "pi" if node is sympy.pi else "exp(1)"
    elif node.is_Add:
        return " + ".join(_text(term, depth) for term in node.as_ordered_terms())
    elif node.is_Mul:
        return _product(node, depth)
    elif node.is_Pow:
        base, exponent = _factor(node.base, depth), _factor(node.exp, depth)
        return f"({base})^{exponent}" if base in ("e", "E") else f"{base}^{exponent}"
    elif kind in _FUNCTIONS:
        return f"{kind.lower()}({', '.join(_text(argument, depth) for argument in node.args)})"
    raise InputError(
        f"Cannot read SymPy's {quoted(kind)} in a map; use real numbers, symbols, powers, exp, "
        "log, sin, cos, tan, tanh, atan, Abs, Min and Max, and Mod around a whole component."
    )


def _decimal(number: Any) -> str:
    return repr(float(number)) if number == float(number) else str(number)


def _product(node: Any, depth: int) -> str:
    coefficient, factors = node.as_coeff_mul(rational=False)
    text = _text(coefficient, depth)
    for factor in sorted(factors, key=_is_divisor):
        sign, factor = ("/", 1 / factor) if _is_divisor(factor) else ("*", factor)
        text += sign + (_text(factor, depth) if factor.is_Pow else _factor(factor, depth))
    return text


def _is_divisor(factor: Any) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp < 0)


def _factor(node: Any, depth: int) -> str:
    text = _text(node, depth)
    return text if node.is_Symbol or text.isdigit() else f"({text})"
