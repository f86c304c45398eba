"""The equations of an orbit, and conditions on its multipliers."""
