"""Models driven by the weather, fitted to daily head and discharge. Start reading at `fit`."""
