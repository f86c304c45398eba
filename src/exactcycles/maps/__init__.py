"""What is iterated: formulas, the named families and their parameter spellings."""
