"""Run one job: python -m drainfit.steps JOB_FILE"""

import gc
import json
import os
import sys
from importlib import import_module
from pathlib import Path


def main(job_file: str) -> int:
    # One thread gives the same sums, to the last bit, on any number of cores.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # type: ignore[union-attr]
    # A job is short, and collecting as often as usual would take a tenth of its time.
    gc.set_threshold(1_000_000)
    from filelock import FileLock

    from drainfit.errors import DrainfitError

    job = json.loads(Path(job_file).read_text(encoding="utf-8"))
    step = import_module(f"drainfit.steps.{job['step']}")
    try:
        # A job that outlived a killed run must end before its successor starts.
        with FileLock(Path(job_file).with_name("lock")):
            step.run(job)
    except (OSError, DrainfitError) as error:
        print(f"The {job['step']} step could not finish: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    status = main(sys.argv[1])
    sys.stdout.flush()
    # Every file is closed by now, and taking the libraries down again would add a tenth.
    os._exit(status)
