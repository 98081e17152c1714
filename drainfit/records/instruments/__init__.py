"""From what an instrument records to the quantity that it measures."""
