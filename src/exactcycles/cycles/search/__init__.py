"""The real cycles of any map, by branch and prune."""
