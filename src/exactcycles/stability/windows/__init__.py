"""The windows of any map."""
