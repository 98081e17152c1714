"""The jobs of the workflow. Each rule has a module here, whose `run` joins a stage to its files.

`run` takes the folder of its plot or site, and the rule's `params`. It returns the files that it
wrote besides the rule's outputs. After an error, a module's `fail` writes what later jobs need.
"""
