"""The method of cyclic polynomials (Zhang), for any polynomial map."""
