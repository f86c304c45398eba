"""The benchmarks. Each times whole processes, and takes its ratios within this one run.

    python benchmarks/run.py                 every group but the long ones, in a quarter of an hour
    python benchmarks/run.py records b5      the named groups

Run them on an idle machine. The output is Markdown, as in docs/performance.md.
"""

import shlex
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

from measure import Run, measure, unit

import exactcycles as ec

PARI_SECONDS = 90
# Elimination's time depends on the map far more than on its degree, so there are three.
ASYMMETRIC_CUBICS = ("x^3 + t*x + 1", "t*x^3 + x^2 + x + t", "2*x^3 + t*x^2 - 3*x + 5")
ROUNDS = 5
FOLDER = tempfile.TemporaryDirectory()


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*heads: str) -> None:
    print()
    row(*heads)
    row(*["---"] * len(heads))


def product(arguments: str) -> Run:
    command = [sys.executable, "-m", "exactcycles", *shlex.split(arguments), "--quiet"]
    return measure(command, cwd=FOLDER.name)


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


def verified(*jobs: str) -> None:
    """Compute, save and verify each, and give its fingerprint."""
    table("job", "degree", "time", "memory", "verify", "irreducible", "fingerprint")
    for job in jobs:
        run = product(f"{job} -o p.json")
        check = product("verify p.json")
        p = ec.load(Path(FOLDER.name, "p.json"), force=True)
        proved = "proved" if all(factor.irreducible for factor in p.factors) else ""
        times = (f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", f"{check.seconds:.1f} s")
        row(f"`{job}`", p.degree, *times, proved, p.fingerprint)
        del p


def logistic() -> None:
    """Medians of several rounds, each of which runs every job and takes its own ratios."""
    alone = {n: f"bifurcation logistic {n} --var T --jobs 1 -o p.json" for n in (12, 13, 14)}
    shared = "bifurcation logistic 14 --var T --jobs 2 -o p.json"
    jobs = ["bifurcation logistic 4", "bifurcation logistic 13 -o p.json", *alone.values(), shared]
    periods = {job: n for n, job in alone.items()}
    runs: dict[str, list[Run]] = {job: [] for job in jobs}
    ratios: dict[str, list[float]] = {job: [] for job in jobs}
    for _ in range(ROUNDS):
        for job in jobs:
            run, units = in_units(job, periods[job]) if job in periods else (product(job), None)
            runs[job].append(run)
            if units:
                ratios[job].append(units)
        ratios[shared].append(runs[shared][-1].seconds / runs[alone[14]][-1].seconds)
    table("job", "time", "memory", "ratio")
    for job in jobs:
        seconds = median(run.seconds for run in runs[job])
        megabytes = max(run.megabytes for run in runs[job])
        ratio = ""
        if found := ratios[job]:
            name = f"U({periods[job]})" if job in periods else "of one core's time"
            ratio = f"{median(found):.3g} {name}, from {min(found):.3g} to {max(found):.3g}"
        row(f"`{job}`", f"{seconds:.2f} s", f"{megabytes:.0f} MB", ratio)


def matrix() -> None:
    table("job", "time", "memory", "ratio")
    for job in ("logistic 10 --var T", "cubic 6", "henon 6"):
        timed(f"bifurcation {job} --method matrix --jobs 1 -o p.json", 13)


def pari() -> None:
    """Elimination by one resultant, which yields the n-th power of the polynomial."""
    if not shutil.which("gp"):
        print("\nPARI/GP is not installed, so the comparison with it is left out.")
        return
    table("bifurcation polynomial", "`polresultant`", "exactcycles, one core", "ratio")
    jobs = [("t - x^2", n) for n in (5, 6, 7)] + [(cubic, 4) for cubic in ASYMMETRIC_CUBICS]
    for formula, period in jobs:
        script = Path(FOLDER.name, "eliminate.gp")
        script.write_text(
            f"it(k) = my(y = x); for(i = 1, k, y = subst({formula}, x, y)); y;\n"
            f"h = 1; fordiv({period}, d, h *= (it(d) - x)^moebius({period}/d));\n"
            f"if(poldegree(polresultant(h, deriv(it({period}), x) + 1, x), t) > 0, quit(0));\n"
            "quit(1)\n"
        )
        theirs = measure(["gp", "-q", "-f", "-s", "2G", str(script)], PARI_SECONDS)
        ours = product(f"bifurcation '{formula}' {period} --jobs 1")
        over = "" if theirs.finished else "over "
        times = (f"{over}{theirs.seconds:.2f} s", f"{ours.seconds:.2f} s")
        row(f"`{formula}`, period {period}", *times, f"{over}{theirs.seconds / ours.seconds:.1f}")


def numbers() -> None:
    table("job", "time", "memory", "ratio")
    timed("windows logistic 16 --digits 30")
    timed("windows logistic 20 --digits 30")
    timed("windows logistic 13 --first --digits 10000")
    timed("cascade logistic --doublings 16 --digits 30")
    timed("windows henon 7 --set b=0.3")


def pictures() -> None:
    table("job", "time", "memory", "ratio")
    for job in ("cobweb logistic --at 3.83", "diagram logistic", "diagram henon --set b=0.3"):
        timed(f"plot {job} -o p.png")
    for job in ("bulbs logistic", "bulbs cubic", "curves henon"):
        timed(f"plot {job} -o p.png")
    timed("catalogue site")


def full_catalogue() -> None:
    table("job", "time", "memory", "ratio")
    timed("catalogue full --full")


def records() -> None:
    verified(
        "bifurcation cubic 8",
        "onset cubic 9",
        "bifurcation cubic 9",
        "bifurcation cubic 10",
        "bifurcation henon 9",
        "onset henon 10",
        "bifurcation henon 10",
        "multiplier logistic 10",
        "multiplier logistic 11",
    )


def b5() -> None:
    """Periods 12 to 16. A job that goes on from the checkpoints shows what it adds to them."""
    verified(
        *(f"bifurcation logistic {period} --var T" for period in range(12, 16)),
        "bifurcation logistic 16 --var T --checkpoint pieces",
        "bifurcation logistic 16 --checkpoint pieces",
        "bifurcation logistic 16 --checkpoint pieces --prove-irreducible",
    )


def onset_16() -> None:
    job = "onset logistic 16 --var T --checkpoint pieces"
    verified(job, f"{job} --prove-irreducible")


def period_17() -> None:
    verified("bifurcation logistic 17 --var T")


SHORT = (logistic, matrix, pari, numbers, pictures)
LONG = (full_catalogue, records, b5, onset_16, period_17)

if __name__ == "__main__":
    groups = {group.__name__: group for group in SHORT + LONG}
    if unknown := set(sys.argv[1:]) - set(groups):
        sys.exit(f"There is no group {min(unknown)}; choose from {', '.join(groups)}.")
    with FOLDER:
        for chosen in [groups[name] for name in sys.argv[1:]] or SHORT:
            chosen()
