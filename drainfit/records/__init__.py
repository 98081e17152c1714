"""From files to screened series in metres and days.

formats/ turns a file into tables of text; `extraction` takes one column with its times from
them; `assembly` joins many files; instruments/ converts to the quantity; screening/ flags.
"""
