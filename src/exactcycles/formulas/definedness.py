"""Simplifying 0 u, 0/u and u^0, without making a number of what is defined nowhere."""

from collections.abc import Iterator, Sequence

from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import Expression, nodes, rebuilt, symbols_in

_BITS = (64, 1 << 13)
_SAMPLES = (0.37, -0.61, 29.3, -47.9)


def rebuilt_if_defined(node: Expression, operands: Sequence[Expression]) -> Expression:
    """As `rebuilt`, but ZeroDivisionError if it would drop a part that is defined nowhere.

    >>> from exactcycles.formulas.tree import ZERO, call, symbol
    >>> rebuilt_if_defined(symbol("a") / symbol("b"), [ZERO, call("sin", 0)])
    Traceback (most recent call last):
    ZeroDivisionError: The expression is defined nowhere.
    """
    new = rebuilt(node, operands)
    drops = new.rational is not None and any(each.rational is None for each in operands)
    if drops and node.operation != "case" and not _is_only_printed(operands):
        divisors = operands[1:] if node.operation == "/" else ()
        if any(map(_seems_zero, divisors)) or any(map(_seems_undefined, operands)):
            raise ZeroDivisionError("The expression is defined nowhere.")
    return new


def _is_only_printed(operands: Sequence[Expression]) -> bool:
    return any(node.operation == "numeral" for node in nodes(operands))


def _seems_undefined(expression: Expression) -> bool:
    for node in nodes([expression]):
        if node.operation in ("/", "log") and _seems_zero(node.operands[-1]):
            return True
        is_constant = node.rational is None and not symbols_in(node)
        if is_constant and not any(value.is_finite() for value in _samples(node)):
            return True
    return False


def _seems_zero(expression: Expression) -> bool:
    """Whether no sample tells it from 0 where it is defined. An identity need not be provable."""
    is_defined = False
    for value in _samples(expression):
        if value > 0 or value < 0:
            return False
        is_defined |= value.is_finite()
    return is_defined


def _samples(expression: Expression) -> Iterator[arb]:
    names = sorted(symbols_in(expression))
    program = Program([expression], names)
    for bits in _BITS:
        for x in _SAMPLES if names else _SAMPLES[:1]:
            with working_precision(bits):
                (value,) = program.bound(BALLS)(*(arb(x * 1.3**k) for k in range(len(names))))
            yield value
