"""Many plots together: their summaries, comparisons between groups, and changes between runs."""
