"""One function for each command: read the map, choose a method, return a record."""
