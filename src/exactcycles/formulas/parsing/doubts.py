"""Text that parses, but was probably meant as another map. It is refused, never guessed at."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.characters import GAP
from exactcycles.formulas.names import spelled_out
from exactcycles.formulas.parsing.calls import refuse_unknown_calls
from exactcycles.formulas.parsing.cursor import CLOSING
from exactcycles.formulas.parsing.tokens import KEYWORD, Token, has_cases

_ENDS_OPERAND = ("number", "name", "|", *CLOSING.values())
_SHORT_WORDS = r"(?<=[\w)\]}] )(?:a[nst]|by|i[fnst]|o[fnr]|to|lg|tg|[sct]h)(?= +[^-+*/^)\]}])"
_CONSTANT_WORDS = r"(?<![A-Za-z])(?:PI|nan|NaN|oo)(?![A-Za-z])"
_LETTER_LABEL = r"^\([a-h]\)(?= +[^\W\d])|(?<=[\w)\]}] ) *[(\[](?:[a-i]|i[iv]+)[)\]]$"
_EQUATION_NUMBER = r"\((?:[1-9][0-9]{0,2}(?:\.[0-9]{1,3})?)\)"
_SPACED_NUMBER = r"[(\[] *(?:[A-Z]\.?)?[1-9][0-9]{0,2}(?:[-.][0-9]{1,3})?[a-d]? *[)\]]"


def refuse_doubtful_characters(typed: str) -> None:
    """Refuse what would be lost in making the characters plain."""
    # Read as products, the British 0·5 and the repeating 0.(3) would silently be 0.
    if match := re.search(r"(?<![\w^.])[0-9]+(?:·[0-9]+|\.[0-9]*\([0-9]+\))", typed):
        raise InputError(
            f"The number {quoted(match[0])} is ambiguous; write a decimal such as 0.5, a "
            "fraction such as 1/3, or * for a product."
        )
    if match := re.search(
        "\t(?:heta|au|imes|anh?|frac)|\r(?:ho|ight)|\frac|\var|\alpha|\beta", typed
    ):
        raise InputError(
            f"In {quoted(match[0])} a backslash has become a control character; in Python, write "
            "TeX in a raw string, as in r'\\theta'."
        )


def refuse_equation_number(text: str, tokens: Sequence[Token]) -> None:
    """Refuse a first or last factor such as (3), which a pasted equation may have had beside it."""
    start, end = tokens[0].start, tokens[-1].start
    last = re.compile(rf"(?:{_EQUATION_NUMBER}|(?<=\s){_SPACED_NUMBER})\s*$").search(
        text, start, end
    )
    before = [token for token in tokens if last and token.end <= last.start()]
    first = re.compile(rf"{_EQUATION_NUMBER}(?= +[^\W\d])").match(text) if start == 0 else None
    if found := last if before and before[-1].kind in _ENDS_OPERAND else first:
        raise _equation_number(found[0].strip())


def refuse_doubtful_reading(
    text: str, tokens: Sequence[Token], states: Collection[str], free: Collection[str]
) -> None:
    """Refuse tokens that read as a product of `free` parameters where something else was meant."""
    if has_cases(text):
        text = re.sub(KEYWORD, lambda word: "+" * len(word[0]), text)
    names = {token.text for token in tokens if token.kind == "name"}
    for token in tokens:
        match = re.search("([eE])[+-]", token.text) if token.kind == "number" else None
        if match and match[1] in names:
            raise InputError(
                f"Beside a parameter named {match[1]}, {quoted(token.text)} is ambiguous; write "
                f"* before the {match[1]} for a product, or write the number as a decimal."
            )
    if match := re.search(r"\^ *1/[0-9]+", text):
        raise InputError(
            f"It is ambiguous where the exponent in {quoted(match[0])} ends; put it in brackets, "
            "as in x^(1/2)."
        )
    _refuse_list_entry(text, tokens)
    _refuse_lost_subscript(text, tokens, states, free)
    _refuse_words(text, tokens, free)
    refuse_unknown_calls(text, tokens, states, free)
    # Beside its one parameter, a stray letter is harmless. With more, it would pass unseen.
    if len(free) > 1:
        _refuse_line_break(text, tokens)
        _refuse_stray_letters(text, free)
        if match := re.search(r"(?<![A-Za-z])e\^-?[0-9.]+[A-Za-z(]", text) if "e" in free else None:
            raise InputError(
                f"It is ambiguous where the exponent in {quoted(match[0])} ends; write exp(...)."
            )


def refuse_two_spellings(names: Collection[str]) -> None:
    """Refuse a formula that has both μ and mu."""
    for name in sorted(names):
        if (word := spelled_out(name)) != name and word in names:
            raise InputError(f"The formula has both {name} and {word}; spell a name in one way.")


def _refuse_list_entry(text: str, tokens: Sequence[Token]) -> None:
    """Refuse p[1], which would be p times 1."""
    for first, second, third, last in zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False):
        is_index = third.text.isdigit() and CLOSING.get(second.kind) == last.kind != "}"
        if first.kind == "name" and first.end == second.start and is_index:
            raise InputError(
                f"{quoted(text[first.start : last.end])} looks like an entry of a list; write a "
                "name such as p_1 or y for it, or put * before the bracket for a product."
            )


def _refuse_stray_letters(text: str, free: Collection[str]) -> None:
    """Refuse a short word, a label such as (a), or a lost exponent, in place of parameters."""
    for match in re.finditer(f"{_SHORT_WORDS}|{_CONSTANT_WORDS}", text):
        if set(match[0]) < set(free):
            raise _word_of_parameters(match[0])
    for match in re.finditer(_LETTER_LABEL, text):
        letter = (label := match[0].strip())[1]
        if letter in free and text.count(letter) == label.count(letter):
            raise _equation_number(label)
    if "e" in free and (lost := re.search(r"(?<![A-Za-z]{2})e ?[a-z]\(", text)):
        raise InputError(
            f"{quoted(lost[0] + '...)')} looks like a power of e that has lost its exponent; "
            "write exp(...), or * after the e for a product."
        )


def _equation_number(label: str) -> InputError:
    return InputError(
        f"{quoted(label)} looks like an equation number; leave it out, or write * beside it if it "
        "is a factor."
    )


def _word_of_parameters(word: str) -> InputError:
    return InputError(
        f"The word {quoted(word)} would be a product of several free parameters; name a parameter "
        "by one letter or a Greek name, or write * between the letters."
    )


def _refuse_lost_subscript(
    text: str, tokens: Sequence[Token], states: Collection[str], free: Collection[str]
) -> None:
    """Copying from a page turns x_n into xn, or x n."""
    for state in states:
        after = [(a, b) for a, b in pairwise(tokens) if a.kind == "name" and a.text == state]
        for index in ("n", "k", "t"):
            flat = [(a, b) for a, b in after if b.text == index and index in free]
            touches = any(a.end == b.start for a, b in flat)
            if (len(flat) == len(after) > 1) or (touches and len(free) > 1):
                shown = text[flat[0][0].start : flat[0][1].end]
                raise InputError(
                    f"{quoted(shown)} looks like {state}_{index} without its subscript; write "
                    f"{state} or {state}_{index} for the state, or {index}*{state} for a product."
                )


def _refuse_words(text: str, tokens: Sequence[Token], free: Collection[str]) -> None:
    for word in re.finditer("[A-Za-z]{3,}", text):
        inside = {t.text for t in tokens if word.start() <= t.start < word.end()} & {*free, "pi"}
        if len(inside) > 2 or (len(inside - {"pi"}) == 2 and word[0] == text):
            raise _word_of_parameters(word[0])


def _refuse_line_break(text: str, tokens: Sequence[Token]) -> None:
    for before, after in pairwise(tokens):
        is_product = before.kind in _ENDS_OPERAND and after.kind in ("name", "function", "frac")
        between = text[before.end : after.start]
        if GAP in between and (is_product or (before.kind in _ENDS_OPERAND and after.kind == "(")):
            raise InputError(
                f"{quoted(text[after.start :])} stands apart, and would multiply what is before "
                "it; leave it out, or write * for a product."
            )
        if is_product and "\n" in between:
            raise InputError(
                "A new line would multiply the one before it; start each equation as in x' = ..., "
                "or write * for a product."
            )
