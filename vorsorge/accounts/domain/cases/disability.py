"""Incapacity, disability and its changes, and income that cuts a pension (Art. 23 to 26 BVG)."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.benefits import invalidity, pensions
from vorsorge.accounts.domain.benefits.prospects import full_disability_pension, risk_cover
from vorsorge.accounts.domain.benefits.risk import (
    benefit_paid_out,
    check_reserved,
    covered,
    last_day_covered,
    reserved,
)
from vorsorge.accounts.domain.cases.family import refuse_after_death
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Shares, disability_shares
from vorsorge.accounts.domain.events import Fact, Rank
from vorsorge.accounts.domain.position import Employment, Ending, Position
from vorsorge.accounts.domain.records import Disability, OtherIncome
from vorsorge.accounts.domain.schemes import variable
from vorsorge.accounts.domain.transactions import Desk, Transaction, TransactionType, positive
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.disability import LOWEST_DEGREE
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, Rate, percent


class Incapacitated(Fact, frozen=True, tag="incapacitated"):
    """Unable to work to this degree. After the plan's waiting period, contributions are waived."""

    rank = Rank.INCAPACITY

    degree: Rate

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk)
        if self.degree and not walk.position.open_employments():
            raise Refusal(say("the member is not insured on {day}", day=walk.day), field="date")

    def evolve(self, position: Position, on: date, version: int) -> None:
        since = position.records.incapacity[0] if position.records.incapacity else on
        if not (self.degree and position.records.incapacity):
            for each in position.employments.values():
                each.salary_when_able = each.salary if self.degree else 0
        position.note(incapacity=(since, self.degree) if self.degree else None)


class DegreeSet(Fact, frozen=True, tag="degree_set"):
    """The degree of disability from the start of its day.

    The first grants the pension; 0 ends it.
    """

    rank = Rank.DISABILITY

    degree: Rate
    incapacity: date | None = None
    salary_until: date | None = None
    reserved: bool = False

    def _began(self, position: Position) -> date | None:
        return self.incapacity or (position.records.incapacity or (None,))[0]

    def _grants(self, position: Position) -> bool:
        return position.records.disability is None and bool(self.degree)

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk)
        refuse_after_death(walk)
        position = walk.position
        if walk.day > position.reference_day:
            cause = say(
                "a disability counts only until the reference age, on {reference_day}",
                reference_day=position.reference_day,
            )
            raise Refusal(cause, field="date")
        if position.records.disability:
            return
        if not self.degree:
            cause = say("the member is not disabled on {day}", day=walk.day)
            raise Refusal(cause, field="degree_pct")
        began = self._began(position) or walk.day
        if not (employments := covered(position, began)):
            cause = say(
                "the member was not insured on {began}, when the incapacity began (Art. 23 BVG); "
                "give that day as start_date",
                began=began,
            )
            raise Refusal(cause, field="date")
        check_reserved(position, self.reserved, began)
        trial = position.copy()
        self.evolve(trial, walk.day, 0)
        if not any(
            any(disability_shares(trial, walk.terms(each), walk.day)) for each in employments
        ):
            cause = say(
                "{degree}% gives no pension under the plan's scale; the law's begins at {lowest}% "
                "(Art. 23 BVG)",
                degree=percent(self.degree),
                lowest=percent(LOWEST_DEGREE),
            )
            raise Refusal(cause, field="degree_pct")

    def move(self, walk: Walk) -> None:
        if not self.degree:
            for passive in walk.position.passive_parts():
                invalidity.rebalance(
                    walk, passive, invalidity.shares_of(walk, passive, walk.day), Shares()
                )
                pensions.end(walk, passive)
                invalidity.close(walk, passive)

    def evolve(self, position: Position, on: date, version: int) -> None:
        disability = position.records.disability
        if self._grants(position):
            began = self._began(position)
            for employment in covered(position, began or on):
                open_passive_part(position, employment, on)
                # Also on the day of the entry, this is the salary from before the disability.
                employment.salary_since = min(employment.salary_since, on - ONE_DAY)
            disability = Disability((), on, began, self.salary_until, self.reserved)
        elif not self.degree:
            for passive in position.passive_parts():
                passive.end(on - ONE_DAY, Ending.RECOVERY)
            for each in position.employments.values():
                each.salary_when_able = 0
            position.note(other_income=None)
            disability = None
        if disability:
            disability = replace(disability, degrees=(*disability.degrees, (on, self.degree)))
        position.note(disability=disability, incapacity=None)

    def follow(self, walk: Walk) -> None:
        position = walk.position
        if (disability := position.records.disability) and self.degree:
            earlier = position.copy()
            earlier.note(disability=replace(disability, degrees=disability.degrees[:-1]))
            for passive in position.passive_parts():
                if len(disability.degrees) == 1:
                    _determine(walk, passive, disability)
                before = disability_shares(earlier, walk.terms(passive), walk.day)
                invalidity.rebalance(
                    walk, passive, before, invalidity.shares_of(walk, passive, walk.day)
                )
        pensions.review(walk)


