"""What the text in a cell means: a name, a number, a date or nothing."""
