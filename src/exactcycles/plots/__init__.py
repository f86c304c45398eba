"""Pictures. Each function takes and returns Matplotlib axes, and loads Matplotlib when called."""

from exactcycles.plots.api import bulbs, cobweb, curves, diagram

__all__ = ["bulbs", "cobweb", "curves", "diagram"]
