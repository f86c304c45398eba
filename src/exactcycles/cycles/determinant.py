"""Whether a map changes areas by the same factor everywhere."""

from fractions import Fraction

from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.kinds import Ring
from exactcycles.equations.conditions import determinant
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ALGEBRAIC, Expression, nodes, symbol, symbols_in
from exactcycles.maps.model import Map


def never_shrinks(model: Map) -> bool:
    """Whether a map of several states is seen to shrink no volume, so that no cycle attracts."""
    return len(model.states) > 1 and abs(constant_determinant(model) or Fraction(0)) >= 1


def constant_determinant(model: Map) -> Fraction | None:
    """The determinant of the Jacobian, if it multiplies out to a rational number.

    Each call of a function counts as a variable of its own, so an identity between functions is
    missed, but none is invented.

    >>> from exactcycles.formulas.tree import call
    >>> x, p = symbol("x"), symbol("p")
    >>> kicked = p + call("sin", x)
    >>> constant_determinant(Map("standard", ("x", "p"), (), (x + kicked, kicked)))
    Fraction(1, 1)
    """
    whole = determinant(model.jacobian)
    plain: dict[Expression, Expression] = {}
    for node in nodes([whole]):
        operands = tuple(plain[operand] for operand in node.operands)
        algebraic = node.operation in ALGEBRAIC
        plain[node] = (
            Expression(node.operation, operands, node.value)
            if algebraic
            else symbol(f"<{len(plain)}>")
        )
    names = sorted(symbols_in(plain[whole])) or ["x"]
    variables = RationalFunction.variables(len(names))
    (value,) = Program([plain[whole]], names).bound(Ring(variables[0] ** 0))(*variables)
    if not (value.top.is_constant() and value.bottom.is_constant()):
        return None
    return Fraction(int(sum(value.top.coeffs())), int(sum(value.bottom.coeffs())))
