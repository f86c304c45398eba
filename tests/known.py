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
