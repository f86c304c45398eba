"""Where cycles are stable: windows, cascades, and the window that holds a parameter."""
