"""The benchmarks. Each times whole processes, and takes its ratios within this one run.

    python benchmarks/run.py                 every group but the long ones, in about 15 minutes
    python benchmarks/run.py records b5      the named groups

They need the extra `dev`, and an idle machine. The output is Markdown, as in docs/performance.md.
"""

import os
import sys
from fractions import Fraction
from statistics import median

from completeness import textbook
from jobs import (
    FIRST_RELEASE,
    FOLDER,
    LAST_RELEASE,
    against_release,
    in_units,
    listed,
    product,
    row,
    side_by_side,
    table,
    timed,
    verified,
)
from measure import Run
from peers import pari, singular

ROUNDS = 3
PREDATOR = "'(x, y) -> (a x (1-x) - x y, b x y)'"
QUINTIC = "(t + 2)*x^5 - t*x^4 + x^3 + (1 - t)*x^2 + (3*t - 1)*x + t - 4"
HENON = "--at 1.4 --set b=0.3"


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
    side_by_side(alone[14])


def matrix() -> None:
    table("job", "time", "memory", "ratio")
    for job in ("logistic 10 --var T", "cubic 6", "henon 6"):
        timed(f"bifurcation {job} --method matrix --jobs 1 -o p.json", 13)


def peers() -> None:
    table("job", "elimination", "exactcycles, one core", "ratio")
    pari("t - x^2", 6)
    # Elimination's time depends on the map far more than on its degree.
    for cubic in ("x^3 + t*x + 1", "t*x^3 + x^2 + x + t"):
        pari(cubic, 4)
    pari("x^3 + c", 5)
    pari("x^3 + a*x + b", 3)
    singular("a*x*(1 - x) - x*y", "b*x*y", "a, b", 2)
    singular("r*x*(1 - y)", "x", "r", 5)


def any_map() -> None:
    listed(
        f"orbits henon 25 {HENON}",
        "locate henon 1.3999769098975 --set b=0.3 --max-period 20",
        "windows '1 - a*x^4' 10",
        "windows henon 10 --set b=0.3",
        "windows ricker 6",
        "cascade sine --doublings 12",
    )


def henon_30() -> None:
    listed(f"orbits henon 30 {HENON}")


def henon_34() -> None:
    """The search that `orbits` runs, which proves the count, without the digits of every point."""
    from exactcycles.cycles.finding import real_cycles
    from exactcycles.cycles.instance import Instance
    from exactcycles.maps.resolve import resolve_map

    table("period", "cycles", "complete, in the whole plane", "processor time")
    henon = Instance(resolve_map("henon", None, {"b": "0.3"}), Fraction(7, 5))
    for period in range(31, 35):
        began = sum(os.times()[:4])
        found = real_cycles(henon, period)
        whole = "yes" if found.complete and found.box is None else "no"
        row(period, len(found.cycles), whole, f"{sum(os.times()[:4]) - began:.0f} s")


def algebraic() -> None:
    verified(
        "bifurcation '(x, y) -> (r x (1 - x/K) - a x y/(1 + h x), c x y/(1 + h x) + s y)' 1",
        "bifurcation 'x^3 + a x + b' 3",
        "bifurcation 'x^3 + a x + b' 4",
        f"bifurcation {PREDATOR} 3",
        f"bifurcation {PREDATOR} 4",
        "bifurcation delayed-logistic 8",
        "dynatomic 'x^2 + c' 10",
    )
    table("job", "time", "memory", "ratio")
    timed("superstable 'z^2 + c' 14 --roots all")


def families() -> None:
    verified(
        "bifurcation cubic 8",
        "bifurcation 'x^3 + c' 8",
        "bifurcation 'x^4 + c' 6",
    )


def general_families() -> None:
    """These are not verified: with a parameter in the leading coefficient that takes far longer."""
    table("job", "time", "memory", "ratio")
    timed("bifurcation '(t + 2)*x^3 + (1 - t)*x^2 + (3*t - 1)*x + t - 4' 7 -o p.json")
    timed(f"bifurcation '{QUINTIC}' 4 -o p.json")


def release(commit: str = LAST_RELEASE) -> None:
    against_release(
        "bifurcation logistic 4",
        "bifurcation logistic 13",
        "bifurcation cubic 8 -o p.json",
        "bifurcation henon 8 -o p.json",
        "multiplier logistic 9 -o p.json",
        "bifurcation cubic 6 --method matrix --jobs 1 -o p.json",
        "bifurcation henon 6 --method matrix --jobs 1 -o p.json",
        "bifurcation 't*x^3 + x^2 + x + t' 4",
        "windows logistic 16 --digits 30",
        "windows logistic 13 --first --digits 10000",
        "cascade logistic --doublings 16 --digits 30",
        "windows henon 7 --set b=0.3",
        "windows '1 - a*x^4' 8",
        "windows ricker 5",
        "locate henon 1.3999769098975 --set b=0.3 --max-period 20",
        "orbits henon 20 --at 1.4 --set b=0.3",
        "cascade sine --doublings 10",
        "plot cobweb logistic --at 3.83 -o p.png",
        "plot diagram logistic -o p.png",
        "plot diagram henon --set b=0.3 -o p.png",
        "plot bulbs logistic -o p.png",
        "plot curves henon -o p.png",
        "catalogue site",
        commit=commit,
    )


def first_release() -> None:
    release(FIRST_RELEASE)


def release_9() -> None:
    against_release("bifurcation cubic 9 -o p.json", "bifurcation henon 9 -o p.json")


def release_10() -> None:
    against_release("bifurcation cubic 10 -o p.json", "bifurcation henon 10 -o p.json")


def one_core() -> None:
    """Periods 15 and 16, on one core and then on two."""
    table("job", "time", "memory", "ratio")
    for period in (15, 16):
        job = f"bifurcation logistic {period} --var T -o p.json --jobs"
        (alone, units), shared = in_units(f"{job} 1", period), product(f"{job} 2")
        ratios = f"{units:.1f} U({period})", f"{shared.seconds / alone.seconds:.2f} of one core's"
        for cores, run, ratio in zip((1, 2), (alone, shared), ratios, strict=True):
            row(f"`{job} {cores}`", f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", ratio)


def full_catalogue() -> None:
    table("job", "time", "memory", "ratio")
    timed("catalogue full --full")


def records() -> None:
    verified("bifurcation cubic 10", "bifurcation henon 10", "bifurcation 'x^3 + c' 10")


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
    job = "bifurcation logistic 17 --checkpoint pieces"
    verified(f"{job} --var T", job)


def period_18() -> None:
    verified("bifurcation logistic 18 --var T --checkpoint pieces")


SHORT = (logistic, matrix, peers, any_map, algebraic, families, general_families, release)
LONG = (henon_30, henon_34, one_core, first_release, release_9, release_10, full_catalogue, records)
LONG += (textbook, b5, onset_16, period_17, period_18)

if __name__ == "__main__":
    groups = {group.__name__: group for group in SHORT + LONG}
    if unknown := set(sys.argv[1:]) - set(groups):
        sys.exit(f"There is no group {min(unknown)}; choose from {', '.join(groups)}.")
    with FOLDER:
        for chosen in [groups[name] for name in sys.argv[1:]] or SHORT:
            chosen()
