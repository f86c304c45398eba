"""The curves on which cycles move with the parameter: their equations, arcs and births."""
