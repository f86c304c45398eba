"""How many runs of `windows` on the textbook maps are complete, and whether any hides a cycle."""

import json
import shlex
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from jobs import FOLDER, product, row, table
from textbook import TEXTBOOK

PERIODS = (1, 2, 3, 4)
SECONDS = 10
# A run that is not complete in time may go on for so long, to show its rows.
PATIENCE = 45
SAMPLES = 12


def textbook() -> None:
    table("kind", "runs", f"complete in {SECONDS} s", "median time")
    late = {}
    for kind, maps in TEXTBOOK.items():
        times = []
        for job in (
            shlex.join([w[0], str(n), *w[1:]]) for w in map(shlex.split, maps) for n in PERIODS
        ):
            run = product(f"windows {job} --jobs 1 -o rows.json", limit=PATIENCE)
            report = _saved() if run.finished else None
            times.append(run.seconds)
            if not (report and report["complete"] and run.seconds <= SECONDS):
                late[job] = kind, run.seconds, report
        missed = sum(own == kind for own, *_ in late.values())
        row(kind, len(times), len(times) - missed, f"{sorted(times)[len(times) // 2]:.2f} s")
    table("the other runs", "time", "complete", "stable cycles sampled", "in no row")
    for job, (_, seconds, report) in late.items():
        counts = [sum(each) for each in zip(*_sampled(job, report), strict=True)] if report else []
        state = "stopped" if not report else "yes" if report["complete"] else "no"
        row(f"`{job}`", f"{seconds:.1f} s", state, *counts)


def _saved() -> dict:
    return json.loads(Path(FOLDER.name, "rows.json").read_text())


def _sampled(job: str, report: dict) -> Iterator[tuple[int, int]]:
    """At some parameters: the stable cycles that `orbits` proves, and those without a row."""
    words = shlex.split(job)
    place = words.index("--between") if "--between" in words else len(words)
    low, high = map(Decimal, words[place + 1 : place + 3] or (-4, 4))
    del words[place : place + 3]
    for k in range(SAMPLES):
        at = round(low + (high - low) * (k + Decimal("0.47")) / SAMPLES, 5)
        if product(f"orbits {shlex.join(words)} --at {at} -o rows.json", limit=SECONDS).finished:
            stable = sum(each["stability"] == "stable" for each in _saved()["orbits"])
            rows = sum(
                Decimal(a or "-inf") < at < Decimal(b or "inf")
                for a, b in (window["reaches"] for window in report["windows"])
            )
            yield stable, max(stable - rows, 0)
