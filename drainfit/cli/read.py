"""drainfit read: look into a file without a config."""

import argparse
import sys

from drainfit.cli.shared import NewCommand, add_source_options, as_option, source_keys


def add_command(new: NewCommand) -> None:
    parser = new("read", "list what a file holds, or print one --column as CSV time,value")
    add_source_options(parser, False)
    parser.set_defaults(run=_read)


def _read(arguments: argparse.Namespace) -> int:
    from drainfit.config.messages import validated
    from drainfit.config.source import Source
    from drainfit.records import listing
    from drainfit.records.reader import Reader

    reader = Reader()
    if arguments.column is None:
        print(*listing.describe(reader, arguments.file), sep="\n")
    else:
        source = validated(Source, source_keys(arguments), as_option)
        sys.stdout.writelines(listing.readings_as_csv(reader, source))
    for finding in reader.findings:
        print(f"{finding.verdict}: {finding.message}", file=sys.stderr)
    return 0
