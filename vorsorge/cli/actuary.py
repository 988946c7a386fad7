"""`vorsorge actuary`: calculations that need no fund. Other modules add to the group."""

import click


@click.group()
def actuary() -> None:
    """Actuarial calculations on tables and files. They need no database."""


COMMANDS = (actuary,)
