"""Crediting, closing and changing rules, from the request to the finished run."""

from collections.abc import Iterator, Mapping
from datetime import date

from django.utils import timezone

from vorsorge.accounts import fund, year_end
from vorsorge.accounts.rule_changes import Proposal, closed_scope
from vorsorge.accounts.store.writer import writing
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.tasks import runs
from vorsorge.tasks.dispatch import Watcher, complete
from vorsorge.tasks.kinds.ledger import CloseYear, Credit, Recalculate
from vorsorge.tasks.models import Run


def credit(
    through: date, actor: str, *, dry_run: bool = False, watch: Watcher | None = None
) -> Run:
    rules = fund.current().rules
    rules.law(through.year)
    if not dry_run and through.year > timezone.localdate().year:
        raise Refusal(
            say("{year} has not begun; it can only be previewed, with --dry-run", year=through.year)
        )
    return complete(runs.plan(Credit(through), actor, dry_run=dry_run), watch)


def close_year(
    year: int,
    actor: str,
    *,
    catch_up: bool = False,
    dry_run: bool = False,
    watch: Watcher | None = None,
) -> Iterator[Run]:
    """Yields each year's finished run, and stops after one that failed.

    A preview accrues any open years before `year` by itself, so it is always a single run.
    """
    fund.current().rules.law(year)
    if dry_run:
        yield complete(runs.plan(CloseYear(year), actor, dry_run=True), watch)
        return

    years = range(min(year_end.first_open_year() or year, year), year + 1)
    obstacles = [] if catch_up else year_end.earlier_open_years(year)
    for each in years if catch_up else [year]:
        obstacles += year_end.obstacles(each, timezone.localdate())
    if obstacles:
        raise Refusal("\n".join([say("{year} cannot be closed:", year=year), *obstacles]))

    finish_recalculations(watch)
    for each in years:
        run = complete(runs.plan(CloseYear(each), actor), watch)
        yield run
        if run.status == Run.Status.FAILED:
            return


def change_rules(proposal: Proposal, actor: str, watch: Watcher | None = None) -> Run | None:
    """Record a change, and correct the closed years that it touches."""
    run = record_rules(proposal, actor)
    return run and complete(run, watch)


def record_rules(proposal: Proposal, actor: str) -> Run | None:
    """The run that corrects closed years is planned with the change, so no crash can lose it."""
    with writing(actor, exclusive=True) as writer:
        if fund.current().version != proposal.before.version:
            raise Refusal(
                say("someone else has just changed the rules or closed a year; try again")
            )
        fund.append(writer, proposal.on, proposal.event)
        scope = closed_scope(proposal.rules.changes_from(proposal.before.rules))
        return runs.plan(Recalculate(scope, proposal.before.version + 1), actor) if scope else None


def recalculate(scope: Mapping[str, int], actor: str, watch: Watcher | None = None) -> Run:
    return complete(runs.plan(Recalculate(dict(scope), fund.current().version), actor), watch)


def finish_recalculations(watch: Watcher | None = None) -> list[Run]:
    return [complete(run, watch) for run in runs.unfinished_recalculations()]
