"""What an executor is, and the one that works in this process."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol

Task = tuple[Callable[..., Any], tuple[Any, ...]]


class Executor(Protocol):
    """Runs tasks. A handle stands for a result, and may be an argument of a later task."""

    cores: int
    """How many threads a task may use when it is the only one."""

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Any]]:
        """(index, handle) for each task, as it ends."""

    def fetch(self, handle: Any) -> Any:
        """The result that a handle stands for."""

    def close(self) -> None:
        """Stop all work at once."""


class InlineExecutor:
    """The `Executor` that works in this process, where a handle is the result itself."""

    cores = 1

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Any]]:
        for index, (function, arguments) in enumerate(tasks):
            yield index, function(*arguments)

    def fetch(self, handle: Any) -> Any:
        return handle

    def close(self) -> None:
        pass
