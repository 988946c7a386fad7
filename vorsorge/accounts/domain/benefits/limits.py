"""How much a member may pay in or take out on the walk's day."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from fractions import Fraction
from functools import partial
from typing import Final, NamedTuple

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.benefits import invalidity, vested
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.records import LOCK_YEARS, Transfer
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import bvg_age
from vorsorge.rules.calendar import DAYS_A_YEAR, ONE_DAY, add_years, year_parts, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.interest import carried, largest_pillar_3a, minimum_rate
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import WHOLE, Money, Rate, nearest, pct, percent, portion, swiss

FIRST_REVISION: Final = date(2006, 1, 1)
"""From when the lock and the limit for arrivals apply (Art. 79b BVG)."""

ARRIVAL_YEARS: Final = 5
ARRIVAL_SHARE: Final = pct(20)


class Use(StrEnum):
    """What an amount is for, as the sentence that refuses too much."""

    BUY_IN = phrase("{amount} is above the {limit} that can be bought in on {day}: {reason}")
    WITHDRAWAL = phrase("{amount} is above the {limit} that can be withdrawn on {day}: {reason}")
    PLEDGE = phrase("{amount} is above the {limit} that can be pledged on {day}: {reason}")
    CASH = phrase("{amount} is above the {limit} that can be paid in cash on {day}: {reason}")
    SETTLEMENT = phrase("{amount} is above the {limit} that can be settled on {day}: {reason}")


class Limit(NamedTuple):
    amount: Money
    reason: str
    """The rule and its figures, as an explanation or a refusal gives them."""

    def check(self, amount: Money, use: Use, day: date) -> None:
        if amount > self.amount:
            cause = say(
                use, amount=swiss(amount), limit=swiss(self.amount), day=day, reason=self.reason
            )
            raise Refusal(cause, field="amount")


def target_share(walk: Walk, cover: Cover, last: date) -> Fraction:
    """The plan's full balance at the end of a day, as a multiple of the insured salary."""
    terms, born = cover.terms, walk.position.birth_date
    if (table := terms.plan.buy_in.table_pct) is not None:
        return Fraction(table.at(bvg_age(born, last.year)), WHOLE)
    rate, whole, share, scale = (
        terms.or_minimum(terms.plan.buy_in.interest_pct),
        WHOLE * DAYS_A_YEAR,
        0,
        1,
    )
    for year, days in year_parts(year_start(born.year + 17), last):
        credit = terms.credit_rate(bvg_age(born, year), walk.position.sex) * days
        share, scale = share * (whole + rate * days) + credit * scale, scale * whole
    return Fraction(share, scale)


def gap(walk: Walk, employment: Employment) -> Limit:
    """Between the plan's full benefits and the balance (Art. 79b para 1 BVG).

    It may be negative.
    """
    walk.credit(employment)
    cover, position = walk.cover(employment), walk.position
    if scheme := schemes.of(walk, employment):
        return Limit(*scheme.gap())
    if cover.terms.plan.primacy:
        target = walk.accrual(employment).target(position, cover, walk.next_day)
        price = target.price(target.missing_years * target.per_year)
        years = f"{float(target.missing_years):.4f}"
        reason = say("{years} missing years cost {price}", years=years, price=swiss(price))
        return Limit(price, reason)
    # Past the reference age, the benefits at that age are the measure.
    day = min(walk.day, position.reference_day)
    salary = (
        cover.terms.insured_salary(cover.salary, cover.level, cover.active) if cover.active else 0
    )
    share = target_share(walk, cover, day)
    full, balance = (
        nearest(salary * share, cover.terms.plan.rounding),
        employment.balance(Account.PLAN),
    )
    product = f"{swiss(salary)} x {percent(nearest(share * WHOLE))}% = {swiss(full)}"
    reason = say(
        "{product}, less the balance of {balance}", product=product, balance=swiss(balance)
    )
    return Limit(full - balance, reason)


def may_repay(walk: Walk) -> bool:
    return walk.day <= last_repayment_day(walk)


def last_repayment_day(walk: Walk) -> date:
    """Art. 30d para 3 BVG. Until 2020 it was three years earlier."""
    last = walk.position.reference_day
    return last if walk.day.year >= 2021 else add_years(last + ONE_DAY, -3) - ONE_DAY


def buy_in_room(walk: Walk, employments: Sequence[Employment], extra: Money = 0) -> Limit:
    """For these employments. `extra` is what an early retirement adds to the plan's benefits."""
    if all(invalidity.is_total(walk, each) for each in employments):
        return Limit(0, say("a full disability pension leaves no active part to buy into"))
    withdrawn, _ = walk.position.records.withdrawn()
    plans = [walk.terms(each).plan for each in employments]
    if withdrawn and (
        may_repay(walk) or not all(each.buy_in.after_repayment_deadline for each in plans)
    ):
        reason = say(
            "the home withdrawal of {withdrawn} must be repaid first (Art. 79b para 3 BVG)",
            withdrawn=swiss(withdrawn),
        )
        return Limit(0, reason)

    gaps = {each.number: gap(walk, each) for each in walk.position.open_employments()}
    chosen = [gaps.pop(each.number) for each in employments]
    elsewhere = sum(each.amount for each in gaps.values())
    deductions = _deductions(walk, max(-elsewhere, 0))
    deducted = sum(amount for amount, _ in deductions)
    # The deductions count once for the person, so the room in other plans bears them first.
    borne = min(max(elsewhere, 0), deducted)
    room = max(sum(each.amount for each in chosen) + extra - deducted + borne, 0)
    changes = [
        (extra, phrase("plus {amount} for the early retirement (Art. 1b BVV 2)")),
        *deductions,
        (borne, phrase("of which the room in other plans bears {amount}")),
    ]
    steps = [each.reason for each in chosen]
    steps += [say(step, amount=swiss(amount)) for amount, step in changes if amount]
    reason = say("{steps} (Art. 79b para 1 BVG)", steps="; ".join(steps))
    return lowest(Limit(room, reason), _arrival_limit(walk))