def open_passive_part(position: Position, active: Employment, on: date) -> None:
    """Someone who recovered and is disabled again gets the same passive part back."""
    passive = Employment.starting(
        -active.number,
        active.employer,
        active.plan,
        on,
        active.salary,
        active.level,
        active.salary_event,
    )
    if earlier := position.employments.get(passive.number):
        passive.balances = earlier.balances
    position.employments[passive.number] = passive


def _determine(walk: Walk, passive: Employment, disability: Disability) -> None:
    """The full pension and the salary that stays insured, as of the last day before it."""
    position, active = walk.position, walk.position.employments[-passive.number]
    position.note(disability=None)
    cover = risk_cover(walk, active, last_day_covered(active, walk.day - ONE_DAY))
    full = full_disability_pension(walk, active, cover)
    position.note(disability=disability)
    if disability.reserved:
        full, cover.risk_salary = reserved(walk, active, full), cover.bvg_salary
    elif scheme := schemes.of(walk, active):
        variable.note_disability(walk, passive, scheme.risks(cover)[1].amount)
    walk.set(passive, Account.FULL_PENSION, Kind.DETERMINED, full.amount, full.working)
    walk.set(passive, Account.BVG_FULL_PENSION, Kind.DETERMINED, full.bvg)
    walk.set(passive, Account.FROZEN_SALARY, Kind.DETERMINED, cover.risk_salary)
    walk.set(passive, Account.BVG_FROZEN_SALARY, Kind.DETERMINED, cover.bvg_salary)


class OtherIncomeSet(Fact, frozen=True, tag="other_income_set"):
    """Yearly amounts for the test of Art. 34a BVG, from the start of its day."""

    rank = Rank.CONDITIONS

    lost_earnings: Money
    amount: Money
    from_accident: bool = False

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk)
        records = walk.position.records
        granted = any(each.granted for each in walk.position.dependants.values())
        if not (records.disability or records.death or granted):
            cause = say(
                "only disability and survivor pensions can be cut, and there is none on this day "
                "(Art. 34a BVG)"
            )
            raise Refusal(cause, field="date")

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(other_income=OtherIncome(self.lost_earnings, self.amount, self.from_accident))

    def follow(self, walk: Walk) -> None:
        pensions.review(walk)


def _incapacitate(desk: Desk, transaction: Transaction) -> list[Fact]:
    return [Incapacitated(transaction.degree_pct or 0)]


def _disable(desk: Desk, transaction: Transaction) -> list[Fact]:
    if transaction.start_date and transaction.start_date > transaction.date:
        raise Refusal(say("the incapacity cannot begin after the disability"), field="start_date")
    if transaction.end_date and transaction.end_date < (transaction.start_date or date.min):
        cause = say("continued pay cannot end before the incapacity begins")
        raise Refusal(cause, field="end_date")
    if transaction.degree_pct and not desk.walk.position.records.disability:
        desk.warnings += _doubts(desk.walk, transaction.start_date)
    details = transaction.start_date, transaction.end_date, bool(transaction.reserved)
    return [DegreeSet(transaction.degree_pct or 0, *details)]


def _doubts(walk: Walk, stated: date | None) -> Iterator[str]:
    """What would make a first pension start too early or come out too low."""
    booked = walk.position.records.incapacity
    began = stated or (booked[0] if booked else None)
    employments = covered(walk.position, began or walk.day)
    yield from benefit_paid_out(employments)
    for each in employments:
        if not began and (months := walk.terms(each).plan.disability.waiting_months):
            yield say(
                "plan {plan} waits {months} months from the start of the incapacity, "
                "which is unknown, so the pension starts at once; give that day as start_date",
                plan=each.plan,
                months=months,
            )
        if stated and not booked and each.salary_since > stated:
            yield say(
                "the pension rests on the salary from {since}; "
                "if the incapacity lowered it, book the incapacity on {stated} (Art. 8 para 3 BVG)",
                since=each.salary_since,
                stated=stated,
            )


def _recover(desk: Desk, transaction: Transaction) -> list[Fact]:
    records = desk.walk.position.records
    return [Incapacitated(0) if records.incapacity and not records.disability else DegreeSet(0)]


def _set_income(desk: Desk, transaction: Transaction) -> list[Fact]:
    amounts = positive(transaction.salary, "salary"), transaction.amount or 0
    return [OtherIncomeSet(*amounts, bool(transaction.accident))]


FACTS = (Incapacitated, DegreeSet, OtherIncomeSet)
TYPES = (
    TransactionType(
        "incapacity",
        "The first day of an incapacity to work, or of a new degree of it",
        Rank.INCAPACITY,
        _incapacitate,
        required=("degree_pct",),
    ),
    TransactionType(
        "disability",
        "The first day of a degree of disability; `start_date` is the start of the incapacity, "
        "`end_date` the end of continued pay",
        Rank.DISABILITY,
        _disable,
        required=("degree_pct",),
        optional=("start_date", "end_date", "reserved"),
    ),
    TransactionType(
        "recovery", "The first day without disability or incapacity", Rank.DISABILITY, _recover
    ),
    TransactionType(
        "other_income",
        "For the over-compensation cut: `salary` is the lost earnings, `amount` the other income",
        Rank.CONDITIONS,
        _set_income,
        required=("salary", "amount"),
        optional=("accident",),
    ),
)
