"""The cores and the memory that this process may use."""

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from mmap import PAGESIZE
from pathlib import Path

CGROUP_ROOT = Path("/sys/fs/cgroup")
CGROUP_MEMBERSHIP = Path("/proc/self/cgroup")
PROCESS_PAGES = Path("/proc/self/statm")


def _cgroup_values(controller: str, old_name: str, new_name: str) -> Iterator[list[str]]:
    """The words of one limit file, in this process's control group and in each one above it."""
    try:
        lines = CGROUP_MEMBERSHIP.read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        root, name = (
            (CGROUP_ROOT / controller, old_name) if controllers else (CGROUP_ROOT, new_name)
        )
        inner = Path(group.lstrip("/"))
        for folder in (inner, *inner.parents):
            with suppress(OSError):
                yield (root / folder / name).read_text().split()


def release_memory() -> None:
    """Hand freed memory back to the system, where the C library would keep it for this process."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def usable_cores() -> int:
    """The least of the cores that this process may run on, and its control groups' quotas."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    for quota, *period in _cgroup_values("cpu", "cpu.cfs_quota_us", "cpu.max"):
        if quota.isdigit():
            cores.append(math.ceil(int(quota) / int(period[0] if period else 100_000)))
    return max(min(cores), 1)


def _memory_in_use() -> tuple[int, int, int]:
    """Bytes: this process's resident and virtual memory, and what the system has available."""
    # Loading psutil would be a tenth of a short command's time.
    with suppress(OSError, KeyError, ValueError):
        virtual, resident = map(int, PROCESS_PAGES.read_text().split()[:2])
        sizes = dict(line.split()[:2] for line in Path("/proc/meminfo").read_text().splitlines())
        return resident * PAGESIZE, virtual * PAGESIZE, int(sizes["MemAvailable:"]) * 1024
    import psutil

    own = psutil.Process().memory_info()
    return own.rss, own.vms, psutil.virtual_memory().available


def usable_memory() -> float:
    """Bytes: the least of what is free, the control groups' limits and the ulimits."""
    resident, virtual, available = _memory_in_use()
    limits = [available + resident]
    for words in _cgroup_values("memory", "memory.limit_in_bytes", "memory.max"):
        limits.extend(int(word) for word in words if word.isdigit())
    if sys.platform != "win32":
        import resource

        # macOS counts hundreds of gigabytes that are merely reserved as a process's own.
        reserved = virtual - resident if sys.platform == "linux" else 0
        for kind, unused in ((resource.RLIMIT_AS, reserved), (resource.RLIMIT_DATA, 0)):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                limits.append(max(limit - unused, 0))
    return float(min(limits))
