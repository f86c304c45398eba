"""The picture `curves`: where, in the plane of two parameters, real cycles change."""
