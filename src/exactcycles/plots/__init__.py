"""Pictures. Each function takes and returns Matplotlib axes, and loads Matplotlib when called."""

from exactcycles.plots.api import bulbs, diagram
from exactcycles.plots.cobwebs.api import cobweb
from exactcycles.plots.parameter_plane.api import curves

__all__ = ["bulbs", "cobweb", "curves", "diagram"]
