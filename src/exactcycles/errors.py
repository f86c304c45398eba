"""The two ways in which a call can end without a result, and the wording of messages."""

from collections.abc import Sequence


class ExactCyclesError(Exception):
    """Base class of every error that exactcycles raises on purpose."""


class InputError(ExactCyclesError, ValueError):
    """The input was refused. The message is one sentence with the cause and the way out."""


class ComputationError(ExactCyclesError, RuntimeError):
    """A computation or a check failed, so there is no result to trust."""


class ProofError(ComputationError):
    """One attempt at a proof failed; more precision or a finer search may still succeed."""


def quoted(text: object, limit: int = 60) -> str:
    r"""A user's text as it may appear in a message: short, on one line, with no control codes.

    >>> print(quoted("a\nb"), quoted(r"\mu"), quoted("x' = x"))
    'a\nb' '\mu' "x' = x"
    """
    if isinstance(text, int) and text.bit_length() > 3 * limit:
        return "a number of more than 50 digits"
    shown = str(text)
    shown = shown if len(shown) <= limit else shown[: limit - 3] + "..."
    mark = '"' if "'" in shown and '"' not in shown else "'"
    return mark + "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown) + mark


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """Words as a sentence lists them.

    >>> listed(["a"]), listed(["a", "b", "c"], "or")
    ('a', 'a, b or c')
    """
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if words[1:] else "".join(words)
