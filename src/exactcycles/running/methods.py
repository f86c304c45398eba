"""The one way to choose among methods, for polynomials and for numbers alike."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from exactcycles.running.estimate import Estimate, admit, estimated, no_cost
from exactcycles.running.machine import usable_memory

Run = TypeVar("Run")


@dataclass(frozen=True)
class Method(Generic[Run]):
    """A way to answer one question. Its maker gives None in its place where it does not apply."""

    name: str
    estimate_for: Callable[[int], Estimate]
    """The cost at each size, which is most often the period. It may overflow."""
    run: Run
    """What does the work, in the form that the caller of `choose` expects."""
    head_start: float = 0
    """Up to this many seconds it goes before quicker methods, because its result is worth more."""


def ranked(methods: Iterable[Method[Run] | None], size: int) -> list[Method[Run]]:
    """The methods that apply, best first: those that fit in memory, by head start and by time.

    >>> quick = Method("quick", lambda n: Estimate(n, 0), None)
    >>> sure = Method("sure", lambda n: Estimate(n * n, 0), None, head_start=60)
    >>> [ranked([quick, None, sure], n)[0].name for n in (7, 8)]
    ['sure', 'quick']
    """
    available = usable_memory()

    def rank(method: Method[Run]) -> tuple[bool, bool, float]:
        cost = estimated(method.estimate_for, size)
        return cost.memory > available, cost.seconds >= method.head_start, cost.seconds

    return sorted(filter(None, methods), key=rank)


def choose(
    methods: Iterable[Method[Run] | None],
    size: int,
    *,
    force: bool,
    noun: str = "period",
    later: Callable[[int], Estimate] = no_cost,
) -> tuple[Method[Run], Estimate]:
    """The best method and its cost; InputError, naming the largest size that fits, if none does.

    At least one must apply. To fall back from a method that gave up, choose again without it.
    The cost of `later` work counts in what is announced or refused.
    """
    given = list(methods)
    admit(
        lambda n: ranked(given, n)[0].estimate_for(n).then(later(n)), size, force=force, noun=noun
    )
    best = ranked(given, size)[0]
    return best, best.estimate_for(size)
