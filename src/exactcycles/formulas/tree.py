"""The expression tree of a formula, and its derivatives.

Equal subexpressions are one object, so comparing and hashing take no time, and a program computes
each of them once. Nothing here recurses, however deep the tree.

>>> x, r = symbol("x"), symbol("r")
>>> derivative(r * x**2 + 1, "x") is r * (2 * x)
True
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, ClassVar
from weakref import WeakValueDictionary

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "tanh", "atan", "abs", "min", "max")
"""The functions that a formula may call."""

ALGEBRAIC = frozenset(("number", "symbol", "+", "-", "*", "/", "negate", "power"))
"""The operations of a rational function with rational coefficients."""


class Expression:
    """One node. Build nodes with `number`, `symbol`, `PI`, `call`, `case` and Python's operators.

    | operation             | operands | value              |
    |-----------------------|----------|--------------------|
    | number, symbol, pi    |          | a Fraction, a name |
    | numeral               |          | text, only printed |
    | + - * /               | 2        |                    |
    | negate                | 1        |                    |
    | power                 | 1        | an int, 2 or more  |
    | real_power            | 2        |                    |
    | one of FUNCTIONS      | 1 or 2   |                    |
    | case                  | 3        |                    |
    | sign, corner          | 1        |                    |

    The last two occur only in derivatives. Over a set that holds 0, `sign` is every value from -1
    to 1, and its derivative `corner`, which is 0 elsewhere, is unbounded.
    """

    __slots__ = ("__weakref__", "operands", "operation", "value")
    _known: ClassVar["WeakValueDictionary[object, Expression]"] = WeakValueDictionary()

    operation: str
    operands: tuple["Expression", ...]
    value: Any

    def __new__(
        cls, operation: str, operands: tuple["Expression", ...] = (), value: Any = None
    ) -> "Expression":
        node = super().__new__(cls)
        node.operation, node.operands, node.value = operation, operands, value
        # A Fraction is slow to hash, and cannot be compared while the interpreter shuts down.
        key = value.as_integer_ratio() if operation == "number" else value
        return cls._known.setdefault((operation, operands, key), node)

    def __reduce__(self) -> tuple[Any, ...]:
        places = {node: place for place, node in enumerate(nodes([self]))}
        rows = [(n.operation, [places[o] for o in n.operands], n.value) for n in places]
        return _unpickled, (rows,)

    def __repr__(self) -> str:
        shown: dict[Expression, str] = {}
        for node in nodes([self]):
            inner = [shown[operand] for operand in node.operands]
            inner += [] if node.value is None else [str(node.value)]
            text = f"{node.operation}({', '.join(inner)})" if node.operands else "".join(inner)
            # Shared nodes could make the whole text exponentially long.
            shown[node] = (text or "pi") if len(text) < 1000 else f"{node.operation}(...)"
        return shown[self]

    @property
    def rational(self) -> Fraction | None:
        """The value, if this node is a number."""
        return self.value if self.operation == "number" else None

    def __add__(self, other: "Operand") -> "Expression":
        other = _node(other)
        if self is ZERO or other is ZERO:
            return other if self is ZERO else self
        if self.rational is not None and other.rational is not None:
            return number(self.rational + other.rational)
        return Expression("+", (self, other))

    def __sub__(self, other: "Operand") -> "Expression":
        other = _node(other)
        if self is ZERO or other is ZERO:
            return -other if self is ZERO else self
        if self.rational is not None and other.rational is not None:
            return number(self.rational - other.rational)
        return Expression("-", (self, other))

    def __neg__(self) -> "Expression":
        if self.rational is not None:
            return number(-self.rational)
        return self.operands[0] if self.operation == "negate" else Expression("negate", (self,))

    def __mul__(self, other: "Operand") -> "Expression":
        other = _node(other)
        if self.rational is not None and other.rational is not None:
            return number(self.rational * other.rational)
        for factor, rest in ((self, other), (other, self)):
            if factor.rational in (0, 1, -1):
                return ZERO if factor is ZERO else rest if factor is ONE else -rest
        return self**2 if self is other else Expression("*", (self, other))

    def __truediv__(self, other: "Operand") -> "Expression":
        other = _node(other)
        if other.rational is not None:
            return self * (1 / other.rational)
        return ZERO if self is ZERO else Expression("/", (self, other))

    def __pow__(self, other: "Operand") -> "Expression":
        """A power that is not whole needs a positive base, or 0 under a positive exponent."""
        other = _node(other)
        if other.rational is None or other.rational.denominator != 1:
            return Expression("real_power", (self, other))
        count = int(other.rational)
        if self.rational is not None:
            return number(self.rational**count)
        if count < 2:
            return self if count == 1 else ONE if count == 0 else ONE / self**-count
        return Expression("power", (self,), count)

    def __radd__(self, other: int | Fraction) -> "Expression":
        return number(other) + self

    def __rsub__(self, other: int | Fraction) -> "Expression":
        return number(other) - self

    def __rmul__(self, other: int | Fraction) -> "Expression":
        return number(other) * self

    def __rtruediv__(self, other: int | Fraction) -> "Expression":
        return number(other) / self


Operand = Expression | int | Fraction


def number(value: int | Fraction) -> Expression:
    """The node of a rational number."""
    return Expression("number", value=Fraction(value))


def symbol(name: str) -> Expression:
    """The node of a state or a parameter."""
    return Expression("symbol", value=name)


def call(function: str, *operands: Operand) -> Expression:
    """The node that applies one of FUNCTIONS, or `sign` or `corner`."""
    return Expression(function, tuple(map(_node, operands)))


def case(guard: Operand, below: Operand, otherwise: Operand) -> Expression:
    """`below` where guard < 0, and `otherwise` where guard >= 0, so on the border too.

    The branch that is not taken may be undefined.

    >>> case(symbol("x"), 1, 2), case(0, 1, 2)
    (case(x, 1, 2), 2)
    """
    guard, below, otherwise = _node(guard), _node(below), _node(otherwise)
    if guard.rational is not None:
        return below if guard.rational < 0 else otherwise
    return below if below is otherwise else Expression("case", (guard, below, otherwise))


def _node(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else number(operand)


def _unpickled(rows: list[tuple[str, list[int], Any]]) -> Expression:
    built: list[Expression] = []
    for operation, places, value in rows:
        built.append(Expression(operation, tuple(built[place] for place in places), value))
    return built[-1]


ZERO, ONE, PI = number(0), number(1), Expression("pi")


def nodes(expressions: Iterable[Expression]) -> list[Expression]:
    """Every node of these expressions, once, and after its operands."""
    done: dict[Expression, None] = {}
    pending = list(expressions)[::-1]
    while pending:
        if waiting := [operand for operand in pending[-1].operands if operand not in done]:
            pending += waiting[::-1]
        else:
            done[pending.pop()] = None
    return list(done)


def symbols_in(*expressions: Expression) -> set[str]:
    """The names that occur in these expressions."""
    return {node.value for node in nodes(expressions) if node.operation == "symbol"}


_REBUILD: dict[str, Callable[..., Expression]] = {
    "+": Expression.__add__,
    "-": Expression.__sub__,
    "*": Expression.__mul__,
    "/": Expression.__truediv__,
    "negate": Expression.__neg__,
    "real_power": Expression.__pow__,
    "case": case,
}


def rebuilt(node: Expression, operands: Sequence[Expression]) -> Expression:
    """The node's operation on other operands, simplified as the operators do."""
    if node.operation == "power":
        return operands[0] ** int(node.value)
    if node.operation in _REBUILD:
        return _REBUILD[node.operation](*operands)
    return Expression(node.operation, tuple(operands), node.value)


