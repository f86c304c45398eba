"""From the tokens of a right side to those of each component and of its modulus."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from exactcycles.errors import InputError
from exactcycles.formulas.parsing.cursor import CLOSING
from exactcycles.formulas.parsing.tokens import COMPARISONS, KEYWORDS, Token


class Component(NamedTuple):
    """The tokens of one state's next value, and of what follows its `mod`."""

    value: list[Token]
    modulus: list[Token] | None


def components_of(tokens: Sequence[Token], is_list: bool) -> list[Component]:
    """The components, each list with its end token. A `mod` after a tuple is that of them all.

    Commas part components inside a bracket around the whole; with `is_list`, outside one too.
    """
    value, modulus = _split_modulus(list(tokens[:-1]))
    parts = _parts(value[1:-1]) if _is_bracketed(value) else []
    if len(parts) < 2 or (not is_list and _has_decimal_comma(value)):
        parts, modulus = (_parts(tokens[:-1]) if is_list else [list(tokens[:-1])]), None
    found = []
    for part in parts:
        value, own = _split_modulus(part)
        if own is not None and modulus is not None:
            raise InputError("A component has two moduli; write mod once for each.")
        chosen = modulus if own is None else own
        end = Token("end", "", *[part[-1].end if part else tokens[-1].end] * 2)
        found.append(Component([*value, end], None if chosen is None else [*chosen, end]))
    return found


def outer(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens that no bracket encloses, with their places. Opening brackets are among them."""
    depth = 0
    for place, token in enumerate(tokens):
        if depth == 0:
            yield place, token
        depth += (token.kind in CLOSING) - (token.kind in CLOSING.values())


def _is_bracketed(tokens: Sequence[Token]) -> bool:
    closes = bool(tokens) and CLOSING.get(tokens[0].kind) == tokens[-1].kind
    return closes and len(list(outer(tokens))) == 1


def within_bracket(tokens: Sequence[Token]) -> Sequence[Token]:
    """What the bracket holds that these start with."""
    end = next((place for place, _ in outer(tokens) if place), len(tokens))
    return tokens[1 : end - 1]


def opens_condition(tokens: Sequence[Token]) -> bool:
    """Whether these start with a bracket around a condition, as (x < 0) is and (x + 1) is not."""
    if not tokens or tokens[0].kind not in CLOSING:
        return False
    kinds = {token.kind for _, token in outer(_unwrapped(within_bracket(tokens)))}
    return "if" not in kinds and not kinds.isdisjoint((*COMPARISONS, *KEYWORDS))


def _unwrapped(tokens: Sequence[Token]) -> Sequence[Token]:
    """Without the brackets around them all. It takes one pass, since there may be very many."""
    steps = [(token.kind in CLOSING) - (token.kind in CLOSING.values()) for token in tokens]
    first = next((k for k, step in enumerate(steps) if step != 1), 0)
    last = next((k for k in reversed(range(len(steps))) if steps[k] != -1), 0)
    count = max(min([first, *list(accumulate(steps))[first : last + 1]]), 0)
    return tokens[count : len(tokens) - count]


def _has_decimal_comma(tokens: Sequence[Token]) -> bool:
    triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
    return any(
        (a.kind, b.kind, c.kind) == ("number", ",", "number") and a.end + 1 == c.start
        for a, b, c in triples
    )


def _parts(tokens: Sequence[Token]) -> list[list[Token]]:
    cuts = [k for k, t in outer(tokens) if t.kind == "," and not _starts_modulus(tokens[k + 1 :])]
    return [list(tokens[a + 1 : b]) for a, b in zip([-1, *cuts], [*cuts, len(tokens)], strict=True)]


def _starts_modulus(tokens: Sequence[Token]) -> bool:
    kinds = [token.kind for token in tokens[:3]]
    is_call = kinds[:1] == ["mod"] and _is_bracketed(tokens[1:]) and bool(_parts(tokens[2:-1])[1:])
    return (kinds[:1] == ["mod"] and not is_call) or (
        kinds[:2] == ["(", "mod"] and "(" not in kinds[2:]
    )


def _split_modulus(tokens: list[Token]) -> tuple[list[Token], list[Token] | None]:
    """Reads f mod m, f (mod m), mod(f, m), and Python's f % m where it means the same."""
    if tokens and tokens[0].kind == "mod" and _is_bracketed(tokens[1:]):
        value, *moduli = _parts(tokens[2:-1])
        if len(moduli) == 1:
            return value, moduli[0]
    level = list(outer(tokens))
    for place, token in level[1:]:
        value, rest = tokens[:place], tokens[place + 1 :]
        is_modulus = token.kind in ("%", "mod") or (
            token.kind == "(" and _starts_modulus(tokens[place:])
        )
        if is_modulus and any(t.kind == "if" for _, t in level):
            raise InputError(
                "It is ambiguous which cases the modulus applies to; put them all in brackets, as "
                "in (2x if x < 1/2 else 3x) mod 1."
            )
        if token.kind == "%":
            is_sum = any(t.kind in ("+", "-") for k, t in level if 0 < k < place)
            if is_sum or len(list(outer(rest))) > 1:
                raise InputError(
                    "It is ambiguous what % applies to; write mod after the component, as in "
                    "x + a mod 2pi."
                )
            return value, rest
        if token.kind == "(" and _is_bracketed(tokens[place:]) and rest[0].kind == "mod":
            token, rest = rest[0], rest[1:-1]
        if token.kind == "mod":
            if any(t.kind in ("+", "-") for k, t in outer(rest) if k):
                raise InputError(
                    "It is ambiguous where the modulus ends; write mod last, as in x + a mod 1."
                )
            return value[:-1] if value[-1].kind == "," else value, rest
    return tokens, None
