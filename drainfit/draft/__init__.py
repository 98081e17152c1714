"""Drafting a config from a folder of field files. `study.draft_study` calls each step in turn."""
