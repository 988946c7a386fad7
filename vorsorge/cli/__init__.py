"""The `vorsorge` command. Each subcommand parses, calls one service, and presents."""

import gc
import os
import sys
from collections.abc import Sequence

import django
from django.core.exceptions import ImproperlyConfigured

from vorsorge.home import home


def setup() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "vorsorge.settings"
    try:
        django.setup()
    except ImproperlyConfigured as error:
        sys.exit(f"Error: {error}")


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if list(arguments[:1]) == ["demo"] and not os.environ.get("VORSORGE_HOME"):
        # Events cannot be deleted, so sample people must not land in the real fund's folder.
        os.environ["VORSORGE_HOME"] = str(home() / "demo")
    gc.disable()  # nothing that is imported is garbage, and looking for some slows the start
    setup()
    from vorsorge.cli.root import root  # it needs Django to be set up

    gc.freeze()
    gc.enable()
    root(list(arguments), prog_name="vorsorge")
