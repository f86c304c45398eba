"""The numbers behind a bifurcation diagram: how often orbits visit each pixel."""

from dataclasses import dataclass

import numpy as np

from exactcycles.formulas.program import Program
from exactcycles.maps.model import Map
from exactcycles.plots.cancellation import without_cancellation
from exactcycles.plots.diagrams.attractors import Swarm, settled
from exactcycles.plots.floating import Array
from exactcycles.plots.options import LARGEST, Span, padded

COLUMNS, ROWS = 1000, 600
_TRANSIENT = 2500
_VISITS = 20_000_000
_BATCH = 100
_OUTLIER_REACH = 4
_CHEAP_STEP = 24


@dataclass(frozen=True)
class Density:
    """Where the attractors lie over a range of the parameter."""

    image: Array
    """ROWS by COLUMNS, lowest row first; 1 where a column's visits are spread evenly."""
    heights: Span
    parameters: Array
    """The parameter of each bounded orbit."""
    exponents: Array
    """The (largest) Lyapunov exponent of each, or 0 if it was not asked for."""
    unresolved: Array
    """The parameters that are left blank because their orbits underflow."""


def attractor_density(map: Map, span: Span, heights: Span | None, lyapunov: bool) -> Density:
    """Count the visits to each pixel; by default the heights are those that the orbits reach."""
    # Several parameters to a column keep steep branches connected, where steps are cheap enough.
    step = Program(without_cancellation(map), map.states, map.parameters)
    per_column = 4 if len(step.instructions) <= _CHEAP_STEP else 1
    count = COLUMNS * per_column
    t = span[0] + (span[1] - span[0]) * (np.arange(count) + 0.5) / count
    swarm = settled(map, t, _TRANSIENT)
    batches = int(np.clip(_VISITS // (_BATCH * len(swarm.x) + 1), 5, 40))
    # Each column has one more row beneath and above, for the visits that do not count.
    bottoms = swarm.owner // per_column * (ROWS + 2) + 1
    visits, stretches = np.zeros(COLUMNS * (ROWS + 2), int), np.zeros(len(swarm.x))
    with np.errstate(all="ignore"):
        # This batch also lets the tangent vectors turn into the most unstable direction.
        first, _ = _advance(swarm, lyapunov)
        low, high = heights = heights or _extent(first)
        for _ in range(batches):
            points, stretch = _advance(swarm, lyapunov)
            points[:, ~(np.abs(points[-1]) < LARGEST)] = -np.inf
            for x in points:
                rows = np.fmin(np.fmax(np.floor((x - low) * (ROWS / (high - low))), -1), ROWS)
                np.add.at(visits, bottoms + rows.astype(np.intp), 1)
            stretches += stretch
    image = visits.reshape(COLUMNS, -1)[:, 1:-1].T
    bounded = np.abs(swarm.x) < LARGEST
    unresolved = np.setdiff1d(np.flatnonzero(swarm.underflowed), swarm.owner[bounded])
    image[:, np.setdiff1d(unresolved // per_column, swarm.owner[bounded] // per_column)] = 0
    return Density(
        image * ROWS / np.maximum(image.sum(axis=0), ROWS),
        heights,
        t[swarm.owner[bounded]],
        stretches[bounded] / (batches * _BATCH),
        t[unresolved],
    )


def _advance(swarm: Swarm, lyapunov: bool) -> tuple[Array, Array]:
    points, stretch = np.empty((_BATCH, len(swarm.x))), np.zeros(len(swarm.x))
    for k in range(_BATCH):
        if lyapunov:
            stretch += swarm.stretch()
        swarm.step()
        points[k] = swarm.x
    return points, stretch


def _extent(points: Array) -> Span:
    # Orbits about to escape would stretch the picture: the last steps only show which they are.
    early = points[: _BATCH // 2]
    kept = early[:, np.abs(points[-1]) <= np.minimum(1e3 * np.abs(early).max(axis=0), LARGEST)]
    if not kept.size:
        return -1.0, 1.0
    # So would the few parameters next to a pole of the attractor.
    low, high = np.quantile(kept.min(axis=0), 0.02), np.quantile(kept.max(axis=0), 0.98)
    reach = _OUTLIER_REACH * (high - low)
    return padded(max(kept.min(), low - reach), min(kept.max(), high + reach))
