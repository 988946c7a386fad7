"""A year's figures for the Central Office (Art. 24a FZG) and the guarantee fund (SFV)."""

from collections.abc import Iterator
from datetime import date
from typing import Final, NamedTuple

from django.db.models import Exists, OuterRef, Q, Subquery
from django.utils import timezone
from msgspec import Struct

from vorsorge.accounts import fund, reading
from vorsorge.accounts.domain.benefits.vested import vested
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.tally import for_days
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.accounts.domain.walk import Walk
from vorsorge.accounts.store import bulk, streams
from vorsorge.books import setup
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import periods
from vorsorge.books.journal.periods import Months
from vorsorge.books.reports.models import Listed, OutOfContact
from vorsorge.members import employers
from vorsorge.members.models import Person
from vorsorge.rules.calendar import ONE_DAY, year_end, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, pct, portion

SUBSIDISED_ABOVE: Final = pct(14)  # Art. 58 para 1 BVG
PENSIONS_COUNT: Final = 10  # times; Art. 16 SFV

_PENSIONS: Final = (
    AccountRole.OLD_AGE_PENSIONS,
    AccountRole.SURVIVOR_PENSIONS,
    AccountRole.DISABILITY_PENSIONS,
    AccountRole.OTHER_PENSIONS,
)


class Sums(Struct):
    listed: int = 0
    salaries: dict[int, Money] = {}
    """By employer, like `credits`."""
    credits: dict[int, Money] = {}
    vested: Money = 0
    pensions: Money = 0
    """In payment at the year's end."""

    def merge(self, other: "Sums") -> None:
        self.listed += other.listed
        self.vested += other.vested
        self.pensions += other.pensions
        for employer, salary in other.salaries.items():
            self.add(employer, salary, other.credits[employer])

    def add(self, employer: int, salary: Money, credit: Money) -> None:
        self.salaries[employer] = self.salaries.get(employer, 0) + salary
        self.credits[employer] = self.credits.get(employer, 0) + credit


class AgeStructure(Struct):
    employer_name: str
    coordinated_salaries: Money
    retirement_credits: Money
    subsidy: Money


class GuaranteeBases(Struct):
    year: int
    due_on: date
    coordinated_salaries: Money
    """For the days on which members saved."""
    retirement_credits: Money
    subsidy: Money
    vested_benefits: Money
    pensions: Money
    insolvency_base: Money
    employers: list[AgeStructure]
    notes: list[str]


class ListedPerson(NamedTuple):
    last_name: str
    first_name: str
    ahv_number: str
    birth_date: date
    out_of_contact: bool


def check(year: int) -> None:
    fund.current().rules.law(year)
    if timezone.localdate() <= year_end(year):
        raise Refusal(say("{year} has not ended", year=year), field="year")


def gather(year: int, within: Q) -> Sums:
    """With all that has accrued, since the list is due before most years are closed."""
    rules, last, sums, listed = fund.current().rules, year_end(year), Sums(), []
    ids = list(streams.member_heads().filter(within).values_list("stream", flat=True))
    for stream, state in reading.states_on(ids, last - ONE_DAY, None).items():
        walk = walk_to(state, rules, last, whole_day=True)
        position = walk.position
        if _had_a_balance_in_december(walk, year):
            listed.append((year, stream, position.birth_date))
        _add_credits(walk, year, sums)
        insured = position.open_employments() + position.passive_parts()
        sums.vested += sum(vested(walk, each).amount for each in insured)
        sums.pensions += sum(each.pension for each in position.holders())
    Listed.objects.filter(within, year=year).delete()
    bulk.insert(Listed, listed)
    sums.listed = len(listed)
    return sums


def _had_a_balance_in_december(walk: Walk, year: int) -> bool:
    return any(each.balance(Account.PLAN) > 0 for each in walk.position.holders()) or any(
        each.slot.account is Account.PLAN and each.amount < 0 and each.on >= date(year, 12, 1)
        for each in walk.movements
    )


def _add_credits(walk: Walk, year: int, sums: Sums) -> None:
    """Not for a disabled part, and not for those who stay insured under Art. 47a BVG."""
    for movement in walk.movements:
        slot = movement.slot
        if (slot.year, slot.account, slot.kind) != (year, Account.SHADOW, Kind.CREDIT):
            continue
        staying = walk.position.employments[slot.employment].staying_since or date.max
        saving = [each for each in movement.spans if each.rate and not each.cover.passive]
        if counted := [each for each in saving if each.first < staying]:
            salary = for_days(sum(each.base * each.days for each in counted), WHOLE, 1)
            credit = movement.amount if counted == saving else sum(each.amount for each in counted)
            sums.add(slot.employer, salary, credit)


def bases(year: int, sums: Sums) -> GuaranteeBases:
    names, notes = employers.names(), []
    structure = [
        AgeStructure(
            names[key],
            salary,
            sums.credits[key],
            max(sums.credits[key] - portion(salary, SUBSIDISED_ABOVE), 0),
        )
        for key, salary in sums.salaries.items()
    ]
    if (books := setup.current()) and books.starts_on <= year_start(year):
        totals = periods.totals(Months.of(str(year)))
        pensions = sum(totals[role][0] - totals[role][1] for role in _PENSIONS if role in totals)
    else:
        pensions = sums.pensions
        notes.append(
            say(
                "The books do not cover the year, so the pensions are those in payment on "
                "31 December. Report the amount in the operating account instead."
            )
        )
    return GuaranteeBases(
        year,
        date(year + 1, 6, 30),
        sum(sums.salaries.values()),
        sum(sums.credits.values()),
        sum(each.subsidy for each in structure),
        sums.vested,
        pensions,
        sums.vested + PENSIONS_COUNT * pensions,
        sorted(structure, key=lambda each: each.employer_name.casefold()),
        notes,
    )


def january_list(year: int) -> Iterator[ListedPerson]:
    born = Listed.objects.filter(year=year, stream=OuterRef("pk")).values("birth_date")
    rows = Person.objects.annotate(
        born=Subquery(born), lost=Exists(OutOfContact.objects.filter(person=OuterRef("pk")))
    )
    columns = (
        rows.filter(born__isnull=False)
        .order_by("ahv_number")
        .values_list("last_name", "first_name", "ahv_number", "born", "lost")
    )
    return map(ListedPerson._make, columns.iterator())


def note_contact(person: int, actor: str, *, lost: bool) -> None:
    if lost:
        noted = {"recorded_at": timezone.now(), "actor": actor}
        OutOfContact.objects.get_or_create(person=person, defaults=noted)
    else:
        OutOfContact.objects.filter(person=person).delete()
