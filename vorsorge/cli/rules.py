"""Commands that change the rules, or apply them again. Both first list who is affected."""

import sys
from collections.abc import Mapping
from typing import Any

import click

from vorsorge.accounts import fund, rule_changes
from vorsorge.accounts.rule_changes import Proposal
from vorsorge.accounts.store import bulk
from vorsorge.cli import common, output
from vorsorge.members.models import Person
from vorsorge.rules.documents import interest_rate
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import percent, plain, swiss
from vorsorge.rules.rulebook import Rulebook
from vorsorge.tasks import operations
from vorsorge.tasks.models import Run


@click.command("set-rate", context_settings={"ignore_unknown_options": True})
@click.argument("plan")
@click.argument("year", type=common.YEAR)
@click.argument("pct")
@common.dry_run
@common.assume_yes
@common.as_json
@common.needs_database
def set_rate(plan: str, year: int, pct: str, dry_run: bool, yes: bool, as_json: bool) -> None:
    """Record the board's interest rate for a plan and a year."""
    try:
        rate = interest_rate(pct.replace(",", "."))
    except ValueError as error:
        raise Refusal(f"the rate {error}") from None
    subject = f"{percent(rate)}% for {year} in plan {plan}"
    proposal = rule_changes.propose_rate(plan, year, rate)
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
        _confirm(yes)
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
            _confirm(yes or not effects["affected"])
            with output.progress() as watch:
                run = operations.change_rules(proposal, common.actor(), watch)
            done = [run] if run else []
    document = {"dry_run": dry_run, "changed": proposal is not None, **effects}
    _conclude(document, message, done, as_json)


def _list_effects(rules: Rulebook, scope: Mapping[str, int], as_json: bool) -> dict[str, Any]:
    listed: list[dict[str, str]] = []
    balance = bvg_balance = 0
    for effects in bulk.chunked(rule_changes.effects(rules, scope)):
        found = Person.objects.in_bulk([effect.stream for effect in effects])
        if not as_json and not listed:
            click.echo(
                f"Closed years change as follows.\n\n{'Balance':>16}{'BVG balance':>16}  Member"
            )
        for effect in effects:
            person = found[effect.stream]
            balance, bvg_balance = balance + effect.balance, bvg_balance + effect.bvg_balance
            amounts = {"balance": plain(effect.balance), "bvg_balance": plain(effect.bvg_balance)}
            listed.append(
                {"ahv_number": person.ahv_number, "last_name": person.last_name, **amounts}
            )
            if not as_json:
                click.echo(
                    f"{swiss(effect.balance):>16}{swiss(effect.bvg_balance):>16}  {person.label}"
                )
    if listed and not as_json:
        click.echo(f"{swiss(balance):>16}{swiss(bvg_balance):>16}  Total, members: {len(listed)}\n")
    return {"affected": listed, "balance": plain(balance), "bvg_balance": plain(bvg_balance)}


def _confirm(yes: bool) -> None:
    """Someone at a terminal is asked. A script's decision is taken as approved."""
    if not yes and sys.stdin.isatty():
        click.confirm("Book these corrections?", abort=True, err=True)


def _conclude(document: dict[str, Any], message: str, done: list[Run], as_json: bool) -> None:
    if as_json:
        output.emit(document)
    else:
        click.echo(message)
    for run in done:
        output.refuse_failures(run, "resolve this, then run `vorsorge recalculate`")


COMMANDS = (set_rate, recalculate)
