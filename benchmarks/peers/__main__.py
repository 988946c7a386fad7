"""Measures Vorsorge beside its peers, and prints the ratios against their targets."""

import click

from benchmarks import scratch
from benchmarks.installation import prepared, servers
from benchmarks.peers import events, projection, year_end
from benchmarks.peers.table import Setting, heading

PARTS = {
    "year-end": year_end.compare,
    "events": events.compare,
    "ias19": projection.compare,
}
"""Each yields its rows of the table, and fails unless both sides have reached the same totals."""

_REHEARSAL = 200


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--members", type=click.IntRange(1), default=100_000)
@click.option("--only", type=click.Choice(list(PARTS)), multiple=True, help="Default: all parts.")
@servers
def main(members: int, only: tuple[str, ...], postgres: str, broker: str) -> None:
    parts = [PARTS[name] for name in only or PARTS]
    with prepared(members, broker) as home:
        if not scratch.is_durable(postgres):
            raise click.ClickException("fsync and synchronous_commit must be on")
        for compare in parts:
            list(compare(Setting(_REHEARSAL, home, postgres, broker)))
        click.echo(f"With {_REHEARSAL} members, all sides reach the same totals.\n\n{heading()}")
        for compare in parts:
            for row in compare(Setting(members, home, postgres, broker)):
                click.echo(row)


if __name__ == "__main__":
    main()
