"""Sums, products and powers as PARI/GP, SymPy, Mathematica, Maple and LaTeX write them."""

from flint import fmpq, fmpz

from exactcycles.arithmetic.rationals import exact_number, to_fmpq
from exactcycles.formats.reading.plain.arithmetic import MeteredArithmetic, Terms
from exactcycles.formats.reading.plain.tokens import TokenStream

MAX_BRACKETS = 100
_EXPONENT_DIGITS = 9
_CLOSING = {"(": ")", "{": "}"}


class PlainParser:
    """Recursive descent, which multiplies out as it goes."""

    def __init__(self, tokens: TokenStream, arithmetic: MeteredArithmetic) -> None:
        self._tokens = tokens
        self._arithmetic = arithmetic
        self._depth, self._constant = 0, arithmetic.constant
        self.names: list[str] = []
        """The variables in order of appearance, which is their order in the terms."""

    def whole_file(self) -> Terms:
        """The one expression or equation that the file holds."""
        tokens = self._tokens
        terms = self._sum()
        if tokens.take("="):
            self._arithmetic.add_to(terms, _negated(self._sum()))
        tokens.take(";")
        if tokens.kind != "end":
            raise tokens.refusal("the file must hold one expression and nothing else")
        return terms

    def _sum(self) -> Terms:
        self._depth += 1
        if self._depth > MAX_BRACKETS:
            raise self._tokens.refusal(f"brackets nest over {MAX_BRACKETS} deep, so expand it")
        total = self._product()
        while self._tokens.kind in ("+", "-"):
            self._arithmetic.add_to(total, self._product())
        self._depth -= 1
        return total

    def _product(self) -> Terms:
        tokens = self._tokens
        result = self._power()
        while True:
            if tokens.take("/"):
                factor = self._reciprocal(self._power())
            elif tokens.take("*") or tokens.kind in ("name", "fraction", *_CLOSING):
                factor = self._power()
            else:
                return result
            result = self._arithmetic.product(result, factor)

    def _reciprocal(self, divisor: Terms) -> Terms:
        if list(divisor) != [self._constant]:
            raise self._tokens.refusal("divide only by numbers other than 0")
        return {self._constant: 1 / divisor[self._constant]}

    def _bracketed(self, opening: str) -> Terms:
        self._expect(opening)
        inner = self._sum()
        self._expect(_CLOSING[opening])
        return inner

    def _power(self) -> Terms:
        tokens = self._tokens
        negative = False
        while tokens.kind in ("+", "-"):
            negative ^= tokens.kind == "-"
            tokens.advance()
        result = self._atom()
        if tokens.kind == "raised" or tokens.take("^"):
            result = self._arithmetic.power(result, self._exponent())
        return _negated(result) if negative else result

    def _exponent(self) -> int:
        tokens = self._tokens
        closing = _CLOSING.get(tokens.kind)
        if closing:
            tokens.advance()
        if tokens.kind not in ("integer", "raised") or len(tokens.text) > _EXPONENT_DIGITS:
            raise tokens.refusal(
                f"an exponent must be a whole number of up to {_EXPONENT_DIGITS} digits, unsigned"
            )
        exponent = int(tokens.advance())
        if closing:
            self._expect(closing)
        return exponent

    def _atom(self) -> Terms:
        tokens = self._tokens
        kind = tokens.kind
        if kind in ("integer", "hex", "decimal"):
            value = _number(kind, tokens.advance())
            return {self._constant: value} if value else {}
        if kind in _CLOSING:
            return self._bracketed(kind)
        if tokens.take("fraction"):
            top = self._bracketed("{")
            return self._arithmetic.product(top, self._reciprocal(self._bracketed("{")))
        if tokens.take("nested_pol"):
            return self._nested_pol()
        if kind != "name":
            raise tokens.refusal("a number, a variable or a bracket must come here")
        if tokens.text == "Pol":
            return self._pari_pol()
        if tokens.text == "Poly":
            return self._sympy_poly()
        return self._variable(tokens.advance())

    def _variable(self, name: str) -> Terms:
        if name not in self.names:
            if len(self.names) == len(self._constant):
                raise self._tokens.refusal(f"it has more than {len(self.names)} variables")
            self.names.append(name)
        index = self.names.index(name)
        return {tuple(int(k == index) for k in range(len(self._constant))): fmpq(1)}

    def _pari_pol(self) -> Terms:
        """Pol([leading coefficient, ..., constant], variable)"""
        self._tokens.advance()
        self._expect("(")
        entries = self._list()
        variable = self._sum() if self._tokens.take(",") else self._variable("x")
        self._expect(")")
        return self._with_coefficients(entries, variable)

    def _nested_pol(self) -> Terms:
        """The arguments (variable, [leading coefficient, ..., constant]) in our export for gp."""
        self._expect("(")
        variable = self._sum()
        self._expect(",")
        entries = self._list()
        self._expect(")")
        return self._with_coefficients(entries, variable)

    def _with_coefficients(self, entries: list[Terms], variable: Terms) -> Terms:
        arithmetic = self._arithmetic
        total: Terms = {}
        for exponent in range(len(entries)):
            monomial = arithmetic.power(variable, exponent)
            arithmetic.add_to(total, arithmetic.product(monomial, entries.pop()))
        return total

    def _list(self) -> list[Terms]:
        self._expect("[")
        entries = [self._sum()]
        while self._tokens.take(","):
            entries.append(self._sum())
        self._expect("]")
        return entries

    def _sympy_poly(self) -> Terms:
        """Poly(expression, variables, domain='ZZ')"""
        tokens = self._tokens
        tokens.advance()
        self._expect("(")
        inner = self._sum()
        while tokens.take(",") and (tokens.take("name") or tokens.take("domain")):
            pass
        self._expect(")")
        return inner

    def _expect(self, sign: str) -> None:
        if not self._tokens.take(sign):
            raise self._tokens.refusal(f"a '{sign}' is missing")


def _negated(terms: Terms) -> Terms:
    return {powers: -value for powers, value in terms.items()}


def _number(kind: str, text: str) -> fmpq:
    if kind == "decimal":
        return to_fmpq(exact_number(text, "a coefficient"))
    return fmpq(fmpz(int(text, 16) if kind == "hex" else text))
