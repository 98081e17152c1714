"""drainfit init: a new analysis folder, with the example or with a config drafted from files."""

import argparse
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from drainfit.cli.shared import NewCommand, as_option
from drainfit.errors import DrainfitError
from drainfit.installation import shipped_files

# The rules stay in the installed package, so that an upgrade reaches every analysis folder.
SNAKEFILE = """\
import drainfit


include: str(drainfit.workflow_file())


rule all:
    default_target: True
    input:
        rules.results.input,
"""


def add_command(new: NewCommand) -> None:
    parser = new("init", "make an analysis folder, for your own files or with the example")
    parser.add_argument("folder", type=Path, metavar="DIR")
    about = "draft the config from the files in this folder, which stay where they are"
    parser.add_argument("--from", dest="source", type=Path, metavar="FOLDER", help=about)
    about = "of the drains where no file states it, in m or with a unit, such as"
    parser.add_argument("--spacing", metavar="L", help=f"{about} 60ft")
    parser.add_argument("--depth", metavar="D", help=f"{about} 1.2")
    parser.set_defaults(run=_init)


def _init(arguments: argparse.Namespace) -> int:
    given = {key: value for key in ("spacing", "depth") if (value := getattr(arguments, key))}
    if arguments.source:
        return _from_files(arguments.folder, arguments.source, given)
    if given:
        raise DrainfitError(
            "--spacing and --depth describe your own files. Name those with --from."
        )
    create_analysis(arguments.folder)
    print(f"Made {arguments.folder}. Run `snakemake` there, then open results/report.html.")
    return 0


def _as_text(lines: Iterable[str]) -> str:
    """Join lines, and escape control characters so that a file's text cannot steer the terminal."""
    return "".join(
        "".join(c if c.isprintable() else repr(c)[1:-1] for c in line) + "\n" for line in lines
    )


def _typed(prompt: str) -> str:
    try:
        return input(_as_text(prompt.split("\n"))[:-1])
    except EOFError:
        return ""


def _from_files(folder: Path, source: Path, given: dict[str, str]) -> int:
    from drainfit.config.drains import Drains
    from drainfit.config.messages import validated
    from drainfit.draft import account
    from drainfit.draft.config_text import config_text
    from drainfit.draft.questions import interview, open_questions
    from drainfit.draft.study import draft_study
    from drainfit.study.loading import DEFAULT_CONFIG, load_study

    validated(Drains, given, as_option)
    require_free(folder)
    draft = draft_study(source, folder, given)
    if not draft.plots:
        print(_as_text(account.unreadable(draft)), end="", flush=True)
        raise DrainfitError(_as_text(account.refusal(draft, source)).rstrip())
    print(_as_text(account.summary(draft, given)), end="")
    plots = {name: plot.keys for name, plot in draft.plots.items()}
    if any(open_questions(plots)) and sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        print("\nThe files do not say the following. An empty answer leaves it for later.")
        plots = interview(plots, _typed)
        if not plots:
            raise DrainfitError("No drain has a well, so no config was written.")
    create_analysis(folder, config_text(source.resolve().name or "Drainage study", plots))
    print(f"\nWrote {folder / DEFAULT_CONFIG}.")
    try:
        load_study([folder / DEFAULT_CONFIG])
    except DrainfitError as error:
        print(error)
    else:
        print(f"Read it, run `snakemake` in {folder}, then open results/report.html.")
    return 0


def require_free(folder: Path) -> None:
    taken = [name for name in ("Snakefile", "config", "profiles") if (folder / name).exists()]
    if taken:
        raise DrainfitError(
            f"{folder} already holds {', '.join(taken)}. Name a new or empty folder."
        )


def create_analysis(folder: Path, config: str | None = None) -> None:
    """Write a Snakefile, the profiles, and this config or the example. Overwrite nothing."""
    require_free(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("profiles",) if config else ("config", "profiles"):
        shutil.copytree(
            shipped_files() / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
        )
    if config:
        (folder / "config").mkdir()
        (folder / "config" / "config.yaml").write_text(config, encoding="utf-8")
    (folder / "Snakefile").write_text(SNAKEFILE, encoding="utf-8")
