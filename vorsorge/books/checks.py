"""What `verify` checks of the books. Each part of them has a module `checks` with a `check`."""

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec

from django.apps import apps

from vorsorge.books import setup


def findings() -> Iterator[str]:
    """Nothing for a fund without books. The caller keeps the writers out meanwhile."""
    if setup.current() is None:
        return
    for app in apps.get_app_configs():
        if app.name.startswith(f"{__package__}.") and find_spec(f"{app.name}.checks"):
            yield from import_module(f"{app.name}.checks").check()
