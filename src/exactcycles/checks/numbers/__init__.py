"""The checker of saved numbers. It shares only the formula and FLINT with the search."""
