"""Commands for the plans with a tariff: the reset of a point value, and each member's reserve."""

from typing import TYPE_CHECKING, Any

import click

from vorsorge.accounts import fund
from vorsorge.accounts.domain.schemes.points import shown
from vorsorge.accounts.models import FUND_STREAM
from vorsorge.cli import common, output
from vorsorge.exchange.figure_cells import FORTUNE
from vorsorge.members.models import Person
from vorsorge.rules.collective import Reset
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import plain, plain_each, swiss
from vorsorge.tasks import runs

if TYPE_CHECKING:
    from vorsorge.valuation.points_reset import Request

_POINTS = common.Cell("points", FORTUNE)
_plan = click.option("--plan", required=True, metavar="CODE")

_AMOUNTS = {
    "assets": "Assets, CHF",
    "active_reserve": "Reserve of the active members, points",
    "pensioner_reserve": "Reserve of the pensions, points",
    "fluctuation": "Fluctuation reserve, points",
    "equalisation": "Equalisation reserve, points",
}


@click.command("reset-point-value")
@click.argument("year", type=common.YEAR)
@_plan
@click.option("--assets", type=common.CHF, help="By default the plan's recorded assets.")
@click.option("--fluctuation", type=_POINTS, help="This reserve, if not as the plan states it.")
@click.option("--equalisation", type=_POINTS, help="This reserve, if not as the plan states it.")
@click.option("--correct", is_flag=True, help="Replace the plan's latest reset.")
@common.dry_run
@common.assume_yes
@common.as_json
@common.needs_database
def reset_point_value(
    year: int,
    plan: str,
    assets: int | None,
    fluctuation: int | None,
    equalisation: int | None,
    correct: bool,
    dry_run: bool,
    yes: bool,
    as_json: bool,
) -> None:
    """Set a points plan's point value from its assets and reserves at the end of YEAR."""
    from vorsorge.valuation import points_reset

    current, buffers = fund.current(), (fluctuation, equalisation)
    asked = points_reset.request(current, plan, year, assets, buffers, corrects=correct)
    before = current.rules.point_value(asked.plan, year)
    done = current.rules.resets.get((asked.plan, year))
    if done and asked.is_met_by(done) and not correct:
        reset, message = done, "Already recorded."
    else:
        if not dry_run and not as_json and common.asks(yes):
            _present(asked, _run(asked, dry_run=True), before)
            common.confirm("Reprice every pension of the plan?", skip=False)
        reset = _run(asked, dry_run=dry_run)
        message = "Dry run, not recorded." if dry_run else f"In force from 1 January {year + 1}."
    if not as_json:
        _present(asked, reset, before)
        click.echo(message)
        return
    values = {"point_value": shown(reset.value), "previous_point_value": shown(before)}
    amounts = {name: plain(getattr(reset, name)) for name in _AMOUNTS}
    heading = {"dry_run": dry_run, "changed": reset != done, "plan": asked.plan, "year": year}
    output.emit(heading | values | amounts | {"basis": reset.basis or None})


def _run(asked: "Request", *, dry_run: bool) -> Reset:
    from vorsorge.tasks.kinds import reset

    with output.progress() as watch:
        run = reset.reset_point_value(asked, common.actor(), dry_run=dry_run, watch=watch)
    job, result = runs.job_of(run), runs.result_of(run)
    if cause := result.failures.get(FUND_STREAM):
        raise Refusal(f"{cause}; nothing was changed")
    output.refuse_failures(run, "nothing was changed")
    assert isinstance(job, reset.ResetPointValue)
    return job.outcome(result.report)


def _present(asked: "Request", reset: Reset, before: int) -> None:
    rows = [(label, swiss(getattr(reset, name))) for name, label in _AMOUNTS.items()]
    rows += [("Point value until now", shown(before)), ("New point value", shown(reset.value))]
    output.pairs(rows, title=f"Plan {asked.plan} at the end of {asked.year}")
    if reset.basis:
        click.echo(f"Basis of the pensions: {reset.basis}")


@click.command()
@click.argument("year", type=common.YEAR)
@_plan
@common.as_json
@common.needs_database
def reserves(year: int, plan: str, as_json: bool) -> None:
    """Each active member's reserve at the end of a closed YEAR, in a plan with a tariff."""
    from vorsorge.valuation import tariff_members

    found = tariff_members.by_member(plan, year)
    people = Person.objects.in_bulk([stream for stream, _ in found])
    if as_json:
        members: list[dict[str, Any]] = [
            {"ahv_number": people[stream].ahv_number} | plain_each(amounts)
            for stream, amounts in found
        ]
        output.emit({"year": year, "members": members})
        return
    for number, (stream, amounts) in enumerate(found):
        if not number:
            titles = (f"{name.replace('_', ' ').capitalize():>15}" for name in amounts)
            click.echo("".join(titles) + "  Member")
        figures = "".join(f"{swiss(each):>15}" for each in amounts.values())
        click.echo(f"{figures}  {people[stream].label}")
    if not found:
        click.echo(f"Plan {plan} has no active member at the end of {year}.")


COMMANDS = (reset_point_value, reserves)
