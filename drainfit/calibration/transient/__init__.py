"""Models driven by the weather, fitted to daily head and discharge together."""
