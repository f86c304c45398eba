"""The windows of the families that have kneading words."""
