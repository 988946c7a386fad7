#!/usr/bin/env python
"""The `vorsorge` commands, and Django's own beside them."""

import sys

from django.core import management

from vorsorge import cli, database


def main(arguments: list[str]) -> None:
    command = arguments[0] if arguments else "help"
    if command in ("help", "-h", "--help") and len(arguments) <= 1:
        cli.setup()
        print(management.ManagementUtility().main_help_text(), end="\n\n")
        cli.main(["--help"])
    elif command in ("help", *management.find_commands(management.__path__[0])):
        cli.setup()
        if command == "migrate":
            database.create_home()
        management.execute_from_command_line()
    else:
        cli.main(arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
