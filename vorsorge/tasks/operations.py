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


def plan_credit(through: date, actor: str, *, dry_run: bool = False) -> Run:
    fund.current().rules.law(through.year)
    if not dry_run and through.year > timezone.localdate().year:
        cause = say("{year} has not begun, so it can only be previewed", year=through.year)
        raise Refusal(cause, field="through")
    return runs.plan(Credit(through), actor, dry_run=dry_run)


def credit(
    through: date, actor: str, *, dry_run: bool = False, watch: Watcher | None = None
) -> Run:
    return complete(plan_credit(through, actor, dry_run=dry_run), watch)


def years_to_close(year: int, *, catch_up: bool) -> range:
    """With `catch_up`, also the open years before it. It is refused unless all can be closed."""
    first = min(year_end.first_open_year() or year, year)
    years = range(first if catch_up else year, year + 1)
    earlier = [] if catch_up else year_end.earlier_open_years(year)
    others = [cause for each in years for cause in year_end.obstacles(each, timezone.localdate())]
    if earlier or others:
        causes = "\n".join([say("{year} cannot be closed:", year=year), *earlier, *others])
        raise Refusal(causes, field="catch_up" if earlier else None)
    return years


def close_each(years: range, actor: str, watch: Watcher | None = None) -> Iterator[Run]:
    """Yields each year's finished run, and stops after one that failed."""
    for year in years:
        run = complete(runs.plan(CloseYear(year), actor), watch)
        yield run
        if run.status == Run.Status.FAILED:
            return


def close_year(
    year: int,
    actor: str,
    *,
    catch_up: bool = False,
    dry_run: bool = False,
    watch: Watcher | None = None,
) -> Iterator[Run]:
    """A preview accrues any open years before `year` by itself, so it is always a single run."""
    fund.current().rules.law(year)
    if dry_run:
        yield complete(runs.plan(CloseYear(year), actor, dry_run=True), watch)
        return

    years = years_to_close(year, catch_up=catch_up)
    finish_recalculations(watch)
    yield from close_each(years, actor, watch)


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


def plan_recalculation(scope: Mapping[str, int], actor: str) -> Run:
    return runs.plan(Recalculate(dict(scope), fund.current().version), actor)


def recalculate(scope: Mapping[str, int], actor: str, watch: Watcher | None = None) -> Run:
    return complete(plan_recalculation(scope, actor), watch)


def finish_recalculations(watch: Watcher | None = None) -> list[Run]:
    return [complete(run, watch) for run in runs.unfinished_recalculations()]
