"""A `Polynomial` and its roots as text, JSON, LaTeX and the input of other algebra systems."""
