"""Time and peak memory of a whole process with its workers, and the unit of time U."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass

import psutil
from flint import fmpz

SAMPLE_SECONDS = 0.1


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The largest sum of resident memory that was sampled."""
    finished: bool


def measure(
    command: list[str], limit: float | None = None, cwd: str | None = None, env: dict | None = None
) -> Run:
    """Run `command`, for at most `limit` seconds. A command that fails ends the benchmark."""
    began = time.perf_counter()
    process = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, cwd=cwd, env=env
    )
    watched, peak = psutil.Process(process.pid), 0
    # A wait with a timeout polls, which would round a short job's time by up to 50 ms.
    with ThreadPoolExecutor(1) as waiter:
        ended = waiter.submit(lambda: (process.wait(), time.perf_counter() - began))
        while not wait([ended], SAMPLE_SECONDS).done:
            if limit is not None and time.perf_counter() - began >= limit:
                process.kill()
                return Run(time.perf_counter() - began, peak / 1e6, False)
            with suppress(psutil.Error):
                family = [watched, *watched.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
    status, seconds = ended.result()
    if status:
        sys.exit(f"{' '.join(command)} ended with status {status}")
    return Run(seconds, peak / 1e6, True)


def unit(period: int) -> float:
    """U(period): one product of two integers of 2^(2*period - 1) bits.

    It is the median of five, or from period 15, where one takes seconds, a single product.
    """
    left, right = (fmpz(int.from_bytes(os.urandom(2 ** (2 * period - 4)))) for _ in range(2))
    times = []
    for _ in range(5 if period < 15 else 1):
        began = time.perf_counter()
        left * right
        times.append(time.perf_counter() - began)
    return sorted(times)[len(times) // 2]
