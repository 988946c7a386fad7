"""Employers, and all that an employer may know of its staff."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db import IntegrityError, transaction
from django.db.models import Count, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.accounts import fund
from vorsorge.accounts.domain.rollforward import RollForward
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.accounts.domain.walk import Walk
from vorsorge.accounts.models import Placement
from vorsorge.accounts.reading import states_on
from vorsorge.accounts.store import streams
from vorsorge.exchange.tables import TEXT
from vorsorge.members.models import Employer, Person
from vorsorge.office import access, paging, search, stating
from vorsorge.office.access import READ, Identity, Topic, User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.calendar import ONE_DAY, year_end, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, Rate
from vorsorge.rules.rulebook import Rulebook


class Counted(Struct):
    id: int
    name: str
    members: int


class StaffLine(Struct):
    """One person's time in one plan within a year.

    It has no status, no reason for leaving and no insured salary, which would show a disability.
    """

    identity: Identity
    plan: str
    first: date
    last: date
    salary: Money
    """The annual salary that the employer reported, as on the `last` day."""
    employment_pct: Rate
    employee_contributions: Money
    employer_contributions: Money
    """Both are what is owed for these days: savings, risk, cost and recovery, less any relief."""


def listing(user: User, on: date | None = None) -> list[Counted]:
    """By name, with the people insured on the day. An employer finds only itself."""
    own, on = (
        access.require(user, Right.READ_FUND, Right.OWN_STAFF).employer_id,
        on or timezone.localdate(),
    )
    rows, placed = Employer.objects.order_by("key"), search.placements(on, on)
    if own:
        rows, placed = rows.filter(pk=own), placed.filter(employer=own)
    counts = dict(placed.values_list("employer").annotate(Count("stream", distinct=True)))
    return [Counted(each.pk, each.name, counts.get(each.pk, 0)) for each in rows]


def create(user: User, name: str) -> Employer:
    access.require(user, Right.BOOK)
    return _named(Employer(), name)


def rename(user: User, employer_id: int, name: str) -> Employer:
    """Files must use the new name from then on."""
    access.require(user, Right.BOOK)
    return _named(access.employer(user, employer_id), name)


def staff(
    user: User, employer_id: int, year: int, *, after: int | None = None, size: int = paging.SIZE
) -> Page[StaffLine]:
    """By name, up to the year's end or today. `size` counts people, who may have several lines."""
    employer = access.employer(user, employer_id)
    people = staff_of(employer, year)
    page = search.by_name(people, people, after, size, few=True)
    lines = list(lines_of(employer, year, page.items))
    access.log(
        access.require(user, *Right), READ, Topic.SALARIES, (each.identity.id for each in lines)
    )
    return Page(lines, page.next)


def staff_of(employer: Employer, year: int) -> QuerySet[Person]:
    return search.among(Person.objects.all(), _periods(employer, year))


def lines_of(employer: Employer, year: int, people: Sequence[Person]) -> Iterator[StaffLine]:
    ids, rules = [each.pk for each in people], fund.current().rules
    states, by_id = states_on(ids, year_start(year), None), dict(zip(ids, people, strict=True))
    rank = {key: index for index, key in enumerate(ids)}
    periods = _periods(employer, year).filter(streams.among(ids))
    for period in sorted(periods, key=lambda each: (rank[each.stream], each.first, each.plan)):
        if line := _line(by_id[period.stream], states[period.stream], rules, period, year):
            yield line


def _named(employer: Employer, name: str) -> Employer:
    employer.name = stating.read({"name": name}, ["name"], ["name"], {"name": TEXT})["name"]
    employer.key = employer.name.casefold()
    try:
        with transaction.atomic():
            employer.save()
    except IntegrityError:
        raise Refusal(_("There is already an employer of this name."), field="name") from None
    return employer


def _last_day(year: int) -> date:
    return min(year_end(year), timezone.localdate())


def _periods(employer: Employer, year: int) -> QuerySet[Placement]:
    fund.current().rules.law(year)
    rows = search.placements(year_start(year), _last_day(year)).filter(employer=employer.pk)
    return rows if year <= timezone.localdate().year else rows.none()


def _line(
    person: Person, state: MemberState, rules: Rulebook, period: Placement, year: int
) -> StaffLine | None:
    first, last = max(period.first, year_start(year)), min(period.last or date.max, _last_day(year))
    walk = walk_to(state, rules, last, whole_day=True)
    employment = walk.position.employments[period.employment]
    if employment.staying_since:  # which is between the fund and someone who was dismissed
        last = employment.staying_since - ONE_DAY
    if last < first:
        return None
    if employment.staying_since:
        walk = walk_to(state, rules, last, whole_day=True)
        employment = walk.position.employments[period.employment]
    employee, employer = _owed(walk, period, year)
    if first > year_start(year):  # the member may have been here earlier in the year
        earlier = _owed(walk_to(state, rules, first - ONE_DAY, whole_day=True), period, year)
        employee, employer = employee - earlier[0], employer - earlier[1]
    pay = employment.salary, employment.level
    return StaffLine(Identity.of(person), period.plan, first, last, *pay, employee, employer)


def _owed(walk: Walk, period: Placement, year: int) -> tuple[Money, Money]:
    sums, place = RollForward(), (year, period.employment, period.plan, period.employer)
    for each in walk.movements:
        if (each.slot.year, each.slot.employment, each.slot.plan, each.slot.employer) == place:
            sums.add(each.slot.account, each.slot.kind, each.amount)
    employee = sums.employee_savings + sums.employee_risk + sums.employee_cost
    employer = sums.employer_savings + sums.employer_risk + sums.employer_cost
    return (
        employee + sums.employee_recovery - sums.employee_relief,
        employer + sums.employer_recovery - sums.employer_relief,
    )
