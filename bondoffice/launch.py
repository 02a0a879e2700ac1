"""Where the program starts. Opening a book does not wait for the command line's parser to load."""

import sys
from pathlib import Path

from bondoffice.paths import SUFFIX, has_screen


def main() -> None:
    arguments = sys.argv[1:]
    only_a_book = len(arguments) == 1 and arguments[0].endswith(SUFFIX) and not arguments[0].startswith("-")
    if has_screen() and (only_a_book or not arguments):
        from bondoffice.ui.app import open_window

        sys.exit(open_window(Path(arguments[0]) if arguments else None))
    from bondoffice import cli

    cli.main(prog_name="bondoffice")
