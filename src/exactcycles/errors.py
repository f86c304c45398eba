"""The two ways in which a call can end without a result."""


class ExactCyclesError(Exception):
    """Base class of every error that exactcycles raises on purpose."""


class InputError(ExactCyclesError, ValueError):
    """The input was refused. The message is one sentence with the cause and the way out."""


class ComputationError(ExactCyclesError, RuntimeError):
    """A computation or a check failed, so there is no result to trust."""


class ProofError(ComputationError):
    """One attempt at a proof failed; more precision or a finer search may still succeed."""


def quoted(text: object, limit: int = 60) -> str:
    """A user's text as it may appear in a message: short, on one line, with no control codes.

    >>> quoted("a\\nb")
    "'a\\\\nb'"
    """
    if isinstance(text, int) and text.bit_length() > 3 * limit:
        return "a number of more than 50 digits"
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[: limit - 3] + "...")
