"""Tests of a series: for single readings that are wrong, and for a series that is mistaken."""
