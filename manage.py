#!/usr/bin/env python
"""The `vorsorge` commands, and Django's own beside them."""

import sys

from django.core import management

from vorsorge import cli

if __name__ == "__main__":
    django_commands = {"help", *management.find_commands(management.__path__[0])}
    if django_commands.intersection(sys.argv[1:2]):
        cli.setup()
        management.execute_from_command_line(sys.argv)
    else:
        cli.main()
