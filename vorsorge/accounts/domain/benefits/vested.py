"""The vested benefit: the highest of three amounts (Art. 2 para 2 and 15 to 18 FZG)."""

from collections.abc import Iterable
from datetime import date
from typing import Final, NamedTuple

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import bvg_age
from vorsorge.rules.calendar import add_years
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, pct, percent, portion, swiss
from vorsorge.rules.plan import Plan

_SURCHARGE_A_YEAR: Final = pct(4)


class Vested(NamedTuple):
    art15: Money = 0
    """In a benefit-primacy plan, the present value of Art. 16: the two are the same balance."""
    art17: Money = 0
    art18: Money = 0
    amount: Money = 0
    working: str = ""


def surcharge(age: int) -> Rate:
    """On the member's own contributions (Art. 17 para 1 FZG, Art. 6 para 5 FZV)."""
    return min(max(_SURCHARGE_A_YEAR * (age - 20), 0), WHOLE)


def vested(walk: Walk, employment: Employment) -> Vested:
    """After an exit it is the plan's balance, which was raised to the highest on that day."""
    walk.credit(employment)
    balance = employment.balance
    if employment.ended:
        due = max(balance(Account.PLAN), 0)
        shadow = min(max(balance(Account.SHADOW), 0), due)
        working = say("fixed on {day}; {due} is still due", day=employment.ended, due=swiss(due))
        return Vested(due, 0, shadow, due, working)
    return on_leaving(walk, employment)


class Art17(NamedTuple):
    deposits: Money
    own: Money
    surcharge: Money

    @property
    def amount(self) -> Money:
        return max(sum(self), 0)


def art17_minimum(employment: Employment, plan: Plan, age: int) -> Art17:
    balance, with_interest = employment.balance, plan.exit.art17 == "with_interest"
    own = balance(Account.ART17_SAVINGS if with_interest else Account.ART17_PAID)
    deposits = balance(Account.ART17_DEPOSITS) + balance(Account.ART17_WITHDRAWN)
    return Art17(deposits, own, portion(own, surcharge(age), plan.rounding))


def compared(employment: Employment, minimum: Art17) -> tuple[Money, Money, Money]:
    """The amounts of Art. 15, 17 and 18, of which the highest is due."""
    return employment.balance(Account.PLAN), minimum.amount, employment.balance(Account.SHADOW)


def on_leaving(walk: Walk, employment: Employment) -> Vested:
    plan, age = walk.terms(employment).plan, bvg_age(walk.position.birth_date, walk.day.year)
    minimum = art17_minimum(employment, plan, age)
    deposits, own, art17 = minimum.deposits, minimum.own, minimum.amount
    amounts = compared(employment, minimum)
    contributions = (
        say("own contributions with interest {own}", own=swiss(own))
        if plan.exit.art17 == "with_interest"
        else say("own contributions without interest {own}", own=swiss(own))
    )
    working = say(
        "Art. {article}: {balance}; Art. 17: deposits {deposits} + {contributions} + {surcharge}% "
        "at age {age} = {art17}; Art. 18: {art18}",
        article=16 if plan.types else 15,
        balance=swiss(amounts[0]),
        deposits=swiss(deposits),
        contributions=contributions,
        surcharge=percent(surcharge(age)),
        age=age,
        art17=swiss(art17),
        art18=swiss(amounts[2]),
    )
    return Vested(*amounts, max(amounts), working)


def total(walk: Walk, employments: Iterable[Employment] | None = None) -> Money:
    """By default of all parts, so also what a disabled member would get on recovering."""
    chosen = walk.position.employments.values() if employments is None else employments
    return sum(vested(walk, employment).amount for employment in chosen)


def _insured_on(position: Position, day: date) -> bool:
    return any(each.since <= day <= (each.ended or day) for each in position.employments.values())


def at_50(walk: Walk) -> Money | None:
    """None until that birthday, or if the member was elsewhere and nobody has reported it."""
    position, birthday = walk.position, add_years(walk.position.birth_date, 50)
    if position.records.benefit_at_50 is not None:
        return position.records.benefit_at_50
    known = birthday <= walk.day and _insured_on(position, birthday)
    return position.own.balance(Account.AT_50) if known else None


def at_marriage(position: Position) -> Money | None:
    records = position.records
    if records.married_on is None or records.benefit_at_marriage is not None:
        return records.benefit_at_marriage
    insured = _insured_on(position, records.married_on)
    return position.own.balance(Account.AT_MARRIAGE) if insured else None
