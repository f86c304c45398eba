"""The reader of polynomial files, which may be very large."""
