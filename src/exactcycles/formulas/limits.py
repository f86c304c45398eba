"""How large a formula may be. Each limit is far past any map whose cycles can be computed.

Saved results hold formulas, so a limit may be raised but never lowered.
"""

MAX_LENGTH = 4000
"""Characters, both as typed and as multiplied out."""
MAX_NESTING = 50
"""Brackets inside brackets; it keeps the parser well inside Python's recursion limit."""
MAX_STATES = 4
"""Each delayed term counts as one."""
MAX_PARAMETERS = 12
"""Those left free."""
MAX_EXPONENT = 1000

# These three hold at each step of multiplying an algebraic map out, which bounds its cost.
MAX_DEGREE = 100
MAX_TERMS = 1000
MAX_COEFFICIENT_DIGITS = 1000
