"""What the readers of polynomials and of numbers share."""

from exactcycles.errors import quoted


class MalformedError(Exception):
    """What is wrong with a document, as a clause."""


def found(value: object) -> str:
    """A value of a document, as a message names it."""
    if isinstance(value, tuple | dict):
        return "a list" if isinstance(value, tuple) else "an object"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return quoted(value)


def printable(text: str) -> str:
    """Text is shown on a terminal and in comments, so each control code becomes a space."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
