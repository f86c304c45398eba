"""Drawing the Hénon map's onset and bifurcation curves."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from exactcycles.plots.canvas import GREY, label, padded, period_colour
from exactcycles.plots.henon_curves import Edge, real_curves
from exactcycles.plots.options import Span

_STYLES: dict[Edge, str] = {"onset": "-", "bifurcation": "--"}
# The curves are followed to a third of a pixel.
_PIXELS = 3000


def draw_curves(ax: Axes, name: str, max_period: int, across: Span | None, up: Span) -> None:
    scale = 4 if name == "A" else 1
    # The curves lie between a = -(1 + |b|)^2 / 4 and about 2 (1 + |b|)^2.
    widest = 2 * (1 + max(map(abs, up))) ** 2
    width = np.clip((across[1] - across[0]) / scale, widest / 100, widest) if across else widest
    drawn = []
    for period in range(1, max_period + 1):
        for edge, style in _STYLES.items():
            for curve in real_curves(period, edge, up, width / _PIXELS):
                a, b = scale * curve[:, 0], curve[:, 1]
                ax.plot(a, b, style, c=period_colour(period), lw=1.1, label=f"_{edge} {period}")
                drawn.append(a)
    every_a = np.concatenate(drawn)
    ax.set(xlim=across or padded(every_a.min(), every_a.max(), 0.01), ylim=up)
    ax.grid(color="0.92")
    periods = range(1, max_period + 1)
    keys = [Line2D([], [], color=period_colour(n), lw=3, label=f"period {n}") for n in periods]
    keys += [Line2D([], [], color=GREY, ls=style, label=edge) for edge, style in _STYLES.items()]
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    label(ax, "Hénon map: where real cycles appear and double", name, "b")
