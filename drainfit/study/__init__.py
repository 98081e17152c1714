"""Loading a study: its config file, and the sheet of plots that the config may name."""
