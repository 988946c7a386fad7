"""Commands that change the rules, or apply them again. Both first list who is affected."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from math import isnan
from typing import Any

import click

from vorsorge.accounts import fund, rule_changes
from vorsorge.accounts.rule_changes import Effect, Proposal
from vorsorge.accounts.store import bulk
from vorsorge.cli import common, output
from vorsorge.members.models import Person
from vorsorge.rules.documents import percentage
from vorsorge.rules.errors import Refusal
from vorsorge.rules.indexation import rate_from_index
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import Rate, percent, plain_each, swiss
from vorsorge.rules.rulebook import Rulebook
from vorsorge.tasks import operations
from vorsorge.tasks.models import Run

_QUESTION = "Book these corrections?"


def _rate(text: str, most: int = 20) -> Rate:
    try:
        return percentage(most)(text.replace(",", "."))
    except ValueError as error:
        raise Refusal(f"the rate {error}") from None


@click.command("set-rate", context_settings={"ignore_unknown_options": True})
@click.argument("plan")
@click.argument("year", type=common.YEAR)
@click.argument("pct")
@click.option(
    "--for",
    "measure",
    type=click.Choice([str(each) for each in Measure]),
    default=str(Measure.INTEREST),
    show_default=True,
)
@common.dry_run
@common.assume_yes
@common.as_json
@common.needs_database
def set_rate(
    plan: str, year: int, pct: str, measure: str, dry_run: bool, yes: bool, as_json: bool
) -> None:
    """Record a rate that the board has decided for a plan and a year."""
    rate = _rate(pct, 100 if measure == Measure.CONTRIBUTION_REDUCTION else 20)
    subject = f"{measure.replace('_', ' ')} of {percent(rate)}% for {year} in plan {plan}"
    proposal = rule_changes.propose_rate(plan, year, rate, Measure(measure))
    apply(proposal, subject, dry_run=dry_run, yes=yes, as_json=as_json)


@click.command("set-indexation")
@click.argument("year", type=common.YEAR)
@click.argument("began", type=common.YEAR)
@click.argument("pct", required=False)
@click.option("--to", type=common.YEAR, help="Also for the pensions that began up to this year.")
@click.option(
    "--index",
    nargs=2,
    type=click.FloatRange(1, 10_000),
    help="In place of PCT: the September price index at the start and at the end.",
)
@common.dry_run
@common.assume_yes
@common.as_json
@common.needs_database
def set_indexation(
    year: int,
    began: int,
    pct: str | None,
    to: int | None,
    index: tuple[float, float] | None,
    dry_run: bool,
    yes: bool,
    as_json: bool,
) -> None:
    """Record the adjustment on 1 January of YEAR of the risk pensions that BEGAN in a year."""
    if (pct is None) == (index is None) or any(map(isnan, index or ())):
        raise click.UsageError("give either PCT or --index")
    rate = rate_from_index(*(Decimal(str(each)) for each in index)) if index else _rate(pct or "")
    subject = f"indexation of {percent(rate)}% on 1 January {year}"
    proposal = rule_changes.propose_indexation(year, range(began, (to or began) + 1), rate)
    apply(proposal, subject, dry_run=dry_run, yes=yes, as_json=as_json)


@click.command()
@click.argument("year", type=common.YEAR)
@common.dry_run
@common.assume_yes
@common.as_json
@common.needs_database
def recalculate(year: int, dry_run: bool, yes: bool, as_json: bool) -> None:
    """Correct the closed years from YEAR on wherever today's rules give other amounts."""
    rules = fund.current().rules
    rules.law(year)
    scope = rule_changes.closed_scope(dict.fromkeys(rules.plans, year))
    effects = _list_effects(rules, scope, as_json)
    run = None
    if effects["affected"] and not dry_run:
        common.confirm(_QUESTION, skip=yes)
        with output.progress() as watch:
            run = operations.recalculate(scope, common.actor(), watch)
    message = "The corrections are booked." if run else "Nothing was booked."
    _conclude({"dry_run": dry_run, **effects}, message, [run] if run else [], as_json)


def apply(
    proposal: Proposal | None, subject: str, *, dry_run: bool, yes: bool, as_json: bool
) -> None:
    done: list[Run] = []
    if proposal is None:
        effects, message = _list_effects(Rulebook(), {}, as_json), f"Already recorded: {subject}."
        if not dry_run:
            done = operations.finish_recalculations()
    else:
        effects = _list_effects(proposal.rules, proposal.scope, as_json)
        message = f"{'Dry run, not recorded' if dry_run else 'Recorded'}: {subject}."
        if not dry_run:
            common.confirm(_QUESTION, skip=yes or not effects["affected"])
            with output.progress() as watch:
                run = operations.change_rules(proposal, common.actor(), watch)
            done = [run] if run else []
    document = {"dry_run": dry_run, "changed": proposal is not None, **effects}
    _conclude(document, message, done, as_json)


def _list_effects(rules: Rulebook, scope: Mapping[str, int], as_json: bool) -> dict[str, Any]:
    listed: list[dict[str, str]] = []
    totals = dict.fromkeys(Effect._fields[1:], 0)

    def line(amounts: Iterable[str], label: str) -> None:
        if not as_json:
            click.echo("".join(f"{amount:>16}" for amount in amounts) + f"  {label}")

    for effects in bulk.chunked(rule_changes.effects(rules, scope)):
        found = Person.objects.in_bulk([effect.stream for effect in effects])
        if not listed:
            line(("Balance", "BVG balance", "Pensions"), "Member whose closed years change")
        for stream, *amounts in effects:
            person, named = found[stream], dict(zip(totals, amounts, strict=True))
            totals = {name: total + named[name] for name, total in totals.items()}
            who = {"ahv_number": person.ahv_number, "last_name": person.last_name}
            listed.append(who | plain_each(named))
            line(map(swiss, amounts), person.label)
    if listed:
        line(map(swiss, totals.values()), f"Total, members: {len(listed)}\n")
    return {"affected": listed, **plain_each(totals)}


def _conclude(document: dict[str, Any], message: str, done: list[Run], as_json: bool) -> None:
    if as_json:
        output.emit(document)
    else:
        click.echo(message)
    for run in done:
        output.refuse_failures(run, "resolve this, then run `vorsorge recalculate`")


COMMANDS = (set_rate, set_indexation, recalculate)