def _deductions(walk: Walk, excess: Money) -> list[tuple[Money, str]]:
    records = walk.position.records
    due = vested.total(walk, [each for each in walk.position.employments.values() if each.ended])
    return [
        (excess, phrase("less {amount} of balances above the full benefits in other plans")),
        (records.withdrawn()[0], phrase("less {amount} of home withdrawals (Art. 60d BVV 2)")),
        (records.divorce_gap, phrase("less {amount} of what is left to buy back after a divorce")),
        (
            _excess_3a(walk),
            phrase("less {amount} of pillar 3a above the reference amount (Art. 60a para 2 BVV 2)"),
        ),
        (
            records.vested_elsewhere or 0,
            phrase("less {amount} of vested benefits held elsewhere (Art. 60a para 3 BVV 2)"),
        ),
        (
            records.benefits_drawn or 0,
            phrase("less {amount} of old-age benefits drawn (Art. 60a para 4 BVV 2)"),
        ),
        (due, phrase("less {amount} of vested benefits due from this fund")),
    ]


def _excess_3a(walk: Walk) -> Money:
    if not (saved := walk.position.records.pillar_3a):
        return 0
    return max(
        saved - largest_pillar_3a(walk.rules, walk.position.birth_date.year, walk.day.year), 0
    )


def _arrival_limit(walk: Walk) -> Limit | None:
    records = walk.position.records
    if not records.arrival or walk.day < FIRST_REVISION:
        return None
    if walk.day >= (free := add_years(records.arrival, ARRIVAL_YEARS)):
        return None
    insured = sum(walk.cover(each).insured_salary for each in walk.position.open_employments())
    paid = sum(
        each.amount for each in records.of_kind(Kind.BUY_IN) if each.on.year == walk.day.year
    )
    reason = say(
        "before {day}, someone who came from abroad may pay {share}% of the insured salary of "
        "{insured} a year, and has paid {paid} (Art. 60b BVV 2)",
        day=free,
        share=percent(ARRIVAL_SHARE),
        insured=swiss(insured),
        paid=swiss(paid),
    )
    return Limit(max(portion(insured, ARRIVAL_SHARE) - paid, 0), reason)


def plan_rate(walk: Walk, employment: Employment, year: int) -> Rate:
    terms = walk.rules.terms_in(employment.plan, year)
    return terms[-1].interest if terms else minimum_rate(walk.rules, year)


def with_plan_interest(walk: Walk, employment: Employment, transfers: Sequence[Transfer]) -> Money:
    until, rate_in = (
        min(walk.day, employment.ended or walk.day),
        partial(plan_rate, walk, employment),
    )
    count = walk.terms(employment).plan.savings.interest_days
    return sum(carried(each.amount, each.on, until, rate_in, count) for each in transfers)


def unlocked(walk: Walk, employment: Employment, capital: Money) -> Limit | None:
    """What the buy-ins of the last three years leave to be taken as capital. None: all of it."""
    rule = walk.terms(employment).plan.buy_in
    kinds = (Kind.BUY_IN, Kind.BUY_BACK) if rule.locks_buy_backs else (Kind.BUY_IN,)
    recent = [
        each
        for each in walk.position.records.of_kind(*kinds)
        if each.on >= FIRST_REVISION and walk.day < add_years(each.on, LOCK_YEARS)
    ]
    if not recent:
        return None
    locked = capital if rule.lock == "everything" else with_plan_interest(walk, employment, recent)
    free = add_years(max(each.on for each in recent), LOCK_YEARS)
    reason = say(
        "after a buy-in, {locked} of {capital} cannot be taken as capital before {day} "
        "(Art. 79b para 3 BVG)",
        locked=swiss(locked),
        capital=swiss(capital),
        day=free,
    )
    return Limit(max(capital - locked, 0), reason)


def stays_too_long(walk: Walk, employments: Sequence[Employment]) -> Limit | None:
    for each in employments:
        if each.staying_since and walk.day >= add_years(each.staying_since, 2):
            reason = say(
                "insurance has been continued for more than two years, since {since}, "
                "so benefits are paid only as a pension (Art. 47a para 6 BVG)",
                since=each.staying_since,
            )
            return Limit(0, reason)
    return None


def lowest(*limits: Limit | None) -> Limit:
    return min(filter(None, limits), key=lambda each: each.amount)
