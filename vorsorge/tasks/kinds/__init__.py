"""One module for each kind of run: its `Job`, its report and its `@nightly` task.

A module here is found by itself, and needs no entry anywhere else.
"""

from importlib import import_module
from pkgutil import iter_modules


def modules() -> list[str]:
    return [module.name for module in iter_modules(__path__, f"{__name__}.")]


def load() -> None:
    """Not done at the start, since most commands need neither numpy nor these modules."""
    for name in modules():
        import_module(name)
