"""From the text of a formula to its expression tree, and back."""
