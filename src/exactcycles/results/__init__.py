"""The records, and their files and formats."""