def replaced(
    expression: Expression,
    values: Mapping[str, Operand],
    rebuild: Callable[[Expression, Sequence[Expression]], Expression] = rebuilt,
) -> Expression:
    """The expression with these symbols replaced. ZeroDivisionError if it then divides by 0."""
    new: dict[Expression, Expression] = {}
    for node in nodes([expression]):
        # A node that divides by 0 stays out of `new`, since a case may yet drop it.
        with suppress(KeyError, ZeroDivisionError):
            if node.operation == "symbol":
                new[node] = _node(values.get(node.value, node))
            elif node.operation == "case" and (guard := new[node.operands[0]].rational) is not None:
                new[node] = new[case(guard, *node.operands[1:])]
            else:
                new[node] = rebuild(node, [new[operand] for operand in node.operands])
    if expression not in new:
        raise ZeroDivisionError("The expression divides by 0 at these values.")
    return new[expression]


def guards(*expressions: Expression) -> list[Expression]:
    """The guard of each case, the inner ones first. Where one is 0 the value may jump."""
    found = (node.operands[0] for node in nodes(expressions) if node.operation == "case")
    return list(dict.fromkeys(found))


def is_algebraic(*expressions: Expression) -> bool:
    """Whether these are rational functions with rational coefficients."""
    return all(node.operation in ALGEBRAIC for node in nodes(expressions))


# The partial derivatives of a node by its operands, from the node and those operands.
_PARTIALS: dict[str, Callable[..., tuple[Operand, ...]]] = {
    "+": lambda y, a, b: (1, 1),
    "-": lambda y, a, b: (1, -1),
    "*": lambda y, a, b: (b, a),
    "/": lambda y, a, b: (1 / b, -y / b),
    "negate": lambda y, a: (-1,),
    "power": lambda y, a: (y.value * a ** (y.value - 1),),
    "real_power": lambda y, a, b: (b * a ** (b - 1), y * call("log", a)),
    "exp": lambda y, a: (y,),
    "log": lambda y, a: (1 / a,),
    "sqrt": lambda y, a: (Fraction(1, 2) / y,),
    "sin": lambda y, a: (call("cos", a),),
    "cos": lambda y, a: (-call("sin", a),),
    "tan": lambda y, a: (1 + y**2,),
    "tanh": lambda y, a: (1 - y**2,),
    "atan": lambda y, a: (1 / (1 + a**2),),
    "abs": lambda y, a: (call("sign", a),),
    "min": lambda y, a, b: ((1 - call("sign", a - b)) / 2, (1 + call("sign", a - b)) / 2),
    "max": lambda y, a, b: ((1 + call("sign", a - b)) / 2, (1 - call("sign", a - b)) / 2),
    "sign": lambda y, a: (call("corner", a),),
    "corner": lambda y, a: (y,),
}


def derivative(expression: Expression, name: str) -> Expression:
    """The partial derivative by one symbol. At a corner it covers every one-sided slope.

    Where the symbol moves the guard of a case across 0, it is unbounded.
    """
    slopes: dict[Expression, Expression] = {symbol(name): ONE}
    for node in nodes([expression]):
        inner = [slopes.get(operand, ZERO) for operand in node.operands]
        if node.operation == "case":
            guard = node.operands[0]
            jump = ZERO if inner[0] is ZERO else call("corner", guard)
            slopes[node] = case(guard, inner[1], inner[2]) + jump
        elif any(slope is not ZERO for slope in inner):
            partials = _PARTIALS[node.operation](node, *node.operands)
            pairs = zip(partials, inner, strict=True)
            slopes[node] = sum((_node(p) * s for p, s in pairs if s is not ZERO), ZERO)
    return slopes.get(expression, ZERO)
