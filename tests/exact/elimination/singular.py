"""The polynomials at one point modulo a prime, from Singular's standard bases."""

import shutil
import subprocess

import pytest
from flint import fmpz, nmod_mat, nmod_poly

PRIME = 536870909
needs_singular = pytest.mark.skipif(not shutil.which("Singular"), reason="needs Singular")


def _output(script):
    words = ["Singular", "-q", "--no-rc", "--no-tty"]
    done = subprocess.run(
        words, input=script + "quit;", capture_output=True, text=True, timeout=100
    )
    assert "?" not in done.stdout, done.stdout
    return done.stdout.split()


def _orbit_ring(map, point, length, spare=""):
    """Declares top(i), bottom(i), and the maps at(k) to the k-th of `length` unknown points."""
    states, count = ",".join(map.states), len(map.states)
    lines = [f"ring R = {PRIME}, ({states},v(1..{length * count}),u(1..{length}){spare}), dp;"]
    lines += [f"poly {name} = {value};" for name, value in point.items()]
    lines.append("poly g; poly poles = 1;")
    for i, (top, bottom) in enumerate(map.components, start=1):
        lines.append(
            f"poly top({i}) = {top}; poly bottom({i}) = {bottom}; g = gcd(top({i}), bottom({i}));"
            f"top({i}) = top({i})/g; bottom({i}) = bottom({i})/g; poles = poles*bottom({i});"
        )
    for k in range(length):
        images = f"v({k * count + 1}..{k * count + count})"
        lines.append(f"ideal images({k}) = maxideal(1); ideal own({k}) = {images};")
        lines += [f"images({k})[{i}] = own({k})[{i}];" for i in range(1, count + 1)]
        lines.append(f"map at({k}) = R, images({k});")
    return "\n".join(lines)


def _orbit_equations(map, length, preperiod):
    lines = ["ideal I;"]
    for k in range(length):
        following = k + 1 if k + 1 < length else preperiod
        lines.append(f"I = I, u({k + 1})*at({k})(poles) - 1;")
        for i in range(1, len(map.states) + 1):
            lines.append(
                f"g = top({i}); I = I, at({k})(g); g = bottom({i});"
                f"I[ncols(I)] = I[ncols(I)] - own({following})[{i}]*at({k})(g);"
            )
    return "\n".join(lines)


_OBSERVED = {
    "multiplier": "matrix O = J;",
    "superstable": "matrix O[1][1] = trace(J);",
    "neimark-sacker": "matrix O = wedge(J, 2);",
    "dynatomic": "matrix O[1][1] = v(1);",
}


def _over_points(map, point, kind, period, preperiod, laps):
    """The characteristic polynomial over all the solutions; None if they are not isolated."""
    length, count = period + preperiod, len(map.states)
    entries = ",".join(
        f"(diff(top({i}),{x})*bottom({i}) - top({i})*diff(bottom({i}),{x}))*(poles/bottom({i}))^2"
        for i in range(1, count + 1)
        for x in map.states
    )
    step = "J = matrix(reduce(ideal(u({})^2*at({})(D)*J), I), ncols(D), ncols(D));"
    steps = "".join(step.format(k + 1, k) for k in range(period)) * laps
    words = _output(f"""
        {_orbit_ring(map, point, length)}
        {_orbit_equations(map, length, preperiod)}
        I = I, {",".join(map.states)}; I = std(I);
        if (dim(I) > 0) {{ "curve"; quit; }}
        if (dim(I) < 0) {{ 0; 0; quit; }}
        matrix D[{count}][{count}] = {entries}; matrix J = freemodule({count}); {steps}
        {_OBSERVED[kind]}
        ideal B = kbase(I); ncols(O); ncols(B); int i; int j;
        for (i = 1; i <= ncols(O); i++) {{ for (j = 1; j <= ncols(O); j++) {{
            ideal row = ideal(matrix(B)*O[i,j]); string(coeffs(reduce(row, I), B)); kill row;
        }} }}""")
    if words == ["curve"]:
        return None
    blocks, size = int(words[0]), int(words[1])
    cells = [[int(c) for c in word.split(",")] for word in words[2:]]
    rows = [
        [c for j in range(blocks) for c in cells[i * blocks + j][r * size : r * size + size]]
        for i in range(blocks)
        for r in range(size)
    ]
    return nmod_mat(rows, PRIME).charpoly() if rows else nmod_poly([1], PRIME)


def over_formal_points(map, point, kind, period, preperiod=0):
    """The same over the points of one formal period and preperiod: each cycle counts n times."""
    above = below = nmod_poly([1], PRIME)
    for d in (d for d in range(1, period + 1) if period % d == 0):
        for tail in {preperiod, max(preperiod - 1, 0)}:
            if sign := fmpz(period // d).moebius_mu() * (1 if tail == preperiod else -1):
                poly = _over_points(map, point, kind, d, tail, period // d)
                if poly is None:
                    return None
                above, below = (above * poly, below) if sign > 0 else (above, below * poly)
    return above / below


def misiurewicz_parameters(map, point, period, preperiod):
    """The square-free polynomial in the parameter a, with the others at `point`; or None."""
    length = period + preperiod
    earlier = [f"(v({preperiod}) - v({length}))"]
    earlier += [f"(v({preperiod + 1}) - v({preperiod + 1 + d}))" for d in range(1, period)]
    words = _output(f"""
        {_orbit_ring(map, point, length, ",w,a")}
        {_orbit_equations(map, length, preperiod)}
        g = diff(top(1), x)*bottom(1) - top(1)*diff(bottom(1), x); I = I, at(0)(g);
        matrix C = coeffs(ideal(top(1), bottom(1)), x);
        g = gcd(C[nrows(C), 1], C[nrows(C), 2])*resultant(top(1), bottom(1), x);
        I = I, x, w*g*{"*".join(earlier)} - 1;
        g = 1; for (int i = 1; i < nvars(R); i++) {{ g = g*var(i); }}
        g = eliminate(std(I), g)[1];
        if (g == 0) {{ "always"; quit; }}
        string(coeffs(g, a));""")
    if words == ["always"]:
        return None
    poly = nmod_poly([int(c) for c in words[0].split(",")], PRIME)
    poly /= poly.gcd(poly.derivative())
    return poly / poly.leading_coefficient()
