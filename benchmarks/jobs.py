"""Running one command, and the rows of Markdown that report it."""

import io
import json
import os
import shlex
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from statistics import mean

from measure import Run, measure, unit

import exactcycles as ec

FOLDER = tempfile.TemporaryDirectory()
FIRST_RELEASE, LAST_RELEASE = "0186d9c", "57f97e8"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*heads: str) -> None:
    print()
    row(*heads)
    row(*["---"] * len(heads))


def product(arguments: str, source: Path | None = None, limit: float | None = None) -> Run:
    """One command of the installed package, or of the one under `source`."""
    command = [sys.executable, "-m", "exactcycles", *shlex.split(arguments), "--quiet"]
    extra = {"PYTHONPATH": str(source)} if source else {}
    # An installed package has its bytecode cached, so a checkout must be allowed to as well.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | extra
    return measure(command, limit, cwd=FOLDER.name, env=environment)


def in_units(arguments: str, period: int) -> tuple[Run, float]:
    """A run and its time in U, taken before and after, since a shared machine's speed drifts."""
    before = unit(period)
    run = product(arguments)
    return run, 2 * run.seconds / (before + unit(period))


def timed(arguments: str, period: int | None = None) -> None:
    """One row, with the ratio to U(period) if a period is given."""
    run, units = in_units(arguments, period) if period else (product(arguments), None)
    ratio = f"{units:.1f} U({period})" if units else ""
    row(f"`{arguments}`", f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB", ratio)


def side_by_side(arguments: str) -> None:
    """How two copies of a one-core job slow each other, which bounds what two cores can gain."""
    alone = product(arguments).seconds
    with ThreadPoolExecutor(2) as threads:
        pair = mean(run.seconds for run in threads.map(product, [arguments] * 2))
    print(f"\nTwo copies of `{arguments}` at once each take {pair / alone:.2f} of the time of one.")


def verified(*jobs: str) -> None:
    """Compute, save and verify each, and give its fingerprint."""
    table("job", "degree", "time", "memory", "verify", "irreducible", "fingerprint")
    for job in jobs:
        run = product(f"{job} -o p.json")
        check = product("verify p.json")
        p = ec.load(Path(FOLDER.name, "p.json"), force=True)
        proved = "proved" if all(factor.irreducible for factor in p.factors) else ""
        checked = f"{check.seconds:.1f} s, {check.megabytes:.0f} MB"
        sizes = (f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", checked)
        row(f"`{job}`", p.degree, *sizes, proved, p.fingerprint)
        del p


def listed(*jobs: str) -> None:
    """Jobs on numbers: how many rows each gives, and whether that is proved to be all of them."""
    table("job", "rows", "complete", "time", "memory", "ratio")
    first = unit(14)
    for job in jobs:
        run = product(f"{job} -o rows.json")
        report = json.loads(Path(FOLDER.name, "rows.json").read_text())
        rows = next(report[key] for key in ("windows", "orbits", "steps") if key in report)
        units = f"{run.seconds / first:.1f} U(14)"
        sizes = f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"
        row(f"`{job}`", len(rows), "yes" if report["complete"] else "no", *sizes, units)
    print(f"\nU(14) was {first:.2f} s before these, and {unit(14):.2f} s after.")


@cache
def _checked_out(commit: str) -> Path:
    """That commit's source, made ready as an installation would: with bytecode and its kernel."""
    words = ["git", "archive", commit, "src"]
    archive = subprocess.run(words, cwd=Path(__file__).parents[1], capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(Path(FOLDER.name, commit), filter="data")
    source = Path(FOLDER.name, commit, "src")
    subprocess.run([sys.executable, "-m", "compileall", "-q", source], check=True)
    for script in source.glob("exactcycles/arithmetic/kernel/compilation.py"):
        subprocess.run([sys.executable, "-P", script], stdout=subprocess.DEVNULL, check=True)
    return source


def against_release(*jobs: str, commit: str = LAST_RELEASE, enough_seconds: float = 6) -> None:
    """Each job in turn with a release. Short ones are repeated, and their least time counts."""
    table("job", commit, "now", "ratio")
    for job in jobs:
        then, now = [], []
        while sum(then) < enough_seconds:
            then.append(product(job, _checked_out(commit)).seconds)
            now.append(product(job).seconds)
        row(f"`{job}`", f"{min(then):.2f} s", f"{min(now):.2f} s", f"{min(now) / min(then):.2f}")
