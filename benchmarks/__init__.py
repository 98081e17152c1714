"""Measurements of accuracy and speed. Run each from the checkout: `python -m benchmarks.NAME`."""

import os

# One thread, as in the workflow's jobs.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def markdown(table, digits=3):
    return table.to_markdown(floatfmt=f".{digits}g")
