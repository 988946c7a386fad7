from importlib import import_module
from pkgutil import iter_modules

import click
import pytest

from tests.fund import Refused
from vorsorge import cli
from vorsorge.cli.root import root


def test_every_command_is_listed_and_found():
    context = click.Context(root)
    modules = [import_module(each.name) for each in iter_modules(cli.__path__, "vorsorge.cli.")]
    defined = {each.name: each for module in modules for each in getattr(module, "COMMANDS", ())}

    assert {
        name: root.get_command(context, name) for name in root.list_commands(context)
    } == defined


def test_a_misspelt_command_gets_a_suggestion(fund):
    with pytest.raises(Refused, match="Did you mean 'close-year'"):
        fund.run("close-yaer")
