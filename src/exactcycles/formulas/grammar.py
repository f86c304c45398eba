"""From tokens to steps in postfix order, refusing what could be read in two ways.

sum     = product {("+" | "-") product}
product = factor {"*" factor | "/" factor | power}
factor  = {"+" | "-"} power
power   = atom ["^" {"+" | "-"} atom]
atom    = number | name | "(" sum ")" | "frac" "{" sum "}" "{" sum "}"
"""

from collections.abc import Callable, Collection

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.limits import MAX_NESTING
from exactcycles.formulas.tokens import Token

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_STARTS_ATOM = ("number", "name", "frac", *_CLOSING)


def steps_of(text: str, tokens: list[Token], state: str, fixed: Collection[str]) -> list[Token]:
    """Numbers, names and operations, each operation after its operands.

    >>> from exactcycles.formulas.tokens import tokens_of
    >>> [step.text for step in steps_of("-rx^2", tokens_of("-rx^2"), "x", ())]
    ['r', 'negate', 'x', '2', '^', '*']
    """
    return _Parser(text, tokens, state, fixed).formula()


class _Parser:
    def __init__(self, text: str, tokens: list[Token], state: str, fixed: Collection[str]) -> None:
        self.text, self.tokens, self.state, self.fixed = text, tokens, state, fixed
        self.position = 0
        self.depth = 0
        self.steps: list[Token] = []

    @property
    def ahead(self) -> Token:
        return self.tokens[self.position]

    @property
    def behind(self) -> Token:
        return self.tokens[self.position - 1]

    @property
    def touching(self) -> bool:
        return self.behind.end == self.ahead.start

    def take(self) -> Token:
        self.position += 1
        return self.behind

    def emit(self, operation: str) -> None:
        self.steps.append(Token(operation, operation, self.behind.start, self.behind.end))

    def names_since(self, start: int) -> set[str]:
        return {token.text for token in self.tokens[start : self.position] if token.kind == "name"}

    def quoted_since(self, start: int) -> str:
        return quoted(self.text[self.tokens[start].start : self.behind.end])

    def formula(self) -> list[Token]:
        self.sum()
        if self.ahead.kind != "end":
            raise InputError(
                f"The bracket at the end of {self.text_through(self.ahead)} was never opened; "
                "remove it or add its partner."
            )
        return self.steps

    def text_through(self, token: Token) -> str:
        return quoted(self.text[max(token.end - 30, 0) : token.end])

    def sum(self) -> None:
        self.product()
        while self.ahead.kind in ("+", "-"):
            sign = self.take().kind
            self.product()
            self.emit(sign)

    def product(self) -> None:
        start = self.position
        self.signed(self.power)
        self.adjoining_factors(start)
        while self.ahead.kind in ("*", "/"):
            sign = self.take().kind
            operand = self.position
            self.signed(self.power)
            if sign == "*":
                self.emit("*")
                self.adjoining_factors(operand)
            else:
                self.divide(operand)
                self.factors_after_divisor(start, operand)

    def adjoining_factors(self, previous: int) -> None:
        """Factors with no sign between them; the one before them starts at `previous`."""
        while self.ahead.kind in _STARTS_ATOM:
            self.refuse_adjoining_number(previous)
            self.refuse_open_exponent(previous)
            previous = self.position
            self.power()
            self.emit("*")

    def refuse_open_exponent(self, previous: int) -> None:
        """With n set, x^2n is a polynomial as x^2*n and as x^(2n); with n free, only as x^2*n."""
        is_open = self.behind.kind not in _CLOSING.values() and any(
            token.kind == "^" for token in self.tokens[previous : self.position]
        )
        if is_open and self.touching and self.ahead.text in self.fixed:
            self.take()
            raise InputError(
                f"It is ambiguous where the exponent in {self.quoted_since(previous)} ends; put it "
                "in brackets, or write * after it."
            )

    def refuse_adjoining_number(self, previous: int) -> None:
        """Pasting turns x² and a₁ into x2 and a1, and 2 1/2 may be five halves."""
        upcoming = [token.kind for token in self.tokens[self.position : self.position + 6]]
        is_mixed_number = upcoming == ["frac", "{", "number", "}", "{", "number"]
        if is_mixed_number and self.behind.kind == "number":
            raise InputError("A number before a fraction is ambiguous; write + or * between them.")
        if self.ahead.kind == "number":
            self.take()
            raise InputError(
                f"The last number in {self.quoted_since(previous)} is ambiguous; write ^ before "
                "it for a power, * for a product or _ for a subscript."
            )

    def factors_after_divisor(self, start: int, divisor: int) -> None:
        """Accept r/4 x (1 - x), where the space and the state leave one reading, but not x/2a."""
        after, touches = self.position, self.touching
        self.adjoining_factors(divisor)
        if self.position > after and (touches or self.state not in self.names_since(after)):
            raise InputError(
                f"It is ambiguous where the divisor in {self.quoted_since(start)} ends; put it in "
                "brackets, as in x/(2a), or write * after it, as in x/2*a."
            )

    def divide(self, divisor: int) -> None:
        self.refuse_state(divisor, "Division by")
        self.emit("/")

    def refuse_state(self, start: int, role: str) -> None:
        if self.state in self.names_since(start):
            raise InputError(
                f"{role} {self.quoted_since(start)} gives a map that is not a polynomial; keep "
                f"{self.state} out of divisors and exponents."
            )

    def signed(self, operand: Callable[[], None]) -> None:
        is_negative = False
        while self.ahead.kind in ("+", "-"):
            is_negative ^= self.take().kind == "-"
        operand()
        if is_negative:
            self.emit("negate")

    def power(self) -> None:
        self.atom()
        if self.ahead.kind != "^":
            return
        self.take()
        exponent = self.position
        self.signed(self.atom)
        self.refuse_state(exponent, "The exponent")
        self.emit("^")
        if self.ahead.kind == "^":
            raise InputError(
                "A tower of exponents is ambiguous; write (x^2)^3 or x^(2^3), with brackets."
            )

    def atom(self) -> None:
        token = self.ahead
        if token.kind in ("number", "name"):
            self.steps.append(self.take())
        elif token.kind in _CLOSING:
            self.bracketed()
        elif token.kind == "frac":
            self.take()
            self.fraction_part()
            divisor = self.position
            self.fraction_part()
            self.divide(divisor)
        else:
            place = "after" if token.kind == "end" else "before the last sign of"
            raise InputError(
                f"Something is missing {place} {self.text_through(token)}; put a number, a name "
                "or a bracket there."
            )

    def fraction_part(self) -> None:
        if self.ahead.kind != "{":
            raise InputError(r"A \frac lacks its braces; write both parts as in \frac{1}{2}.")
        self.bracketed()

    def bracketed(self) -> None:
        start = self.position
        closing = _CLOSING[self.take().kind]
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"Brackets are nested more than {MAX_NESTING} deep; use fewer.")
        self.sum()
        if self.ahead.kind != closing:
            raise InputError(
                f"The bracket that starts {self.quoted_since(start)} is not closed; "
                f"add {quoted(closing)}."
            )
        self.take()
        self.depth -= 1
