"""What a method sees of the machine: lists and trees of tasks, with progress and checkpoints."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from os import PathLike
from typing import Any, TypeVar

from exactcycles.arithmetic.rationals import Whole, whole_number
from exactcycles.running.checkpoints import Checkpoints
from exactcycles.running.executors import Executor, InlineExecutor
from exactcycles.running.machine import release_memory, usable_cores
from exactcycles.running.pieces import Node, Rows, compute, compute_encoded, decode, encoded_parts
from exactcycles.running.progress import Progress, silent
from exactcycles.running.task_tree import Arguments, Place, TaskTree, halves

Result = TypeVar("Result")

# Below this, starting workers takes longer than they save.
_PARALLEL_SECONDS = 0.6
# Above this, one FLINT call can last seconds; in a worker it does not hold up Ctrl-C.
_INTERRUPTIBLE_SECONDS = 100
# With fewer nodes than this in a level, their copies in the workers would set the peak of memory.
_NODES_PER_WORKER = 8


class Runner:
    """Runs a method's tasks. It is `local` if the executor's workers share this machine's cores."""

    def __init__(
        self,
        executor: Executor | None = None,
        progress: Progress = silent,
        checkpoints: Checkpoints | None = None,
        local: bool = False,
    ) -> None:
        self._executor = executor or InlineExecutor()
        self._checkpoints = checkpoints
        self._inline, self._local = isinstance(self._executor, InlineExecutor), local
        self.progress = progress

    @property
    def cores(self) -> int:
        """How many threads a task may use when it is the only one."""
        return self._executor.cores

    def prepare(self, function: Callable[[], object]) -> None:
        """Start this machine's workers now, on a function whose result nobody waits for."""
        if prepare := getattr(self._executor, "prepare", None):
            prepare((function, ()))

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
        handles = {index: piece for index, name in enumerate(keys) if (piece := self._load(name))}
        missing = [index for index in range(len(keys)) if index not in handles]
        self.progress(stage, len(handles) / len(keys))
        names, wanted = [keys[i] for i in missing], (arguments[i] for i in missing)
        for index, handle in self._compute(names, function, wanted):
            handles[missing[index]] = handle
            self.progress(stage, len(handles) / len(keys))
        return (self._rows(handles.pop(index)) for index in range(len(keys)))

    def tree(self, stage: str, tree: TaskTree) -> Node:
        """The tree's root. A level is one batch, and a node's checkpoint replaces its halves'."""
        is_stored = self._checkpoints.holds if self._checkpoints else lambda key: False
        handles, direct, merged = tree.plan(self._load, is_stored)
        left = sum(tree.share(width, True) for _, width in direct)
        left += sum(tree.share(width, False) for _, width in merged)
        self.progress(stage, max(1 - left, 0))

        def run(places: list[Place], is_direct: bool, here: bool) -> None:
            nonlocal left
            arguments = (
                tree.arguments(*place) if is_direct else tuple(map(handles.pop, halves(place)))
                for place in places
            )
            function = tree.direct if is_direct else tree.merge
            batch = self._compute_here if here else self._compute
            for index, handle in batch(list(map(tree.name, places)), function, arguments):
                handles[places[index]] = handle
                if self._checkpoints and not is_direct:
                    for half in halves(places[index]):
                        self._checkpoints.discard(tree.name(half))
                left -= tree.share(places[index][1], is_direct)
                self.progress(stage, min(1 - left, 1))

        run(direct, True, here=False)
        for width in sorted({width for _, width in merged}, reverse=True):
            is_top = tree.threaded and self._local and width < _NODES_PER_WORKER * self.cores
            run([place for place in merged if place[1] == width], False, here=is_top)
        return self._rows(handles.pop((0, 1)), packed=True)

    def _compute(
        self, keys: Sequence[str], function: Callable[..., Node], arguments: Iterable[Arguments]
    ) -> Iterator[tuple[int, Any]]:
        if self._inline:
            yield from self._compute_here(keys, function, arguments)
            return
        threads = max(self.cores // max(len(keys), 1), 1)
        tasks = ((compute_encoded, (function, threads, list(a))) for a in arguments)
        for index, handle in self._executor.run(tasks):
            if self._checkpoints:
                self._checkpoints.store(keys[index], [self._executor.fetch(handle)])
            yield index, handle
        release_memory()

    def _compute_here(
        self, keys: Sequence[str], function: Callable[..., Node], arguments: Iterable[Arguments]
    ) -> Iterator[tuple[int, Node]]:
        """In this process, where pieces are neither copied nor converted."""
        for index, own in enumerate(map(list, arguments)):
            rows = compute(function, self.cores, own)
            del own
            if self._checkpoints:
                self._checkpoints.store(keys[index], list(encoded_parts(rows)))
            yield index, rows
        release_memory()

    def _load(self, key: str) -> bytes | None:
        return self._checkpoints.load(key) if self._checkpoints else None

    def _rows(self, handle: Any, packed: bool = False) -> Node:
        piece = self._executor.fetch(handle)
        return decode(piece, packed) if isinstance(piece, bytes) else piece


def job_count(jobs: Whole | None) -> int:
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
        yield Runner(executor, progress or silent, checkpoints, local=scheduler is None)


def require_resources(checkpoint: str | PathLike[str] | None, scheduler: object) -> None:
    """Refuse a folder or a scheduler that cannot be used, even if the job may never need it."""
    with open_runner(seconds=0, jobs=1, checkpoint=checkpoint, scheduler=scheduler):
        pass


@contextmanager
def spare_cores(jobs: int | None) -> Iterator[Callable[[Callable[[], Any]], Callable[[], Any]]]:
    """Lets calls run on the other cores while this process works. No worker outlives the block.

    It gives a function that starts a call and returns another, to be used once, for the result.
    That one waits, or makes the call here if no worker has begun it.

    >>> with spare_cores(jobs=1) as start:
    ...     start(lambda: 6 * 7)()
    42
    """
    if (cores := job_count(jobs)) == 1:
        yield lambda call: call
        return
    from exactcycles.running.processes import ProcessExecutor

    def start(call: Callable[[], Any]) -> Callable[[], Any]:
        future = executor.submit((call, ()))
        return lambda: call() if future.cancel() else future.result()

    with closing(ProcessExecutor(cores - 1)) as executor:
        yield start
