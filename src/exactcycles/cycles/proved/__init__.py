"""One proved cycle: its points to any accuracy, its multipliers, and its record."""
