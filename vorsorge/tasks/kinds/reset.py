"""The reset of a point value as a run: by command, and by night once its year is ready."""

from datetime import date

from django.db.models import Q, QuerySet
from django.utils import timezone

from vorsorge.accounts import fund, rule_changes
from vorsorge.accounts.models import FUND_STREAM, ClosedYear, Head
from vorsorge.accounts.store.writer import writing
from vorsorge.rules.collective import Reset
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.tasks import operations, runs, schedule
from vorsorge.tasks.dispatch import Watcher, complete, launch
from vorsorge.tasks.jobs import Job, Result, Span
from vorsorge.tasks.kinds.ledger import Recalculate
from vorsorge.tasks.models import Run
from vorsorge.valuation import ledger, points_reset
from vorsorge.valuation.extract import extract
from vorsorge.valuation.points_reset import Request, Reserve


class ResetPointValue(Job[Reserve], frozen=True, tag="reset_point_value"):
    asked: Request
    rules_version: int

    def __str__(self) -> str:
        return _name(self.asked.plan, self.asked.year)

    def empty(self) -> Reserve:
        return Reserve()

    def members(self, within: Q) -> QuerySet[Head]:
        return super().members(within & rule_changes.ever_in(self.asked.plan))

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Reserve]:
        found = ledger.read(span.within & rule_changes.ever_in(self.asked.plan), self.asked.year)
        chunk = extract(found, ledger.rules_at(self.rules_version))
        if chunk.failures:
            return Result(Reserve(), dict(chunk.failures))
        try:
            return Result(points_reset.reserve(chunk, self.asked.plan, actor))
        except Refusal as refusal:  # such as a basis that lacks an age: no one member's fault
            return Result(Reserve(), {FUND_STREAM: str(refusal)})

    def conclude(self, total: Result[Reserve], actor: str, dry_run: bool) -> Result[Reserve]:
        if total.failures:
            return total
        try:
            reset = self.outcome(total.report)
            if not dry_run:
                self._record(reset, actor)
        except Refusal as refusal:
            return Result(total.report, {FUND_STREAM: str(refusal)})
        return total

    def outcome(self, held: Reserve) -> Reset:
        return points_reset.reset(ledger.rules_at(self.rules_version), self.asked, held)

    def _record(self, reset: Reset, actor: str) -> None:
        code, year = self.asked.plan, self.asked.year
        with writing(actor, exclusive=True) as writer:
            rules = fund.current().rules
            if rules.resets.get((code, year)) == reset:
                return
            points_reset.check_order(rules, self.asked)
            if rules.changes_from(ledger.rules_at(self.rules_version)).get(code, year + 1) <= year:
                raise Refusal(
                    say("someone has just changed the rules of plan {plan}; try again", plan=code)
                )
            proposal = rule_changes.propose_reset(code, year, reset)
            fund.append(writer, proposal.on, proposal.event)
            if proposal.scope:
                runs.plan(Recalculate(dict(proposal.scope), proposal.before.version + 1), actor)


def start(asked: Request, actor: str, *, dry_run: bool = False) -> Run:
    current = fund.current()
    points_reset.check_order(current.rules, asked)
    return runs.plan(ResetPointValue(asked, current.version), actor, dry_run=dry_run)


def reset_point_value(
    asked: Request, actor: str, *, dry_run: bool = False, watch: Watcher | None = None
) -> Run:
    """Closed years after the reset's are corrected before this returns."""
    operations.finish_recalculations(watch)
    run = complete(start(asked, actor, dry_run=dry_run), watch)
    operations.finish_recalculations(watch)
    return run


def _name(code: str, year: int) -> str:
    return say("Reset {year} of plan {plan}", year=year, plan=code)


def _due(year: int) -> dict[str, list[str]]:
    """The points plans with members and without the year's reset, and what each waits for."""
    current = fund.current()
    rules = current.rules
    running = schedule.running_corrections()
    return {
        code: running
        + points_reset.obstacles(current, code, year, points_reset.recorded_assets(code, year))
        for code in sorted(rules.collective)
        if year in rules.laws and (code, year) not in rules.resets
        if any(terms.plan.points for terms in rules.terms_in(code, year))
        if ClosedYear.objects.filter(plan=code, year__in=(year - 1, year)).exists()
    }


def waits_for(today: date) -> list[str] | None:
    due = _due(today.year - 1)
    return list(dict.fromkeys(cause for causes in due.values() for cause in causes)) or None


schedule.WAITING[phrase("The reset of point values")] = waits_for


@schedule.nightly(4, 45)
def reset_point_values() -> str:
    year, reports = timezone.localdate().year - 1, []
    for code, obstacles in _due(year).items():
        try:
            if not obstacles:
                launch(start(points_reset.request(fund.current(), code, year), schedule.ACTOR))
        except Refusal as refusal:
            obstacles = [str(refusal)]
        name = _name(code, year)
        reports.append(schedule.waiting(name, obstacles) if obstacles else f"{name} has started")
    return "; ".join(reports) or f"No point value is to be reset for {year}"
