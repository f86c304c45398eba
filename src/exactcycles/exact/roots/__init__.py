"""The roots of a record, proved from its own coefficients."""
