"""The root product for any polynomial map of the line. docs/method.md has the argument."""
