"""From tokens to a tree, refusing what could be read in two ways.

cases    = sum ["if" either "else" cases]
either   = both {"or" both}
both     = test {"and" test}
test     = {"not"} ("(" either ")" | sum comparison sum {comparison sum})
sum      = product {("+" | "-") product}
product  = factor {"*" factor | "/" factor | power}
factor   = {"+" | "-"} power
power    = atom ["^" {"+" | "-"} atom]
atom     = number | name | "(" cases ")" | "|" cases "|" | "frac" "{" cases "}" "{" cases "}" | call
call     = function ["^" atom] ("(" cases {"," cases} ")" | power {power})
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.as_typed import numeral
from exactcycles.formulas.names import CIRCLE_CONSTANT
from exactcycles.formulas.parsing import conditions, operations
from exactcycles.formulas.parsing.components import opens_condition
from exactcycles.formulas.parsing.conditions import Choice
from exactcycles.formulas.parsing.cursor import CLOSING, Cursor
from exactcycles.formulas.parsing.layout import stray_condition
from exactcycles.formulas.parsing.tokens import COMPARISONS, KEYWORDS, Token, has_cases
from exactcycles.formulas.tree import ONE, PI, ZERO, Expression, call, nodes, number, symbol

_STARTS_ATOM = ("number", "name", "frac", "function", *CLOSING)
_UNDEFINED = Expression("/", (ONE, ZERO))


def parse(
    text: str,
    tokens: Sequence[Token],
    states: Collection[str],
    values: Mapping[str, Fraction],
    limits: operations.Limits = operations.MAP_LIMITS,
    numerals: Mapping[str, Expression] | None = None,
) -> Expression:
    """The tree of one expression, with `values` written in.

    With `numerals` the tree is only for printing: it keeps each decimal as it was typed, and has
    these in place of the values of their names.

    >>> from exactcycles.formulas.parsing.tokens import tokens_of
    >>> parse("b x^2 - sin x", tokens_of("b x^2 - sin x"), ["x"], {"b": Fraction(3)})
    -(*(3, power(x, 2)), sin(x))
    """
    parser = _Parser(text, tokens, states, values, limits, numerals)
    tree = parser.cases()
    if parser.ahead.kind != "end":
        raise parser.stray()
    if _UNDEFINED in nodes([tree]):
        raise InputError(operations.DIVIDES_BY_ZERO)
    return tree


class _Parser(Cursor):
    def __init__(
        self,
        text: str,
        tokens: Sequence[Token],
        states: Collection[str],
        values: Mapping[str, Fraction],
        limits: operations.Limits,
        numerals: Mapping[str, Expression] | None,
    ) -> None:
        super().__init__(text, tokens, states)
        self.values, self.limits, self.numerals = values, limits, numerals
        self.open: list[str] = []

    @contextmanager
    def inside(self, bracket: str) -> Iterator[None]:
        self.open.append(bracket)
        if len(self.open) > self.limits.nesting:
            raise InputError(
                f"Brackets are nested more than {self.limits.nesting} deep; use fewer."
            )
        yield
        self.open.pop()

    @property
    def starts_atom(self) -> bool:
        # After an operand, a bar closes the bar before it, if there is one to close.
        return self.ahead.kind in _STARTS_ATOM or (
            self.ahead.kind == "|" and self.open[-1:] != ["|"]
        )

    def cases(self) -> Expression:
        branches, last = [], self.sum()
        while self.accepts("if"):
            branches.append((self.either(), last))
            if not self.accepts("else"):
                raise self.broken_cases()
            last = self.sum()
        for choice, value in reversed(branches):
            last = choice(value, last)
        return last

    def either(self) -> Choice:
        groups = [[self.test()]]
        while self.ahead.kind in ("and", "or"):
            if self.take().kind == "or":
                groups.append([])
            groups[-1].append(self.test())
        return conditions.any_of([conditions.all_of(group) for group in groups])

    def test(self) -> Choice:
        is_negated = False
        while self.accepts("not"):
            is_negated = not is_negated
        if opens_condition(self.tokens[self.position :]):
            opening = self.take().kind
            with self.inside(opening):
                choice = self.either()
            if not self.accepts(CLOSING[opening]):
                raise self.broken_cases()
        else:
            choice = self.chain()
        return conditions.negated(choice) if is_negated else choice

    def chain(self) -> Choice:
        links, left = [], self.sum()
        while self.ahead.kind in COMPARISONS:
            sign, right = self.take().kind, self.sum()
            links.append(conditions.compared(left, sign, right))
            left = right
        if not links:
            raise self.broken_cases()
        return conditions.all_of(links)

    def broken_cases(self) -> InputError:
        return InputError(
            f"Cannot read the end of {self.text_through(self.ahead)}; write cases as in "
            "'2x if 0 <= x < 1/2 else 2x - 1'."
        )

    def sum(self) -> Expression:
        total = self.product()
        while self.ahead.kind in ("+", "-"):
            sign, term = self.take().kind, self.product()
            total = self.limits.checked(total + term if sign == "+" else total - term)
        return total

    def product(self) -> Expression:
        start = self.position
        result = self.adjoining(self.signed(self.power), start)
        while self.ahead.kind in ("*", "/"):
            sign, operand = self.take().kind, self.position
            factor, after = self.signed(self.power), self.position
            result = (operations.product if sign == "*" else self.quotient)(result, factor)
            result = self.adjoining(self.limits.checked(result), operand)
            if sign == "/" and self.position > after:
                self.refuse_open_divisor(start, operand, after)
        return result

    def adjoining(self, result: Expression, previous: int) -> Expression:
        """Times the factors with no sign between them; the one before starts at `previous`."""
        while self.starts_atom:
            self.refuse_adjoining_number(previous)
            self.refuse_open_exponent(previous, self.values)
            if self.ahead.kind == "|" and self.tokens[self.position + 1].kind in ("+", "-"):
                raise InputError("The bars can be paired in two ways; write abs(...) instead.")
            previous = self.position
            result = self.limits.checked(operations.product(result, self.power()))
        return result

    def signed(self, operand: Callable[[], Expression]) -> Expression:
        is_negative = False
        while self.ahead.kind in ("+", "-"):
            is_negative ^= self.take().kind == "-"
        return -operand() if is_negative else operand()

    def power(self) -> Expression:
        start, first = self.position, self.ahead
        base = self.atom()
        if self.ahead.kind != "^":
            return base
        self.take()
        after = self.position
        exponent = self.signed(self.atom)
        if self.ahead.kind == "^":
            raise InputError(
                "A tower of exponents is ambiguous; write (x^2)^3 or x^(2^3), with brackets."
            )
        if first.kind == "name" and first.text in ("e", "E") and first.text not in self.states:
            if self.has_state_since(after):
                return call("exp", exponent)
            is_whole = exponent.rational is not None and exponent.rational.denominator == 1
            if not is_whole and first.text not in self.values:
                raise InputError(
                    f"In {self.quoted_since(start)}, {first.text} is ambiguous; write exp(...) "
                    "for the exponential, or another letter for a parameter."
                )
        if base is ZERO and (exponent.rational or 0) < 0:
            return self.quotient(ONE, ZERO)
        return self.limits.power(base, exponent)

    def quotient(self, top: Expression, bottom: Expression) -> Expression:
        # With b set to 0, x/b may stand in a case that its condition is about to drop.
        if bottom is ZERO and has_cases(self.text):
            return _UNDEFINED
        return operations.quotient(top, bottom)

    def atom(self) -> Expression:
        token = self.ahead
        if token.kind == "number":
            exact = self.limits.checked(number(operations.written_number(self.take().text)))
            return exact if self.numerals is None else numeral(token.text) or exact
        if token.kind == "name":
            return self.named(self.take().text)
        if token.kind in CLOSING:
            return self.bracketed()[0]
        if token.kind == "|":
            return call("abs", *self.bracketed())
        if token.kind == "function":
            return self.function()
        if token.kind == "frac":
            self.take()
            top, bottom = self.fraction_part(), self.fraction_part()
            return self.limits.checked(self.quotient(top, bottom))
        if token.kind == "mod":
            raise self.stray()
        place = "after" if token.kind == "end" else "before the last sign of"
        raise InputError(
            f"Something is missing {place} {self.text_through(token)}; put a number, a name "
            "or a bracket there."
        )

    def named(self, name: str) -> Expression:
        if self.numerals and name in self.numerals:
            return self.numerals[name]
        if name in self.values:
            return self.limits.checked(number(self.values[name]))
        if name not in CIRCLE_CONSTANT or name in self.states:
            return symbol(name)
        if self.text.startswith(r"\Pi", self.behind.start):
            raise InputError(r"A capital \Pi is not the constant; write \pi, or another letter.")
        return PI

    def function(self) -> Expression:
        start, name, exponent = self.position, self.take().text, None
        if self.ahead.kind == "^":
            self.take()
            with self.inside("^"):
                exponent = self.signed(self.atom)
            if exponent.rational is None or exponent.rational < 1:
                raise InputError(
                    f"{self.quoted_since(start)} is ambiguous; write the power after the "
                    "argument, and of the inverse functions use only atan."
                )
        opening, argument = self.ahead.kind, self.position
        arguments = self.bracketed(True) if opening in CLOSING else [self.bare_argument(start)]
        if name == "sqrt":
            self.refuse_open_root(start, opening, self.starts_atom)
        elif opening not in ("(", "[") and name not in ("abs", "min", "max", "pow"):
            self.refuse_open_argument(start, argument, self.starts_atom)
        result = operations.applied(name, arguments)
        return result if exponent is None else self.limits.power(result, exponent)

    def bare_argument(self, start: int) -> Expression:
        """The argument of sin 2 pi x runs to its first state. That of a root is one atom."""
        is_root = self.tokens[start].text == "sqrt"
        with self.inside(self.open[-1] if self.open else "("):
            argument = self.atom() if is_root else self.power()
            while self.ahead.kind == "name" and not is_root and not self.has_state_since(start):
                argument = self.limits.checked(argument * self.power())
        if self.ahead.kind == "/" or (self.starts_atom and self.ahead.kind != "function"):
            self.take()
            raise self.open_ended("argument", start, "put it in brackets, as in sin(x)")
        return argument

    def fraction_part(self) -> Expression:
        if self.ahead.kind != "{":
            raise InputError(r"A \frac lacks its braces; write both parts as in \frac{1}{2}.")
        return self.bracketed()[0]

    def bracketed(self, takes_list: bool = False) -> list[Expression]:
        start, opening = self.position, self.take().kind
        closing = CLOSING.get(opening, opening)
        with self.inside(opening):
            items = [self.cases()]
            while takes_list and self.ahead.kind == ",":
                if len(items) > 1 and self.is_decimal_comma:
                    raise self.stray()
                self.take()
                items.append(self.cases())
        if self.ahead.kind in (",", "mod", "%", *COMPARISONS, *KEYWORDS):
            raise self.stray()
        if self.ahead.kind != closing:
            raise InputError(
                f"The bracket that starts {self.quoted_since(start)} is not closed; "
                f"add {quoted(closing)}."
            )
        self.take()
        return items

    @property
    def is_decimal_comma(self) -> bool:
        around = self.text[max(self.ahead.start - 1, 0) : self.ahead.end + 1]
        return len(around) == 3 and around[::2].isdigit()

    def stray(self) -> InputError:
        shown = self.text_through(self.ahead)
        if self.ahead.kind in COMPARISONS:
            return stray_condition(self.text)
        if self.ahead.kind in KEYWORDS:
            return self.broken_cases()
        if self.ahead.kind in ("mod", "%"):
            return InputError(
                f"Cannot read the end of {shown}; write mod once, after a whole component, as in "
                "x + a mod 1."
            )
        if self.ahead.kind == ",":
            advice = (
                "write decimals with a point, as in 0.5, and no other separator"
                if self.is_decimal_comma
                else "give several states as in (x, y) -> (y, a x), and fix parameters with --set"
            )
            return InputError(f"Cannot read the comma at the end of {shown}; {advice}.")
        return InputError(
            f"The bracket at the end of {shown} was never opened; remove it or add its partner."
        )
