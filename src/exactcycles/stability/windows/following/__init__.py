"""From one stable cycle to its whole window, in balls."""
