"""Records as text, JSON, CSV, HTML and exports, written and read."""
