"""A member's past and prospects: the chart, the movements, and a pensioner's months."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Final

from django.db.models import Sum
from django.utils import timezone
from msgspec import Struct

from vorsorge.accounts import fund
from vorsorge.accounts.domain import instalments
from vorsorge.accounts.domain.benefits import prospects
from vorsorge.accounts.domain.chart import PREMIUMS, Account
from vorsorge.accounts.domain.explanation import AccountYear
from vorsorge.accounts.domain.position import SELF
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.accounts.domain.walk import Walk
from vorsorge.accounts.models import ClosedYear
from vorsorge.accounts.reading import states_on
from vorsorge.books.payments import days
from vorsorge.office import access, members
from vorsorge.office.access import Topic, User
from vorsorge.rules.calendar import year_end, year_start
from vorsorge.rules.money import Money

_SHOWN: Final = PREMIUMS | {
    Account.PLAN,
    Account.SHADOW,
    Account.LUMP_SUM,
    Account.PENSION,
    Account.PENSION_CUT,
    Account.CONTRIBUTION_POINTS,
    Account.ACCRUED_POINTS,
    Account.PENSION_POINTS,
}


class Point(Struct):
    on: date
    balance: Money
    bvg_balance: Money
    projected: bool = False


class Month(Struct):
    """A twelfth of the yearly pensions to which the person is entitled on the month's first day."""

    first: date
    pension: Money
    children: Money
    """The children's pensions that go with the member's own."""

    @property
    def total(self) -> Money:
        return self.pension + self.children


def chart(user: User, person_id: int) -> list[Point]:
    """Each past year's end, today, each year's end to come, and the reference age."""
    person, today = access.readable(user, person_id, Topic.HISTORY), timezone.localdate()
    rules = fund.current().rules
    rules.law(today.year)
    if (state := states_on([person.pk], today, None).get(person.pk)) is None:
        return []
    closed = ClosedYear.objects.filter(
        stream=person.pk, year__in=range(min(rules.laws), state.year)
    )
    sums = closed.values_list("year").annotate(Sum("closing"), Sum("bvg_closing")).order_by("year")
    points = [Point(year_end(year), int(balance), int(bvg)) for year, balance, bvg in sums]
    for on in [*map(year_end, range(state.year, today.year)), today]:
        walk = walk_to(state, rules, on, whole_day=on < today)
        if walk.position.employments:
            balance = walk.position.balance
            points.append(Point(on, balance(Account.PLAN), balance(Account.SHADOW)))
    return [*points, *_ahead(walk)]


def movements(
    user: User, person_id: int, on: date | None = None, known_at: datetime | None = None
) -> list[AccountYear]:
    """The member's own accounts, year by year. Each item has its calculation and its article."""
    return [
        each
        for each in members.explanation(user, person_id, on, known_at)
        if each.account in _SHOWN and each.dependant in (0, SELF)
    ]


def pension_months(user: User, person_id: int, year: int) -> list[Month]:
    """Those that have begun and bring a pension, also one drawn as someone's survivor."""
    person, rules = access.readable(user, person_id, Topic.HISTORY), fund.current().rules
    rules.law(year)
    providers = person.relative_of.values_list("pk", flat=True)
    states = states_on([person.pk, *providers], year_start(year), None)
    firsts = list(days.months(year_start(year), min(year_end(year), timezone.localdate())))
    months = {first: Month(first, 0, 0) for first in firsts}
    for stream, state in states.items():
        for first, pension, _, amount in instalments.by_month(stream, state, rules, firsts):
            if pension.payee == person.pk and pension.is_for_a_child:
                months[first].children += amount
            elif pension.payee == person.pk:
                months[first].pension += amount
    return [each for each in months.values() if each.total]


def _ahead(walk: Walk) -> Iterator[Point]:
    last = walk.position.reference_day
    if not (parts := walk.position.open_employments() + walk.position.passive_parts()):
        return
    for on in (min(year_end(year), last) for year in range(walk.day.year, last.year + 1)):
        if on > walk.day:
            found = [prospects.projection(walk, each, on) for each in parts]
            balance = sum(each.balance for each in found)
            yield Point(on, balance, sum(each.bvg_balance for each in found), projected=True)
