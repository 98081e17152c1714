"""From time stamps as written to moments on one clock, and the pairing of two series."""
