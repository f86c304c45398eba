"""Time and peak memory of a whole process with its workers, and the unit of time U."""

import os
import subprocess
import sys
import time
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
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, cwd=cwd, env=env
    )
    while limit is None or time.perf_counter() - began < limit:
        try:
            status = process.wait(SAMPLE_SECONDS)
        except psutil.TimeoutExpired:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            continue
        if status:
            sys.exit(f"{' '.join(command)} ended with status {status}")
        return Run(time.perf_counter() - began, peak / 1e6, True)
    process.kill()
    process.wait()
    return Run(time.perf_counter() - began, peak / 1e6, False)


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
