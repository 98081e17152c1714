"""drainfit update: a run for a scheduler. It locks, resumes, and prints only what changed."""

import argparse
import os
import re
import sys
from pathlib import Path

from drainfit.cli.in_snakemake import call_snakemake, configured_study
from drainfit.cli.shared import NewCommand, add_config_option
from drainfit.errors import DrainfitError
from drainfit.results.layout import RESULTS, SCRATCH
from drainfit.results.untold_changes import expect_news, take_news

PLOT_ERROR, RUN_FAILED, BUSY = 1, 3, 75
LOG = SCRATCH / "update.log"


def add_command(new: NewCommand) -> None:
    parser = new("update", "bring the results up to date, for cron or a systemd timer")
    add_config_option(parser)
    add = parser.add_argument
    add("--directory", type=Path, default=Path(), metavar="DIR", help="the analysis folder")
    add("--cores", metavar="N", help="default: all, or those of the profile")
    add("--profile", metavar="DIR", help="a Snakemake profile, such as profiles/slurm")
    about = "the longest wait for another run to end; default: 3600"
    add("--wait", type=float, default=3600, metavar="SECONDS", help=about)
    parser.set_defaults(run=_update)


def _snakemake(arguments: argparse.Namespace, snakefile: Path) -> bool:
    from drainfit.steps.job import forget_outdated

    # This command's own lock takes the place of Snakemake's, which would outlive a killed run.
    options = [(RESULTS / "report.html").as_posix(), "--nolock", "--no-hooks"]
    options += ["--rerun-incomplete", "--keep-going", "--scheduler", "greedy"]
    options += ["--profile", arguments.profile] if arguments.profile else ["--cores", "all"]
    options += ["--cores", arguments.cores] if arguments.cores else []
    finished = call_snakemake(options, snakefile, arguments.configfile, LOG)
    if finished and forget_outdated():
        return call_snakemake(options, snakefile, arguments.configfile, LOG)
    return finished


def _failures() -> list[str]:
    from drainfit.steps.console import failure_lines

    logs = re.findall(r"^ +log: (.+) \(check log", LOG.read_text("utf-8", "replace"), re.MULTILINE)
    return failure_lines(list(map(Path, dict.fromkeys(logs))))


def _update(arguments: argparse.Namespace) -> int:
    from drainfit.steps.locks import RUN, LockBusyError, locked
    from drainfit.steps.verdict import plot_errors

    os.chdir(arguments.directory)
    study, snakefile = configured_study(arguments.configfile)
    try:
        with locked(RUN, arguments.wait, quiet=True):
            expect_news()
            if not _snakemake(arguments, snakefile):
                sys.stderr.writelines(f"{line}\n" for line in _failures())
                raise OSError(f"see {LOG}")
            errors, news = plot_errors(), take_news(study.silent_after)
    except LockBusyError as busy:
        print(f"drainfit: {busy}", file=sys.stderr)
        return BUSY
    except (OSError, DrainfitError) as error:
        print(
            f"drainfit: the run did not finish ({error}). The next update will resume it.",
            file=sys.stderr,
        )
        return RUN_FAILED
    sys.stdout.writelines(f"{line}\n" for line in news)
    sys.stderr.writelines(f"{line}\n" for line in errors)
    return PLOT_ERROR if errors else 0
