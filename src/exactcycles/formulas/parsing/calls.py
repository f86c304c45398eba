"""Letters before a bracket: a product, as in rx(1 - x), or a function that is not known."""

import re
from collections.abc import Collection, Sequence

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.names import CIRCLE_CONSTANT, spelled_out
from exactcycles.formulas.parsing.components import outer, within_bracket
from exactcycles.formulas.parsing.terms import stem_and_lag
from exactcycles.formulas.parsing.tokens import Token

_FUNCTION_WORDS = (
    *("gamma", "zeta", "Re", "Im", "re", "im", "lg", "tg", "sh", "ch", "th", "sn", "cn"),
    *("Ai", "Bi", "Ci", "Ei", "Li", "Si", "li"),
)
_NEARLY_ALWAYS_FUNCTIONS = ("f", "Gamma", "Theta")
_OFTEN_FUNCTIONS = "[ghA-Z]|phi|psi|sigma|zeta|[JYIKTUPLHW]_[0-9n]"


def refuse_unknown_calls(
    text: str, tokens: Sequence[Token], states: Collection[str], free: Collection[str]
) -> None:
    """Refuse `free` parameters before a bracket, where they look like the name of a function."""

    def is_state(token: Token) -> bool:
        return token.kind == "name" and stem_and_lag(token.text)[0] in states

    for place, opening in enumerate(tokens):
        if not place or opening.kind not in ("(", "[") or tokens[place - 1].end != opening.start:
            continue
        word, inner = _word_before(text, tokens, place), within_bracket(tokens[place:])
        letters = {token.text for token in word if token.kind == "name" and token.text in free}
        if not letters:
            continue
        name, has_state = text[word[0].start : opening.start], any(map(is_state, word))
        # A factor has its bracket for a reason: it is a sum, or the base of a power.
        is_factor = any(k and token.kind in ("+", "-") for k, token in outer(inner))
        is_factor |= len(inner) > 1 and tokens[place + len(inner) + 2].kind == "^"
        if word[-1].kind == "function":
            is_call = len(letters) > 1 and not has_state
        elif name in _FUNCTION_WORDS:
            is_call = word[0].text in free
        elif has_state:
            is_call = len(letters) > 1 and not (is_factor and is_state(word[-1]))
        elif len(word) > 1:
            is_short = len(name) == 2 or any(token.text in CIRCLE_CONSTANT for token in word)
            is_call = not (is_factor and is_short and "*" not in text)
        elif name in ("O", "o") and tokens[place - 2].kind == "+" and len(free) > 1:
            is_call = True
        else:
            is_spelled = name.isalpha() and len(name) > 1
            is_call = (is_spelled and not is_factor) or (
                any(map(is_state, inner)) and _is_usual(word[0].text, is_factor, len(free) > 1)
            )
        if is_call:
            raise InputError(
                f"{quoted(f'{name}(...)')} looks like a function that is not known; write it out, "
                "or put * before the bracket for a product."
            )


def _word_before(text: str, tokens: Sequence[Token], end: int) -> Sequence[Token]:
    """The token before `end`, with any others in the same run of Latin letters."""
    start = end - 1
    while start and re.fullmatch("[A-Za-z]+", text[tokens[start - 1].start : tokens[end].start]):
        start -= 1
    return tokens[start:end]


def _is_usual(letter: str, is_factor: bool, has_others: bool) -> bool:
    """Whether one letter, before a bracket with a state, is more likely a function."""
    name = spelled_out(letter)
    if name in _NEARLY_ALWAYS_FUNCTIONS:
        return has_others or not is_factor
    return has_others and not is_factor and bool(re.fullmatch(_OFTEN_FUNCTIONS, name))
