"""Voluntary payments towards the plan's full benefits (Art. 79b BVG), and credits of surplus."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.benefits import limits, unknown
from vorsorge.accounts.domain.benefits.capital import pay_in
from vorsorge.accounts.domain.benefits.limits import Use
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import EmploymentFact, Fact, Rank
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.records import Records, Transfer
from vorsorge.accounts.domain.transactions import (
    SELECTORS,
    Desk,
    Transaction,
    TransactionType,
    positive,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules import conversion
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, allocate, nearest, swiss
from vorsorge.rules.primacy import Outlook


class BoughtIn(EmploymentFact, frozen=True, tag="bought_in"):
    """It is no BVG capital (Art. 15 para 1 BVG), so the shadow account stays as it is."""

    rank = Rank.BUY_IN

    amount: Money
    own_property: bool = False
    for_age: int | None = None

    def check(self, walk: Walk) -> None:
        super().check(walk)
        employments, extras = [self.subject(walk.position)], [0]
        if self.for_age:  # what the other plans hold for that age is no excess
            employments, extras = _for_age(walk, walk.position.open_employments(), self.for_age)
        limits.buy_in_room(walk, employments, sum(extras)).check(self.amount, Use.BUY_IN, walk.day)

    def move(self, walk: Walk) -> None:
        pay_in(walk, self.subject(walk.position), Kind.BUY_IN, self.amount)

    def evolve(self, position: Position, on: date, version: int) -> None:
        bought = Transfer(
            on, Kind.BUY_IN, self.amount, own_property=self.own_property, for_age=self.for_age
        )
        position.note(transfers=(*position.records.transfers, bought))


def target_capital(walk: Walk, employment: Employment, last: date, age_months: int) -> Fraction:
    """What buys, at an age, the pension that the plan's full benefits give at the reference age."""
    position, cover = walk.position, walk.cover(employment, min(last, walk.day))
    full = cover.insured_salary * limits.target_share(walk, cover, position.reference_day)
    ordinary = conversion.rates(cover.terms.plan, position.birth_date, position.sex).plan
    return (
        full
        * ordinary
        / conversion.rates(cover.terms.plan, position.birth_date, position.sex, age_months).plan
    )


def early_retirement_gap(walk: Walk, employment: Employment, age: int) -> Money:
    """What it costs today to have the full pension at that age already (Art. 1b BVV 2)."""
    position, cover = walk.position, walk.cover(employment)
    plan, last = cover.terms.plan, position.last_day_at(12 * min(max(age, 0), 100))
    if not plan.buy_in.early_retirement or plan.primacy:
        cause = say(
            "plan {plan} has no buy-in for early retirement (Art. 1b BVV 2)", plan=plan.code
        )
        raise Refusal(cause, field="age")
    if (
        age < (earliest := plan.retirement.earliest_age or 63)
        or not walk.day < last < position.reference_day
    ):
        cause = say(
            "the age must be at least {earliest}, still to come, and below the reference age "
            "(Art. 1b BVV 2)",
            earliest=earliest,
        )
        raise Refusal(cause, field="age")
    missing = target_capital(walk, employment, last, 12 * age)
    missing -= cover.insured_salary * limits.target_share(walk, cover, last)
    rate = cover.terms.or_minimum(plan.buy_in.interest_pct)
    return nearest(missing / Outlook.between(walk.next_day, last, rate).growth, plan.rounding)


def _for_age(
    walk: Walk, employments: list[Employment], age: int | None
) -> tuple[list[Employment], list[Money]]:
    """Those that take a buy-in for a retirement at that age, and what it adds to their room."""
    if age is None:
        return employments, [0] * len(employments)
    offered = [each for each in employments if walk.terms(each).plan.buy_in.early_retirement]
    return offered, [early_retirement_gap(walk, each, age) for each in offered or employments]


class AssetsDeclared(Fact, frozen=True, tag="assets_declared"):
    """What the member holds elsewhere. An item that is left out stays as it was."""

    rank = Rank.PERSON

    pillar_3a: Money | None = None
    vested_elsewhere: Money | None = None
    benefits_drawn: Money | None = None
    arrival: date | None = None

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk)

    def evolve(self, position: Position, on: date, version: int) -> None:
        stated = {name: getattr(self, name) for name in self.__struct_fields__}
        position.note(**{name: value for name, value in stated.items() if value is not None})


class SurplusCredited(EmploymentFact, frozen=True, tag="surplus_credited"):
    """Neither BVG capital nor the member's own payment, so only the plan's balance grows."""

    rank = Rank.DEPOSIT

    amount: Money

    def move(self, walk: Walk) -> None:
        employment = self.subject(walk.position)
        if not employment.ended and (scheme := schemes.of(walk, employment)):
            scheme.buy(Kind.SURPLUS, self.amount)
        walk.deposit(employment, Account.PLAN, Kind.SURPLUS, self.amount)


def _buy_in(desk: Desk, transaction: Transaction) -> list[Fact]:
    """Of several plans or employments, each takes its part of the room."""
    walk, amount, age = desk.walk, positive(transaction.amount), transaction.age or None
    employments, extras = _for_age(walk, desk.insured(transaction), age)
    limits.buy_in_room(walk, employments, sum(extras)).check(amount, Use.BUY_IN, walk.day)
    desk.warnings += [*unknown.warnings(walk, unknown.FOR_BUY_IN), *_doubts(walk.position.records)]
    rooms = [
        max(limits.gap(walk, each).amount + extra, 0)
        for each, extra in zip(employments, extras, strict=True)
    ]
    return [
        BoughtIn(each.number, part, bool(transaction.own_property), age)
        for each, part in zip(employments, allocate(amount, rooms), strict=True)
        if part
    ]


def _doubts(records: Records) -> Iterator[str]:
    if records.divorce_gap:
        yield say(
            "{amount} can still be bought back after the divorce; "
            "a buy_back restores the BVG share and is not locked",
            amount=swiss(records.divorce_gap),
        )
    if (records.pension_steps or records.capital_years) and records.benefits_drawn is None:
        yield say(
            "the member has drawn old-age benefits; if work has been resumed or increased since, "
            "declare them as benefits_drawn (Art. 60a para 4 BVV 2)"
        )


def _declare(desk: Desk, transaction: Transaction) -> list[Fact]:
    declared = AssetsDeclared(
        transaction.pillar_3a,
        transaction.vested_elsewhere,
        transaction.benefits_drawn,
        transaction.arrival_date,
    )
    if declared == AssetsDeclared():
        raise Refusal(say("give pillar_3a, vested_elsewhere, benefits_drawn or arrival_date"))
    return [declared]


def _credit_surplus(desk: Desk, transaction: Transaction) -> list[Fact]:
    return [SurplusCredited(desk.employment(transaction).number, positive(transaction.amount))]


FACTS = (BoughtIn, AssetsDeclared, SurplusCredited)
TYPES = (
    TransactionType(
        "buy_in",
        "A voluntary payment; with `age`, one for a retirement at that age",
        Rank.BUY_IN,
        _buy_in,
        required=("amount",),
        optional=("own_property", "age", *SELECTORS),
    ),
    TransactionType(
        "declaration",
        "What the member holds elsewhere, which reduces the room for a buy-in",
        Rank.PERSON,
        _declare,
        optional=("pillar_3a", "vested_elsewhere", "benefits_drawn", "arrival_date"),
    ),
    TransactionType(
        "surplus",
        "A share of the fund's surplus, credited to the balance",
        Rank.DEPOSIT,
        _credit_surplus,
        required=("amount",),
        optional=SELECTORS,
    ),
)
