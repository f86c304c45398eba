"""From a stream of text to numbers, names and signs."""

import re
import unicodedata
from collections.abc import Iterable

from exactcycles.errors import InputError, quoted
from exactcycles.formats.polynomials.exports import GP_NESTED_POL

# No token that could still grow is accepted this close to the end of the text in hand.
_LOOKAHEAD = 1000
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_CONTINUED = r"\\\r?\n[ \t>]*"
# What only lays out LaTeX. Its line break is told from a comment of gp by the sum that goes on.
_LAYOUT = (
    r"[$&]|\\(?:left|right|[bB]igg?[lr]?|q?quad)(?![a-zA-Z])|\\[,;!]|(?<=[^\r\n])\\\\(?=\s*[-+&])"
)

_TOKEN = re.compile(
    rf"(?P<blank>\s+|{_LAYOUT}"
    rf"|(?:\\\\|#|(?<![^\r\n])//)[^\r\n]*|\(\*(?s:.*?)(?:\*\)|\Z)|{_CONTINUED})"
    rf"|(?P<nested_pol>{re.escape(GP_NESTED_POL)})"
    r"|(?P<fraction>\\[dt]?frac(?![a-zA-Z]))"
    r"|(?P<sign>\*\*|==|\\(?:cdot|times)(?![a-zA-Z])|[-+*/^()\[\]{},;:=−·×])"
    r"|0x(?P<hex>[0-9a-f]+)"
    r"|(?P<decimal>(?:[0-9]++\.[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[0-9]++[eE][+-]?[0-9]+)"
    rf"|(?P<integer>[0-9]+(?:{_CONTINUED}[0-9]+)*)"
    rf"|(?P<raised>[{_RAISED}]+)"
    r"|ZZ\('(?P<string>[0-9]+)(?:'\)|'?\Z)"
    r"|Symbol\('(?P<symbol>[\w\\]{1,40})'\)"
    r"|\\\[(?P<greek>[A-Z][a-z]{1,9})\]"
    r"|(?P<domain>domain *= *'\w+')"
    r"|\\mathit\{(?P<italic>(?:[A-Za-z0-9]|\\_){1,40})\}"
    r"|\\?(?P<indexed>[A-Za-z]{1,9}_\{\\?[A-Za-z0-9]{1,9}\})"
    rf"|['\\]?(?P<name>[^\W\d_{_RAISED}][^\W{_RAISED}]{{0,40}})"
)
_SIGNS = {"**": "^", "==": "=", "−": "-", ":": ";"} | dict.fromkeys(
    ["·", "×", r"\cdot", r"\times"], "*"
)

# What may stand before the polynomial: "P :=", "%1 =", "Out[1]=", or the start of our scripts.
_ASSIGNMENT = re.compile(
    r"Ring\b.*\s+(?:\[.*\s+)?P :?= Ring(?: !)?"
    r"|(?:%[0-9]+|[^\W\d]\w*(?:\([\w, ]*\)|\[[\w, ]*\])?)(?://\w+)? *:?=(?!=|\s*0\s*;?\s*\Z)"
)


class TokenStream:
    """A cursor: `kind` and `text` describe the current token, and `advance` moves on."""

    def __init__(self, pieces: Iterable[str], name: str) -> None:
        self._pieces = iter(pieces)
        self._name = name
        self._buffer = ""
        self._start = self._end = self._earlier_lines = 0
        self.characters_read = 0
        self.kind = self.text = ""
        self._read_more()
        self.advance(first=True)

    def advance(self, *, first: bool = False) -> str:
        """Move to the next token, and return the text of the one that is left behind."""
        left = self.text
        while match := self._match():
            if match.lastgroup != "blank":
                break
            self._end = match.end()
        self._start = self._end
        if first and (assignment := _ASSIGNMENT.match(self._buffer, self._start)):
            self._end = assignment.end()
            return self.advance()
        if match is not None:
            self._end = match.end()
            self.kind, self.text = _classified(match)
        elif self._start == len(self._buffer):
            self.kind, self.text = "end", ""
        else:
            raise self.refusal("use only numbers, variables, brackets, +, -, *, / and ^")
        return left

    def take(self, kind: str) -> bool:
        """Move on if the current token is of this kind, and say whether it was."""
        if self.kind != kind:
            return False
        self.advance()
        return True

    def refusal(self, advice: str) -> InputError:
        """The error for the current token, with its line."""
        nearby = self._buffer[self._start : self._start + 20].rstrip()
        line = self._earlier_lines + self._buffer.count("\n", 0, self._start) + 1
        where = f"{quoted(nearby)} on line {line}" if nearby else "the end"
        return InputError(f"Cannot read {where} of {self._name} as a polynomial; {advice}.")

    def _match(self) -> re.Match[str] | None:
        while True:
            match = _TOKEN.match(self._buffer, self._end)
            reach = match.end() if match else self._end
            if reach + _LOOKAHEAD < len(self._buffer) or not self._read_more():
                return match

    def _read_more(self) -> bool:
        # Doubling the text in hand keeps the time linear, however long one token is.
        wanted, fresh, count = len(self._buffer) - self._end + _LOOKAHEAD, [], 0
        while count < wanted and (piece := next(self._pieces, None)) is not None:
            fresh.append(piece)
            count += len(piece)
        if count:
            self._earlier_lines += self._buffer.count("\n", 0, self._end)
            self._buffer = "".join([self._buffer[self._end :], *fresh])
            self._start = self._end = 0
            self.characters_read += count
        return count > 0


def _classified(match: re.Match[str]) -> tuple[str, str]:
    kind = str(match.lastgroup)
    text = match[kind]
    if kind == "sign":
        return _SIGNS.get(text, text), text
    if kind in ("integer", "string"):
        return "integer", re.sub(_CONTINUED, "", text) if "\\" in text else text
    if kind == "raised":
        return kind, unicodedata.normalize("NFKC", text)
    if kind == "symbol":
        return "name", re.sub(r"\\u(0[0-9a-f]{3})", lambda code: chr(int(code[1], 16)), text)
    if kind in ("italic", "indexed"):
        return "name", re.sub(r"[\\{}]", "", text)
    if kind == "greek":
        return "name", text.lower()
    return kind, text
