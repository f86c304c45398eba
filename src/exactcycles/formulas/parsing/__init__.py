"""From text to trees: labels, equations, headings, tokens and the grammar."""
