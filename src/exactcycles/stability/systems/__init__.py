"""From a map's structure to smooth, reduced systems of equations for its cycles."""
