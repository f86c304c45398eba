"""The reader of saved files, which may be very large."""
