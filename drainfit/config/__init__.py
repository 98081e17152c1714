"""From a config file to a validated study."""
