"""Every config key with its type, allowed values, default and description."""
