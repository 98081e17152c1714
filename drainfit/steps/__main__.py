"""Run one job: python -P PATH_OF_THIS_FILE FOLDER RULE+PARAM+PARAM OUTPUT...

It is started by its path, so a job runs the drainfit that planned it, also in a conda environment
that holds only the libraries. Snakemake's `script:` fails where Python's path has a space.
"""

import gc
import os
import sys
from importlib import util
from pathlib import Path

if __name__ == "__main__":
    # Containers often switch this off, and each job would then compile a checkout anew.
    sys.dont_write_bytecode = False
    # One thread gives the same sums, to the last bit, on any number of cores.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="replace", line_buffering=True)  # type: ignore[union-attr]
    # A job is short, and the usual garbage collection would take a tenth of its time.
    gc.set_threshold(1_000_000)
    spec = util.spec_from_file_location("drainfit", Path(__file__).parents[1] / "__init__.py")
    assert spec and spec.loader
    sys.modules["drainfit"] = package = util.module_from_spec(spec)
    spec.loader.exec_module(package)

    from drainfit.steps.job import main

    # Every file is closed by now, and a normal exit would add a tenth to the job's time.
    os._exit(main(*sys.argv[1:]))
