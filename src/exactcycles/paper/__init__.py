"""The values printed in the paper, with its misprints marked."""
