"""Values from outside the code under test."""

# The monic logistic bifurcation polynomial in T, at T = 12345 modulo 2^61 - 1, by period. They come
# from a separate floating-point root product, and `verify` confirms them by resultants.
BIFURCATION_FINGERPRINTS = {
    8: 1489630422774228965,
    12: 561536670673468738,
    13: 1573637241394212740,
    14: 392750464813139762,
    15: 2182567494305936232,
}

# Ends of windows of the Hénon map in a, at b = 0.3. cycles/test_known_values.py computes them with
# mpmath alone.
HENON_4_BIFURCATION = "1.025855405073781052882979"
HENON_7_ONSET = "1.226617378074907218968131"
HENON_7_BIFURCATION = "1.254183464242862747096026"
