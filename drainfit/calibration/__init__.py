"""From screened series to events, and from events to parameters. `plot` shows the order."""
