"""A place in a list of tokens, and the readings that are refused there as ambiguous."""

from collections.abc import Collection, Sequence

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.names import CIRCLE_CONSTANT
from exactcycles.formulas.parsing.terms import stem_and_lag
from exactcycles.formulas.parsing.tokens import Token

CLOSING = {"(": ")", "[": "]", "{": "}"}


class Cursor:
    """Walks through the tokens of one expression. Places are positions in that list."""

    def __init__(self, text: str, tokens: Sequence[Token], states: Collection[str]) -> None:
        self.text, self.tokens, self.states = text, tokens, states
        self.position = 0

    @property
    def ahead(self) -> Token:
        """The next token."""
        return self.tokens[self.position]

    @property
    def behind(self) -> Token:
        """The token that was taken last."""
        return self.tokens[self.position - 1]

    @property
    def touching(self) -> bool:
        """Whether no space stands at this place."""
        return self.behind.end == self.ahead.start

    def take(self) -> Token:
        """The next token, after which the cursor then stands."""
        self.position += 1
        return self.behind

    def accepts(self, kind: str) -> bool:
        """Whether the next token is of this kind; if so, it is taken."""
        return self.ahead.kind == kind and bool(self.take())

    def has_state_since(self, start: int) -> bool:
        """Whether a state stands between `start` and here."""
        passed = self.tokens[start : self.position]
        return any(t.kind == "name" and stem_and_lag(t.text)[0] in self.states for t in passed)

    def quoted_since(self, start: int) -> str:
        """The text from `start` to here, for a message."""
        return quoted(self.text[self.tokens[start].start : self.behind.end])

    def text_through(self, token: Token) -> str:
        """The text that ends in this token, for a message."""
        return quoted(self.text[max(token.end - 30, 0) : token.end])

    def open_ended(self, part: str, start: int, advice: str) -> InputError:
        """The refusal of a divisor, exponent or argument that could end at two places."""
        return InputError(
            f"It is ambiguous where the {part} in {self.quoted_since(start)} ends; {advice}."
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

    def refuse_open_exponent(self, previous: int, fixed: Collection[str]) -> None:
        """x^2a is a x^2. With n set, x^2n may well be x^(2n); and e^-rx is never x e^-r."""
        passed = self.tokens[previous : self.position]
        if self.behind.kind in CLOSING.values() or not any(t.kind == "^" for t in passed):
            return
        is_free = self.behind.kind == "name" and self.behind.text not in fixed
        runs_on = self.ahead.kind == "name" or passed[0].text in ("e", "E")
        if self.touching and (self.ahead.text in fixed or (is_free and runs_on)):
            self.take()
            raise self.open_ended("exponent", previous, "put it in brackets, or write * after it")

    def refuse_open_root(self, start: int, opening: str, has_factor: bool) -> None:
        r"""Sqrt[3] x is a product, but \sqrt[3] x a cube root; and √x² may be the root of x²."""
        first = self.text[self.tokens[start].start]
        if opening == "[" and has_factor and (first != "S" or self.ahead.kind == "{"):
            raise InputError(r"Of roots, only \sqrt{x} is read; write a power, as in x^(1/3).")
        if opening not in CLOSING and first != "\\" and self.ahead.kind == "^":
            self.take()
            raise self.open_ended("argument", start, "put it in brackets, as in sqrt(x)")

    def refuse_open_argument(self, start: int, argument: int, has_factor: bool) -> None:
        r"""TeX prints no braces: \sin{2\pi} x shows sin 2πx, and \sin{x}^2 shows sin x².

        The function stands at `start`, and its argument, bare or in braces, from `argument` on.
        """
        inner = self.tokens[argument : self.position]
        inner = inner[1:-1] if inner[0].kind == "{" else inner
        if inner[0].kind in ("(", "[", "|"):
            return
        runs_on = self.ahead.kind == "^"
        if not self.has_state_since(argument):
            runs_on |= self.ahead.kind == "/" or (has_factor and self.ahead.kind != "function")
            if self.ahead.kind == "*":
                # A spaced sign parts ln 2 · x and cos θ · x, but hardly sin 2π · x.
                is_name = len(inner) == 1 and inner[0].kind == "name"
                is_closed = is_name or self.tokens[start].text in ("log", "exp")
                is_tight = self.touching and not self.text[self.ahead.end :][:1].isspace()
                runs_on = is_tight or not is_closed or inner[0].text in CIRCLE_CONSTANT
        if runs_on:
            self.take()
            raise self.open_ended("argument", start, "put it in brackets, as in sin(x)")

    def refuse_open_divisor(self, start: int, divisor: int, after: int) -> None:
        """Accept r/4 x (1 - x), where the space and the state leave one reading, but not x/2a.

        The quotient began at `start`, and factors with no sign stand from `after` to here.
        """
        last, following = self.tokens[after - 1], self.tokens[after]
        is_closed = self.tokens[divisor].kind in CLOSING
        holds_state = any(t.text in self.states for t in self.tokens[divisor:after])
        if is_closed and following.kind == "function":
            return
        if (
            last.end == following.start
            or not self.has_state_since(after)
            or (holds_state and (not is_closed or following.kind in CLOSING))
            or following.text in CIRCLE_CONSTANT
        ):
            raise self.open_ended(
                "divisor",
                start,
                "put it in brackets, as in x/(2a), or write * after it, as in x/2*a",
            )
