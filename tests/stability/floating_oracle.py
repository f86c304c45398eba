"""Stable cycles by iteration and Newton's method from many starts, in NumPy alone."""

import ast
from dataclasses import dataclass
from itertools import product

import numpy as np

# The imaginary part of f(x + i h)/h is f'(x), with no cancellation.
COMPLEX_STEP = 1e-40
# Points nearer than this, relative to their size, are one point.
SAME = 1e-7


class _Cases(ast.NodeTransformer):
    """`A if u < v else B` for arrays."""

    def visit_IfExp(self, node):
        self.generic_visit(node)
        is_strict = ast.Constant(isinstance(node.test.ops[0], ast.Lt))
        guard = ast.BinOp(node.test.left, ast.Sub(), node.test.comparators[0])
        return ast.Call(
            ast.Name("case", ast.Load()), [guard, node.body, node.orelse, is_strict], []
        )


@dataclass
class Cycle:
    points: np.ndarray
    """One row for each step."""
    is_sure: bool
    """False if doubles cannot tell it from a cycle that is neutral, shorter or on a jump."""


class FloatingMap:
    """A case's map. Arrays of points have one row for each state."""

    def __init__(self, case):
        self.case, self.size, self._guards = case, len(case.components), []
        self.turn = {None: None, "1": 1.0, "2*pi": 2 * np.pi}[case.turn]
        source = f"lambda a, {', '.join(case.states)}: [{', '.join(case.components)}]"
        tree = ast.fix_missing_locations(_Cases().visit(ast.parse(source, mode="eval")))
        names = {name: getattr(np, name) for name in ("exp", "sin", "cos", "tanh", "pi")}
        names |= {
            "log": lambda u: np.where(u.real > 0, np.log(u), np.nan),
            "sqrt": lambda u: np.where(u.real >= 0, np.sqrt(u), np.nan),
            "abs": lambda u: self._case(u, -u, u),
            "min": lambda u, v: self._case(u - v, u, v),
            "max": lambda u, v: self._case(u - v, v, u),
            "case": self._case,
        }
        self._components = eval(compile(tree, "<map>", "eval"), names)

    def _case(self, guard, below, above, is_strict=True):
        self._guards.append(guard := np.real(guard))
        return np.where(guard < 0 if is_strict else guard <= 0, below, above)

    def step(self, a, points):
        self._guards = []
        with np.errstate(all="ignore"):
            parts = self._components(a, *self.wrapped(points))
            return self.wrapped(np.array(np.broadcast_arrays(*parts, points[0])[:-1]))

    def wrapped(self, points):
        return points - self.turn * np.floor(points.real / self.turn) if self.turn else points

    def difference(self, first, second):
        gap = first - second
        return gap - self.turn * np.round(gap / self.turn) if self.turn else gap

    def distance(self, first, second):
        return np.abs(self.difference(first, second)).max(axis=0)

    def iterate(self, a, points, steps):
        for _ in range(steps):
            points = self.step(a, points)
        return points

    def linearised(self, a, points):
        """The image after one period, and its Jacobian at each point."""
        nudges = 1j * COMPLEX_STEP * np.eye(self.size)[:, :, None]
        image = self.iterate(a, points[:, None, :] + nudges, self.case.period)
        return image[:, 0].real, np.moveaxis(image.imag, 2, 0) / COMPLEX_STEP

    def spectral_radius(self, a, points):
        jacobian = np.nan_to_num(self.linearised(a, points)[1], nan=9, posinf=9, neginf=9)
        return np.abs(np.linalg.eigvals(jacobian)).max(axis=1)

    def meets_border(self, a, points):
        """Whether each orbit has a point on a corner, a jump or the seam."""
        meets = np.zeros(points.shape[1], bool)
        for _ in range(self.case.period):
            seams = [self.difference(points[0], 0)] if self.turn else []
            points = self.step(a, points)
            for guard in self._guards + seams:
                meets |= np.abs(guard) < 1e-9
        return meets

    def attracts(self, a, point):
        """Whether starts on every side come to this periodic point; None if they are too slow."""
        point = np.array(point, float)[:, None]
        sides = np.array([d for d in product([-1, -0.3, 0, 0.3, 1], repeat=self.size) if any(d)])
        reach = 1e-8 * (1 + np.abs(point).max())
        near = point + reach * sides.T
        # On a jump a start may leave at once, and come back later from the other side.
        both = np.hstack([point, near])
        for _ in range(2 * self.case.period):
            both = self.step(a, both)
            if not self.distance(both, both[:, :1]).max() < reach * 1e5:
                return False
        for _ in range(50):
            near = self.iterate(a, near, 10 * self.case.period)
            gap = self.distance(near, point).max()
            if not reach / 30 < gap < reach * 1000:
                return bool(gap < reach)
        return None

    def is_in_box(self, points, box, margin=1e-9):
        if box is None:
            return True
        low, high = np.array(box, float).T + np.array([[margin], [-margin]])
        if self.turn:
            points = low + (points - low) % self.turn
        return bool(((low <= points) & (points <= high)).all())

    def stable_cycles(self, parameters):
        """For each parameter, the stable cycles of the exact period, in or out of the box."""
        starts = self._starts()
        which = np.repeat(np.arange(len(parameters)), starts.shape[1])
        parameters, points = np.array(parameters, float), np.tile(starts, len(parameters))
        settled = self.iterate(parameters[which], points, 60)
        with np.errstate(all="ignore"):
            which, points = self._newton(
                parameters, np.tile(which, 2), np.hstack([points, settled])
            )
            radii = self.spectral_radius(parameters[which], points)
            # On a border one piece's Jacobian decides nothing, and iteration does.
            radii[self.meets_border(parameters[which], points)] = 0
            chosen = [(which == k) & (radii < 1 - 1e-13) for k in range(len(parameters))]
            return [
                self._distinct(a, points[:, rows], radii[rows])
                for a, rows in zip(parameters, chosen, strict=True)
            ]

    def _starts(self):
        chance, count = np.random.default_rng(0), 60 * self.size**2
        if self.turn:
            return chance.uniform(0, self.turn, (1, 3 * count))
        low, high = np.array(self.case.box or [(-1, 1)] * self.size, float).T[:, :, None]
        inside = chance.uniform(low, high, (self.size, count))
        near = chance.uniform(-3, 3, (self.size, count))
        far = chance.normal(size=(self.size, count)) * 10 ** chance.uniform(-4, 5, count)
        return np.hstack([inside, near, far])

    def _newton(self, parameters, which, points):
        found = []
        for _ in range(50):
            image, jacobian = self.linearised(parameters[which], points)
            matrix, residual = np.eye(self.size) - jacobian, self.difference(image, points)
            is_regular = np.abs(np.linalg.det(matrix)) > 1e-14
            which, points = which[is_regular], points[:, is_regular]
            move = np.linalg.solve(matrix[is_regular], residual.T[is_regular, :, None])[:, :, 0].T
            size = 1 + np.abs(points).max(axis=0)
            is_done = np.abs([*move, *residual[:, is_regular]]).max(axis=0) < 1e-11 * size
            points = points + move
            found.append((which[is_done], points[:, is_done]))
            goes_on = ~is_done & (np.abs(points).max(axis=0) < 1e12)
            which, points = which[goes_on], points[:, goes_on]
            if not which.size:
                break
        return np.hstack([k for k, _ in found]), np.hstack([p for _, p in found])

    def _distinct(self, a, points, radii):
        cycles = []
        while radii.size:
            point, radius = points[:, :1], radii[0]
            orbit = np.hstack([self.iterate(a, point, n) for n in range(self.case.period)]).T
            same = SAME * (1 + np.abs(orbit).max())
            is_new = np.all([self.distance(points, p[:, None]) > same for p in orbit], axis=0)
            points, radii = points[:, is_new], radii[is_new]
            spread = self.distance(orbit[1:].T, orbit[0][:, None]).min(initial=np.inf)
            attracts = spread > same and (
                not self.meets_border(a, point)[0] or self.attracts(a, orbit[0])
            )
            if attracts is None or attracts:
                is_clear = radius < 1 - 1e-5 and spread > 1000 * same and same < 1
                cycles.append(Cycle(orbit, bool(attracts and is_clear)))
        return cycles

    def are_mirror_images(self, first, second):
        """Whether a symmetry x -> c - x of the map at every parameter takes one to the other."""
        centre = (first.points.mean(axis=0) + second.points.mean(axis=0))[:, None]
        image = centre - first.points[0][:, None]
        if self.turn or self.distance(second.points.T, image).min() > SAME:
            return False
        chance = np.random.default_rng(1)
        a, points = chance.uniform(-2, 2, 40), chance.uniform(-3, 3, (self.size, 40))
        return np.allclose(self.step(a, centre - points), centre - self.step(a, points))
