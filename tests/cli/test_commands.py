"""The manual's page of commands is that of the parser."""

import re

from drainfit import cli
from drainfit.cli import update
from tests.released.surface import surface
from tests.support import ROOT

PAGE = (ROOT / "docs/commands.md").read_text(encoding="utf-8")


def test_the_page_names_every_command_and_only_real_options():
    lines = [line.split() for line in surface() if line.startswith("drainfit ")]
    commands = {words[1] for words in lines if not words[1].startswith("-")}
    assert set(re.findall(r"^\| `drainfit ([\w-]+)", PAGE, re.MULTILINE)) == commands
    assert set(re.findall(r"--\w[\w-]*", PAGE)) <= {words[-1] for words in lines}


def test_the_page_names_every_exit_status():
    failures = cli.BAD_INPUT, cli.INTERNAL_ERROR, update.PLOT_ERROR, update.RUN_FAILED, update.BUSY
    listed = re.findall(r"^\| (\d+) \|", PAGE, re.MULTILINE)
    assert list(map(int, listed)) == sorted([0, *failures])
