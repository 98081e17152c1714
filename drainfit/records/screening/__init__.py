"""Tests for single readings that are wrong, and for series that the config misdescribes."""
