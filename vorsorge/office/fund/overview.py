"""Where the fund stands, and what it is waiting for. No member's figures are worked out for it."""

from datetime import date

from django.db.models import Count
from django.utils import timezone
from msgspec import Struct

from vorsorge.accounts import fund, year_end
from vorsorge.accounts.store import streams
from vorsorge.office import access
from vorsorge.office.access import User
from vorsorge.office.fund import plans, runs, valuations, years
from vorsorge.office.fund.runs import RunState
from vorsorge.office.fund.valuations import Summary
from vorsorge.office.fund.years import YearTotal
from vorsorge.office.roles import Right
from vorsorge.tasks import schedule
from vorsorge.tasks.models import Run


class NextYearEnd(Struct):
    year: int
    has_ended: bool
    has_law: bool
    plans_without_rate: list[str]


class Overview(Struct):
    today: date
    members: int
    """Everyone with an account, also those who have left or draw a pension."""
    insured: int
    employers: int
    """Both of today's employments."""
    closed_through: int | None
    next_year_end: NextYearEnd | None
    others_waiting_for: dict[str, list[str]]
    """By scheduled run, such as the valuation."""
    years: list[YearTotal]
    valuations: list[Summary]
    """The latest of each year."""
    unfinished_runs: list[RunState]


def get(user: User) -> Overview:
    access.require(user, Right.READ_FUND)
    today = timezone.localdate()
    placed = plans.placed_on(today).aggregate(
        people=Count("stream", distinct=True), firms=Count("employer", distinct=True)
    )
    return Overview(
        today,
        streams.member_heads().count(),
        placed["people"],
        placed["firms"],
        closed_through(user),
        next_year_end(today),
        schedule.others_wait_for(today),
        years.listing(user),
        [each for each in valuations.listing(user) if not each.superseded],
        list(runs.listing(user, status=Run.Status.RUNNING).items),
    )


def closed_through(user: User) -> int | None:
    access.require(user, Right.READ_FUND)
    return fund.current().closed_through or None


def next_year_end(today: date) -> NextYearEnd | None:
    if (year := year_end.first_open_year()) is None:
        return None
    has_law = year in fund.current().rules.laws
    undecided = year_end.plans_without_rate(year) if has_law else []
    return NextYearEnd(year, year < today.year, has_law, undecided)
