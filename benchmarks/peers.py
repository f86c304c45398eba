"""The same polynomials by elimination in PARI/GP and in Singular, where those are installed."""

import shutil
from pathlib import Path

from jobs import FOLDER, product, row
from measure import measure

LIMIT_SECONDS = 30


def pari(formula: str, period: int) -> None:
    """One resultant with the dynatomic polynomial, which yields the n-th power of the answer."""
    script = (
        f"it(k) = my(y = x); for(i = 1, k, y = subst({formula}, x, y)); y;\n"
        f"h = 1; fordiv({period}, d, h *= (it(d) - x)^moebius({period}/d));\n"
        f"if(variables(polresultant(h, deriv(it({period}), x) + 1, x)), quit(0));\n"
        "quit(1)\n"
    )
    _beside(["gp", "-q", "-f", "-s", "2G"], script, f"bifurcation '{formula}' {period}")


def singular(first: str, second: str, parameters: str, period: int) -> None:
    """Gröbner elimination, for a polynomial map of x and y. Shorter cycles stay in."""
    script = (
        f"ring R = 0, (x(0..{period - 1}), y(0..{period - 1}), x, y, {parameters}), dp;\n"
        f"ideal f = {first}, {second}; matrix J[2][2] = diff(f[1], x), diff(f[1], y),"
        " diff(f[2], x), diff(f[2], y);\n"
        "matrix M = freemodule(2); ideal I; poly points = 1; int k;\n"
        f"for (k = 0; k < {period}; k++) {{\n"
        f"  I = I, subst(f[1], x, x(k), y, y(k)) - x((k + 1) % {period}),"
        f" subst(f[2], x, x(k), y, y(k)) - y((k + 1) % {period});\n"
        "  M = subst(J, x, x(k), y, y(k)) * M; points = points * x(k) * y(k);\n"
        "}\n"
        "I = I, det(M + 1); ideal E = eliminate(I, points);\n"
        'if (deg(E[1]) > 0) { write(":w eliminated", "yes"); }\n'
        "quit;\n"
    )
    job = f"bifurcation '(x, y) -> ({first}, {second})' {period}"
    _beside(["Singular", "-q"], script, job, witness=Path(FOLDER.name, "eliminated"))


def _beside(program: list[str], script: str, job: str, witness: Path | None = None) -> None:
    if not shutil.which(program[0]):
        row(f"`{job}`", f"{program[0]} is not installed", "", "")
        return
    Path(FOLDER.name, "script").write_text(script)
    theirs = measure([*program, "script"], LIMIT_SECONDS, cwd=FOLDER.name)
    if witness and theirs.finished:
        witness.unlink()  # Singular exits with 0 even after an error, but leaves no witness then.
    ours, over = product(f"{job} --jobs 1"), "" if theirs.finished else "over "
    times = f"{program[0]}: {over}{theirs.seconds:.1f} s", f"{ours.seconds:.2f} s"
    row(f"`{job}`", *times, f"{over}{theirs.seconds / ours.seconds:.1f}")
