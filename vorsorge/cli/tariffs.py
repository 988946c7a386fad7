"""`actuary` commands for average-contribution funds and points plans.

They only parse. The work is in `tariff_reports`, which needs numpy and so is imported late.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from vorsorge.cli import common
from vorsorge.cli.actuary import CHF, FILE, actuary, number, present, with_basis

if TYPE_CHECKING:
    from vorsorge.actuarial.tariff_bases import Derivation

F = TypeVar("F", bound=Callable[..., Any])


def _percent(name: str, default: str, text: str, most: float = 100) -> Callable[[F], F]:
    return click.option(
        name, type=number(0, most, "pct"), default=default, show_default=True, help=text
    )


def _together(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


_contribution = click.option(
    "--contribution", type=number(1, 100, "pct"), required=True, help="The average contribution."
)
_average_fund = _together(
    click.option("--bases", type=FILE, required=True, help="Present values by age."),
    _percent("--base-rate", "100", "The pension rate is this, less the step times the age.", 300),
    _percent("--rate-step", "1.5", "For each year of the age at entry.", 5),
    click.option("--buy-in-age", type=click.IntRange(0, 70), default=30, show_default=True),
    _percent("--buy-in-step", "3.6", "Of the salary, for each year of entry above that age."),
)
_members = _together(
    click.option("--members", type=FILE, required=True, help="entry_age, age and salary."),
    click.option("--assets", type=CHF, default="0", help="Of the active."),
)
_derivation = _together(
    click.option(
        "--rate", type=number(0, 20, "pct"), help="Derive the table at this technical rate."
    ),
    with_basis,
    _percent("--women", "0", "Their share of the members."),
    click.option("--first-age", type=click.IntRange(18, 50), default=20, show_default=True),
    click.option("--retirement-age", type=click.IntRange(58, 70), default=65, show_default=True),
    click.option("--toml", is_flag=True, help="Print the table as a plan file takes it."),
)


@actuary.command("entry-gains")
@_average_fund
@_contribution
@common.as_json
def entry_gains(as_json: bool, **fund: Any) -> None:
    """The limit age of an average contribution, and what each entry age gains or costs."""
    from vorsorge.exchange import tariff_reports as reports

    present(reports.entry_gains(reports.average_fund(**fund)), as_json)


@actuary.command("average-contribution")
@_average_fund
@_members
@common.as_json
def average_contribution(members: Path, assets: int, as_json: bool, **fund: Any) -> None:
    """The average contribution by collective equivalence, and at the mean entry age."""
    from vorsorge.exchange import tariff_reports as reports

    report = reports.average_contribution(reports.average_fund(**fund), members, assets)
    present(report, as_json)


@actuary.command("average-reserves")
@_average_fund
@_contribution
@_members
@click.option(
    "--method",
    type=click.Choice(["unadjusted", "floored", "bound", "natural", "linear"]),
    default="natural",
    show_default=True,
    help="Of the strengthening.",
)
@_percent("--phase", "100", "The share of the strengthening that is built up so far.")
@_percent("--rate", "4", "The technical rate of the bases, for the retrospective reserve.", 20)
@_percent("--surcharge", "1", "Of the exit scale, for each year of membership.", 10)
@common.as_json
def average_reserves(
    members: Path,
    assets: int,
    method: str,
    phase: float,
    rate: float,
    surcharge: float,
    as_json: bool,
    **fund: Any,
) -> None:
    """Each member's reserve by every method, the balance sheet, and the test of the exit scale."""
    from vorsorge.exchange import tariff_reports as reports

    model = reports.average_fund(**fund)
    report = reports.average_reserves(model, members, assets, method, phase, rate, surcharge)
    present(report, as_json)


@actuary.command("average-bases")
@click.option("--bases", type=FILE, help="Take the table as printed.")
@_derivation
@_percent("--spouse", "66.6667", "The spouse's pension, of the old-age pension.")
@_percent("--child", "20", "Each child's pension, of the old-age pension.")
@common.as_json
def average_bases(
    bases: Path | None, spouse: float, child: float, toml: bool, as_json: bool, **source: Any
) -> None:
    """The present values of an average-contribution fund, as printed or derived from a basis."""
    from vorsorge.exchange import tariff_reports as reports

    origin = _origin(bases, source)
    report = reports.average_bases(origin, spouse, child)
    _present_table(report, origin, as_json, "bases" if toml else None)


@actuary.command("points-tariff")
@click.option("--bases", type=FILE, help="Take the present values as printed.")
@click.option("--tariff", type=FILE, help="With --bases: take the tariff as printed, too.")
@_derivation
@_percent("--spouse", "50", "The spouse's pension, of the old-age pension.")
@_percent("--longevity", "0.5", "The loading for each year until retirement.", 5)
@_percent("--orphans", "5", "The loading on the spouse's pension.")
@click.option("--two-entry", is_flag=True, help="Show the credits by entry age and attained age.")
@common.as_json
def points_tariff(
    bases: Path | None,
    tariff: Path | None,
    spouse: float,
    longevity: float,
    orphans: float,
    two_entry: bool,
    toml: bool,
    as_json: bool,
    **source: Any,
) -> None:
    """The tariff of a points plan, as printed or derived."""
    from vorsorge.exchange import tariff_reports as reports

    if tariff and not bases:
        raise click.UsageError("--tariff needs the --bases that it was printed with")
    if two_entry and toml:
        raise click.UsageError("a plan takes the one-entry table, and sets entries = 2")
    origin = _origin(bases, source)
    report = reports.points_tariff(origin, tariff, spouse, (longevity, orphans), two_entry)
    _present_table(report, origin, as_json, "tariff" if toml else None)


@actuary.command("points-card")
@click.option("--tariff", type=FILE, help="As printed; by default it is derived from the bases.")
@click.option("--bases", type=FILE, required=True, help="Present values by age.")
@click.option("--history", type=FILE, required=True, help="age, point_value_chf, contribution_chf")
@click.option("--two-entry", is_flag=True, help="Credit each layer by the age at which it began.")
@click.option("--two-entry-tariff", type=FILE, help="The same, with the factors as printed.")
@_percent("--spouse", "50", "The spouse's pension, of the old-age pension.")
@_percent("--loading", "0", "On the reserve.")
@common.as_json
def points_card(as_json: bool, **given: Any) -> None:
    """A points member's yearly card: credits, pensions, premium and reserve."""
    from vorsorge.exchange import tariff_reports as reports

    present(reports.points_card(**given), as_json)


def _origin(printed: Path | None, source: dict[str, Any]) -> "Path | Derivation":
    from vorsorge.actuarial.tariff_bases import Derivation

    interest = source.pop("rate")
    if (printed is None) == (interest is None) or (printed and not source["basis"].sample):
        raise click.UsageError("give either --bases, or --rate to derive them from a basis")
    return printed or Derivation(interest=interest, **source)


def _present_table(
    report: dict[str, Any], origin: "Path | Derivation", as_json: bool, toml_key: str | None
) -> None:
    basis = None if isinstance(origin, Path) else origin.basis
    if as_json or not toml_key:
        present(report, as_json, basis)
        return
    remarks = [report["source"], basis.credit if basis else "", report.get("message")]
    for remark in filter(None, remarks):
        click.echo("# " + "".join(filter(str.isprintable, remark)))
    click.echo(f"{toml_key} = [  # {', '.join(report['ages'][0])}")
    click.echo("".join(f"    {list(row.values())},\n" for row in report["ages"]) + "]")
