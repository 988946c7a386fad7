"""Times import, year-end, both valuations and `verify` at two sizes, one a tenth of the other."""

import os
from pathlib import Path
from typing import Final

import click

from benchmarks import ias19, scratch
from benchmarks.installation import Installation, Usage, check, measuring, servers
from benchmarks.population import YEAR

GROWTH_LIMIT: Final = 12
MEMORY_LIMIT_MB: Final = 1_000

_STEPS: Final = ("import members", "import pensioners", "close-year", "value", "ias19", "verify")
_ROW: Final = "{:<20}{:>12}{:>12}{:>9}{:>9}  {}"


def _run(home: Path, members: int, server: str) -> dict[str, Usage]:
    actives, assets, assumptions = members * 3 // 4, 300_000 * members, home / "ias19.toml"
    assumptions.write_text(ias19.assumptions("1", "25"), encoding="utf-8")
    with scratch.database(server, f"vorsorge_bench_{os.getpid()}") as url:
        fund = Installation(home, url)
        ias19.fill(fund, actives, members)
        closed = fund.measure("close-year", "close-year", YEAR - 1)
        check(fund.measure("value", "value", "--assets", assets), {"active_members": actives})
        fund.measure("set-assets", "set-assets", YEAR - 1, assets)
        result = fund.measure("ias19", "ias19", "--assumptions", assumptions)
        check(result, {"active_members": actives, "pensions": members - actives})
        audit = fund.measure("verify", "verify")
        check(audit, {"members": members, "posted_balance": closed["closing_balance"]})
    click.echo()
    return fund.usage


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option(
    "--members", type=click.IntRange(40), default=1_000_000, help="A quarter draw a pension."
)
@servers
def main(members: int, postgres: str, broker: str) -> None:
    with measuring(members, broker) as home:
        small, large = (_run(home, size, postgres) for size in (members // 10, members))
    heading = ("wall s", f"{members // 10:,}", f"{members:,}", "growth", "peak MB", "")
    click.echo(_ROW.format(*heading))
    for step in _STEPS:
        before, after = small[step], large[step]
        growth = after.wall / before.wall
        held = growth <= GROWTH_LIMIT and after.peak_mb <= MEMORY_LIMIT_MB
        figures = (
            f"{before.wall:.1f}",
            f"{after.wall:.1f}",
            f"{growth:.1f}x",
            f"{after.peak_mb:.0f}",
        )
        click.echo(_ROW.format(step, *figures, "" if held else "missed"))
    click.echo(f"\nThe limits are {GROWTH_LIMIT}x and {MEMORY_LIMIT_MB:,} MB.")


if __name__ == "__main__":
    main()
