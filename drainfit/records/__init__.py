"""Reads field files into screened series in metres and days. Start in `read`.

formats/ turns a file into tables of text, `reader` takes one column and its times from them, and
`assembly` joins many tables. instruments/ converts the readings, and screening/ flags the faults.
"""
