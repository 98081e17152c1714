"""Snakemake inside a command, so that both take an analysis folder's config to be the same."""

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
    """The folder's own Snakefile, if it may have something to say about the config."""
    path = next((path for path in map(Path, _SNAKEFILES) if path.is_file()), None)
    text = path.read_bytes() if path else b""
    return path if b"config" in text or text.count(b"include:") > 1 else None


def call_snakemake(options: list[str], snakefile: Path, configfiles: list[str], log: Path) -> bool:
    """Run it in this process, so that a lock lasts exactly as long as the scheduler of jobs."""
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
    """The study in these files, or else the one that `snakemake` would run; and its Snakefile."""
    from drainfit.study.loading import DEFAULT_CONFIG, load_study

    if not configfiles and (snakefile := _configuring_snakefile()):
        from drainfit.steps.snakemake_run import Run

        Run.latest = None
        with tempfile.TemporaryDirectory() as scratch:
            if not call_snakemake(["--list-rules"], snakefile, [], log := Path(scratch, "log")):
                said = log.read_text(encoding="utf-8", errors="replace").strip()[-1500:]
                raise DrainfitError(f"Snakemake cannot read {snakefile}. It says:\n{said}")
        if Run.latest:
            return Run.latest.study, snakefile
    return load_study(configfiles or [DEFAULT_CONFIG]), workflow_file()
