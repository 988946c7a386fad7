"""`vorsorge actuary`: a command for each calculator."""

from collections.abc import Iterator
from functools import partial
from typing import Any, Final

import click

from vorsorge.cli import common, output
from vorsorge.exchange.calculators import CALCULATORS, presenting
from vorsorge.exchange.calculators.model import Calculator, Field
from vorsorge.rules.errors import Refusal

_UNITS: Final = {"percent": "pct", "amount": "chf"}


@click.group()
def actuary() -> None:
    """Actuarial calculations on tables and files. They need no database."""


def _command(calculator: Calculator) -> click.Command:
    command = click.Command(
        calculator.name,
        callback=partial(_calculate, calculator),
        params=[each for field in calculator.fields for each in _parameters(field)],
        help=calculator.summary,
    )
    return common.as_json(command)


def _parameters(field: Field) -> Iterator[click.Parameter]:
    option = partial(click.Option, [_flag(field.name)], required=field.required)
    text = f"{field.label}. {field.help}".strip()
    if field.kind == "basis":
        text = "A file of the basis; repeat for each. By default the sample basis."
        yield option(type=common.PATH, multiple=True, help=text)
        text = "The year that the tables describe, if the files do not say."
        yield click.Option(["--base-year"], type=common.YEAR, help=text)
    elif field.name == "kind":
        yield click.Argument([field.name], type=click.Choice(list(field.choices)))
    elif field.kind == "flag":
        yield option(is_flag=True, help=text)
    elif field.parser is None:
        yield option(type=common.PATH, help=text)
    else:
        unit = f"[{'|'.join(field.choices)}]" if field.choices else None
        text += " Repeat for several." * (field.most > 1)
        text += f"  [default: {field.default}]" * bool(field.default)
        parsed = common.Cell(_UNITS.get(field.kind, field.kind), field.parser)
        yield option(type=parsed, metavar=unit, multiple=field.most > 1, help=text)


def _calculate(calculator: Calculator, as_json: bool, **given: Any) -> None:
    if paths := given.get("basis"):
        from vorsorge.exchange.basis_files import read_basis

        name = ", ".join(path.name for path in paths)
        given["basis"] = read_basis(paths, name, given["base_year"])
    try:
        result = calculator.run(given)
    except Refusal as refusal:
        if refusal.field in given:
            raise Refusal(f"{_flag(refusal.field or '')}: {refusal}") from None
        raise
    if as_json:
        output.emit(result.as_json())
        for remark in result.remarks:
            output.remark(remark)
    elif result.toml:
        click.echo(result.toml)
    else:
        for section in presenting.sections(result):
            output.section(section)
        for note in presenting.notes(result):
            click.echo(note)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


for _calculator in CALCULATORS.values():
    actuary.add_command(_command(_calculator))

COMMANDS = (actuary,)
