"""Tables of text cells, and which of their columns hold the time."""
