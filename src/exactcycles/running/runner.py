"""What a method sees of the machine: lists and trees of tasks, with progress and checkpoints."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from os import PathLike
from typing import Any, TypeVar

from exactcycles.arithmetic.rationals import whole_number
from exactcycles.running.checkpoints import Checkpoints
from exactcycles.running.executors import Executor, InlineExecutor, Task
from exactcycles.running.machine import release_memory, usable_cores
from exactcycles.running.pieces import Rows, compute_encoded, decode
from exactcycles.running.progress import Progress, silent

Result = TypeVar("Result")
Arguments = tuple[Any, ...]

# Below this, starting workers takes longer than they save.
_PARALLEL_SECONDS = 0.6
# Above this, one FLINT call can last seconds; in a worker it does not hold up Ctrl-C.
_INTERRUPTIBLE_SECONDS = 100


class Runner:
    def __init__(
        self,
        executor: Executor | None = None,
        progress: Progress = silent,
        checkpoints: Checkpoints | None = None,
    ) -> None:
        self._executor = executor or InlineExecutor()
        self._checkpoints = checkpoints
        self._encoded = checkpoints is not None or not isinstance(self._executor, InlineExecutor)
        self.progress = progress

    @property
    def cores(self) -> int:
        return self._executor.cores

    def map(
        self, stage: str, function: Callable[..., Result], arguments: Sequence[Arguments]
    ) -> list[Result]:
        """function(*a) for each a, in order."""
        results = {}
        self.progress(stage, 0)
        for index, handle in self._executor.run((function, a) for a in arguments):
            results[index] = self._executor.fetch(handle)
            self.progress(stage, len(results) / len(arguments))
        return [results[index] for index in range(len(arguments))]

    def pieces(
        self, stage: str, key: str, function: Callable[..., Rows], arguments: Sequence[Arguments]
    ) -> Iterator[Rows]:
        """Like `map`, with checkpoints. `key` must determine every result."""
        keys = [f"{key} {index}/{len(arguments)}" for index in range(len(arguments))]
        handles = {name: piece for name in keys if (piece := self._load(name))}
        missing = [index for index, name in enumerate(keys) if name not in handles]
        self.progress(stage, len(handles) / len(keys))
        names, wanted = [keys[i] for i in missing], (arguments[i] for i in missing)
        for name, handle in self._compute(names, function, wanted):
            handles[name] = handle
            self.progress(stage, len(handles) / len(keys))
        return (self._rows(handles.pop(name)) for name in keys)

    def tree(
        self,
        stage: str,
        key: str,
        leaf: Callable[..., Rows],
        leaves: list[Arguments],
        merge: Callable[[Rows, Rows], Rows],
        leaf_share: float = 0.8,
    ) -> Rows:
        """The leaves, a power of two of them, merged in pairs. The list is emptied, to free them.

        Node (i, width) stands for the leaves whose index is i modulo width. Each level runs as one
        batch, and a node's checkpoint replaces those of its two halves. `leaf_share` is the leaves'
        part of the time, so that progress is even.
        """
        handles: dict[str, Any] = {}
        missing: dict[int, list[int]] = {}
        count, waiting = len(leaves), dict(enumerate(leaves))
        levels = count.bit_length() - 1
        leaves.clear()

        def name(index: int, width: int) -> str:
            return f"{key} node {index}/{width} of {count}"

        def share(width: int) -> float:
            return (leaf_share if width == count else (1 - leaf_share) / levels) / width

        def plan(index: int, width: int) -> None:
            if piece := self._load(name(index, width)):
                handles[name(index, width)] = piece
                return
            missing.setdefault(width, []).append(index)
            if width < count:
                plan(index, 2 * width)
                plan(index + width, 2 * width)

        def halves(index: int, width: int) -> tuple[str, ...]:
            if width == count:
                return ()
            return name(index, 2 * width), name(index + width, 2 * width)

        plan(0, 1)
        left = sum(share(width) * len(indices) for width, indices in missing.items())
        self.progress(stage, max(1 - left, 0))
        for width in sorted(missing, reverse=True):
            below = {name(index, width): halves(index, width) for index in missing[width]}
            if width == count:
                batch = self._compute(list(below), leaf, map(waiting.pop, missing[width]))
            else:
                pairs = (tuple(map(handles.pop, pair)) for pair in below.values())
                batch = self._compute(list(below), merge, pairs)
            for node, handle in batch:
                handles[node] = handle
                for half in below[node]:
                    if self._checkpoints:
                        self._checkpoints.discard(half)
                left -= share(width)
                self.progress(stage, min(1 - left, 1))
        return self._rows(handles.pop(name(0, 1)))

    def _compute(
        self, keys: Sequence[str], function: Callable[..., Rows], arguments: Iterable[Arguments]
    ) -> Iterator[tuple[str, Any]]:
        threads = max(self.cores // max(len(keys), 1), 1)
        tasks: Iterable[Task] = (
            (compute_encoded, (function, threads, list(a))) if self._encoded else (function, a)
            for a in arguments
        )
        for index, handle in self._executor.run(tasks):
            if self._checkpoints:
                self._checkpoints.store(keys[index], self._executor.fetch(handle))
            yield keys[index], handle
        release_memory()

    def _load(self, key: str) -> bytes | None:
        return self._checkpoints.load(key) if self._checkpoints else None

    def _rows(self, handle: Any) -> Rows:
        piece = self._executor.fetch(handle)
        rows: Rows = decode(piece) if self._encoded else piece
        return rows


def job_count(jobs: int | None) -> int:
    """How many workers to use: more than there are cores would only cost memory."""
    cores = usable_cores()
    return cores if jobs is None else min(whole_number(jobs, "the number of jobs"), 4 * cores)


@contextmanager
def open_runner(
    *,
    seconds: float,
    jobs: int | None = None,
    progress: Progress | None = None,
    checkpoint: str | PathLike[str] | None = None,
    scheduler: object = None,
) -> Iterator[Runner]:
    """A runner for about `seconds` of work on one core. No worker outlives the block."""
    cores = job_count(jobs)
    checkpoints = None if checkpoint is None else Checkpoints(checkpoint)
    executor: Executor
    if scheduler is not None:
        from exactcycles.running.cluster import DaskExecutor

        executor = DaskExecutor(scheduler)
    elif seconds > (_PARALLEL_SECONDS if cores > 1 else _INTERRUPTIBLE_SECONDS):
        from exactcycles.running.processes import ProcessExecutor

        executor = ProcessExecutor(cores)
    else:
        executor = InlineExecutor()
    with closing(executor):
        yield Runner(executor, progress or silent, checkpoints)
