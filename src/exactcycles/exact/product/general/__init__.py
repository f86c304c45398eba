"""The root product for any polynomial map of the line. docs/theory/method.md has the argument."""
