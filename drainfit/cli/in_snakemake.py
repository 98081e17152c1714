"""Call Snakemake from a command, so that both read the same config in an analysis folder."""

import json
import os
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

from drainfit.errors import DrainfitError
from drainfit.installation import workflow_file
from drainfit.steps.caches import use_writable_caches

if TYPE_CHECKING:
    from drainfit.config.study import Study

_SNAKEFILES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")


def _configuring_snakefile() -> Path | None:
    """Return the folder's Snakefile if it may set or change the config, and else None."""
    path = next((path for path in map(Path, _SNAKEFILES) if path.is_file()), None)
    text = path.read_bytes() if path else b""
    return path if b"config" in text or text.count(b"include:") > 1 else None


def call_snakemake(options: list[str], snakefile: Path, configfiles: list[str], log: Path) -> bool:
    """Run Snakemake in this process, so that a lock ends with it. Return whether it succeeded."""
    use_writable_caches()
    from snakemake.cli import main

    from drainfit.steps.snakemake_run import COMMAND_CONFIG

    os.environ[COMMAND_CONFIG] = json.dumps(configfiles)
    try:
        # Jobs have logs of their own. To redirect the descriptors would break a Windows console.
        with (
            log.open("w", encoding="utf-8", errors="replace", buffering=1) as stream,
            redirect_stdout(stream),
            redirect_stderr(stream),
        ):
            main([*options, "--snakefile", str(snakefile)])
    except SystemExit as ended:
        return not ended.code
    finally:
        del os.environ[COMMAND_CONFIG]
    return True


def configured_study(configfiles: list[str]) -> tuple["Study", Path]:
    """Load the study in these files, or else the one `snakemake` would run, with its Snakefile."""
    from drainfit.study.loading import DEFAULT_CONFIG, load_study

    if not configfiles and (snakefile := _configuring_snakefile()):
        from drainfit.steps.snakemake_run import Run

        Run.latest = None
        with tempfile.TemporaryDirectory() as scratch:
            if not call_snakemake(["--list-rules"], snakefile, [], log := Path(scratch, "log")):
                output = log.read_text(encoding="utf-8", errors="replace").strip()[-1500:]
                raise DrainfitError(f"Snakemake cannot read {snakefile}. It says:\n{output}")
        if Run.latest:
            return Run.latest.study, snakefile
    return load_study(configfiles or [DEFAULT_CONFIG]), workflow_file()
