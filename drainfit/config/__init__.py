"""Every config key with its type, range and default. Reads no file and computes nothing."""
