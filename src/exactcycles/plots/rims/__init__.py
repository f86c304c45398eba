"""The bulbs of the complex parameter in which a cycle is stable, drawn by their rims."""
