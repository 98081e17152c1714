"""Pairs of discharge and head, and which of them can be fitted. `selection` gives the order."""
