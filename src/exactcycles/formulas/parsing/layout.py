"""What surrounds the mathematics in pasted text: labels, ranges of the index, and separators."""

import re
from collections.abc import Iterator

from exactcycles.errors import InputError, quoted
from exactcycles.formulas.characters import GAP
from exactcycles.formulas.names import LETTER
from exactcycles.formulas.parsing.tokens import has_cases

_NUMBER = r"(?:[A-Z]\.?)?[0-9]+(?:[-.][0-9]+)*[a-z]?'?"
_LABEL = rf"(?:[Ee]q\.? *)?[(\[] *(?:{_NUMBER}|[ivx]{{2,4}}|i|\*+) *[)\]]"
_LINE_END = r"(?=[ \t.,;]*$)"

# In each, the first group is what is dropped and reported.
_NOT_OF_THE_MAP = (
    r"(\\(?:tag\*?|label|eqno) *(?:\{[^{}]*\}|\([^()]*\)))",
    rf"(?:[{GAP},;]|\.(?= ))[ \t]*({_LABEL}){_LINE_END}",
    rf"{GAP}[ \t]*(\([a-h]\)){_LINE_END}",
    rf" (-{{2,}} *{_LABEL}){_LINE_END}",
    # A domain, as in f: R -> R, x -> x^2.
    r"^(\w+ *: *((?:\\mathbb *)?\{?[RC]\}?(?:\^\{?[1-4]\}?)?) *-> *\2) *[,;]",
    rf"^ *({_LABEL})(?= *{GAP}| *$| +[^=\n]*(?:[=]|->))",
    # The range of the index: n = 0, 1, 2, ... or n >= 0.
    rf"(?:[{GAP},;]|\bfor\b)[ \t]*(?:for )? *(\(?[nkt] *"
    r"(?:= *[01] *,[0-9, ]*(?:\.\.\.|…|\\[lc]?dots)"
    rf"|≥ *[01]|(?:\\in|∈) *(?:\\mathbb *)?\{{?[NZ]\}}?(?:_0)?)\)?){_LINE_END}",
)

_OPENING, _CLOSING = "([{", ")]}"


def without_labels(text: str) -> tuple[str, list[str]]:
    r"""Plain text without equation numbers and ranges of the index, and what was left out.

    >>> without_labels(r"x^2 + c, (3) \label{a}")
    ('x^2 + c', ['\\label{a}', '(3)'])
    """
    dropped: list[str] = []

    def drop(match: re.Match[str]) -> str:
        # Inside brackets, a comma parts components or arguments.
        if _depths(match.string[: match.start()]) > 0 and not match[1].startswith("\\"):
            return match[0]
        dropped.append(match[1])
        return ""

    for pattern in _NOT_OF_THE_MAP:
        text = re.sub(pattern, drop, text, flags=re.MULTILINE)
    return text.strip(), dropped


def _depths(text: str) -> int:
    """How many round or square brackets are still open. Braces may hold a whole system."""
    return sum(map(text.count, "([")) - sum(map(text.count, ")]"))


def pieces(text: str, separator: str) -> Iterator[tuple[str, str]]:
    """The parts of `text` between separators outside brackets, each with the one before it."""
    depth, start, before = 0, 0, ""
    for match in re.finditer(rf"[()\[\]{{}}]|{separator}", text):
        if match[0] in _OPENING or match[0] in _CLOSING:
            depth += 1 if match[0] in _OPENING else -1
        elif depth == 0:
            yield before, text[start : match.start()]
            start, before = match.end(), match[0]
    yield before, text[start:]


def equations_in(text: str) -> list[str]:
    """The equations of a system. A new one starts wherever a separator precedes a heading.

    >>> equations_in("x' = min(x, y), y' = x,")
    ["x' = min(x, y)", "y' = x"]
    """
    if match := re.fullmatch(r"(?s)\{([^{}]*(?:\{[^{}]*\}[^{}]*)?=.*)", text):
        text = match[1] if match[1].count("{") == match[1].count("}") else match[1][:-1]
    # The colon of a lambda, and MATLAB's @, stand for the heading of a function.
    text = re.sub(r"^(?:\w+ *= *)?lambda +([^:=]+):", lambda m: _heading(m[1]), text)
    text = re.sub(r"^(?:\w+ *= *)?@ *\(([^()]*)\)", lambda m: _heading(m[1]), text)
    found = [""]
    for separator, piece in pieces(text, rf"[,;\n{GAP}]|(?<=\s)(?:and|where|with)(?=\s)"):
        starts = re.match(r"\s*[^\s=][^=]*?(?:=|->)", piece) and not re.match(r"\s*->", piece)
        if starts and re.search("=|->", found[-1]):
            found.append(piece)
        else:
            found[-1] += separator + piece
    found = [equation.strip().rstrip(".,; \t\n") for equation in found]
    for equation in found:
        _refuse_side_remark(equation)
    return found


def _heading(arguments: str) -> str:
    return f"f({arguments}) =" if "," in arguments else f"{arguments} ->"


def _refuse_side_remark(equation: str) -> None:
    if match := re.search(rf"[,;{GAP}]\s*({LETTER}|\\?[a-z]+) *= *([-+]?[0-9./]+)$", equation):
        raise value_in_formula(match[1], match[2])
    compares = re.search("<|(?<!-)>|[≤≥]", equation) and not has_cases(equation)
    if compares or re.search(r"∈|\\in(?![A-Za-z])", equation):
        raise stray_condition(equation)
    if has_cases(equation) and re.search(r"\bif\b(?:(?!else).)*[=≠]", equation, re.DOTALL):
        raise InputError("A condition cannot test for equality; compare with <, <=, > or >=.")


def stray_condition(text: str) -> InputError:
    """The refusal of a comparison that stands anywhere but between `if` and `else`."""
    return InputError(
        f"The formula {quoted(text)} holds a condition; give ranges with --between or --box, and "
        "write cases as in '2x if x < 1/2 else 2x - 1'."
    )


def value_in_formula(name: str, value: str) -> InputError:
    """The refusal of a formula that is followed by the value of a name."""
    return InputError(
        f"The formula is followed by {quoted(f'{name} = {value}')}; leave that out, and fix a "
        "parameter with --set."
    )
