"""The results folder: where each file goes, how it is written, and what is stored in it."""
