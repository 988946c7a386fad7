"""The month's pension run, and the nights on which it and the certificates start by themselves."""

from datetime import date, datetime, timedelta
from typing import Final

from django.utils import timezone

from vorsorge.accounts.models import FUND_STREAM
from vorsorge.books import setup
from vorsorge.books.payments import days, filing, pensions
from vorsorge.books.payments.filing import Order
from vorsorge.books.payments.models import Category, Payment, PaymentFile
from vorsorge.books.payments.pensions import Totals
from vorsorge.rules.calendar import add_months
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.tasks import runs, schedule
from vorsorge.tasks.dispatch import launch
from vorsorge.tasks.jobs import Job, Result, Span
from vorsorge.tasks.kinds import statements
from vorsorge.tasks.models import Run

LEAD: Final = timedelta(days=7)
"""Before the pay day, for staff to take the file to the bank."""

CERTIFIED_FROM: Final = 15
"""The day of January by which December's returns have come back."""


class PayPensions(Job[Totals], frozen=True, tag="pay"):
    month: date

    def __str__(self) -> str:
        return say("Pension run {name}", name=f"{self.month:%Y-%m}")

    def empty(self) -> Totals:
        return Totals()

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[Totals]:
        ids = list(self.members(span.within).values_list("stream", flat=True))
        return Result(*pensions.make_payable(ids, self.month, actor))

    def conclude(self, total: Result[Totals], actor: str, dry_run: bool) -> Result[Totals]:
        """A member's failure keeps nobody else from their pension."""
        try:
            filing.close_month(self.month, write, actor, timezone.now())
        except Refusal as refusal:
            total.failures[FUND_STREAM] = str(refusal)
        return total


def write(order: Order) -> bytes:
    from vorsorge.exchange import pain001  # lxml slows a command's start

    return pain001.write(order)


def plan(month: date, actor: str) -> Run:
    pensions.check_month(month, timezone.localdate())
    return runs.plan(PayPensions(month), actor)


def is_outstanding(month: date) -> bool:
    """It has no file, or its run failed for someone and no later one has caught up."""
    if filing.of_month(month) is None:
        return True
    run = Run.objects.filter(kind="pay", job__month=month.isoformat()).order_by("pk").last()
    return bool(run and run.status != Run.Status.DONE and month == pensions.last_month())


def send(actor: str, now: datetime | None = None) -> PaymentFile:
    """A file between two runs."""
    if file := filing.between_runs(write, actor, now or timezone.now()):
        return file
    raise Refusal(say("nothing is ready to be paid; `vorsorge payments` shows what is held"))


def _month_due(today: date) -> date | None:
    """The latest whose pay day is near or past, unless it has been run."""
    if (settings := setup.current()) is None:
        return None
    this, last = today.replace(day=1), pensions.last_month()
    for month in (add_months(this, step) for step in (1, 0, -1)):
        if days.pay_day(month, settings.payments.pension_day) - LEAD <= today:
            return month if month >= settings.starts_on and month > (last or date.min) else None
    return None


def _waits_for(today: date) -> list[str] | None:
    if (month := _month_due(today)) is None:
        return None
    try:
        pensions.check_month(month, today)
    except Refusal as refusal:
        return [str(refusal)]
    return schedule.running_corrections()


schedule.WAITING[phrase("The pension run")] = _waits_for


@schedule.nightly(4, 45)
def pay_pensions() -> str:
    if (month := _month_due(today := timezone.localdate())) is None:
        return "No pension run is due"
    if obstacles := _waits_for(today):
        return schedule.waiting(str(PayPensions(month)), obstacles)
    launch(plan(month, schedule.ACTOR))
    return f"{PayPensions(month)} has started"


@schedule.nightly(5, 30)
def certify_pensions() -> str:
    today = timezone.localdate()
    job = statements.Statements(today.year - 1, pensions=True)
    paid = Payment.objects.filter(category=Category.PENSION, execute_on__year=job.year)
    final = Run.objects.filter(
        job__pensions=True,
        job__year=job.year,
        status=Run.Status.DONE,
        started_at__date__gte=(first := date(today.year, 1, CERTIFIED_FROM)),
    )
    if today < first or final.exists() or not paid.exists():
        return f"{job} are not due"
    try:
        launch(statements.plan(job, schedule.ACTOR))
    except Refusal as refusal:
        return schedule.waiting(str(job), [str(refusal)])
    return f"{job} have started"
