"""Retirement, whole or in steps, as a pension, as capital or as both (Art. 13 to 14 and 37 BVG)."""

from collections.abc import Sequence
from datetime import date
from typing import Final, NamedTuple

from vorsorge.accounts.domain.benefits import holds, limits, pensions
from vorsorge.accounts.domain.benefits.capital import close_savings
from vorsorge.accounts.domain.benefits.limits import Limit
from vorsorge.accounts.domain.benefits.prospects import mandatory_part, pension_from
from vorsorge.accounts.domain.cases.buy_in import target_capital
from vorsorge.accounts.domain.cases.exit import Leaving, final_interest
from vorsorge.accounts.domain.chart import SAVED, Account, Kind
from vorsorge.accounts.domain.events import Fact, Rank
from vorsorge.accounts.domain.position import Employment, Ending, Position
from vorsorge.accounts.domain.transactions import (
    SELECTORS,
    Desk,
    Transaction,
    TransactionType,
    level,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import (
    LATEST_RETIREMENT_AGE,
    age_in_months,
    last_day_at,
    reference_age_months,
)
from vorsorge.rules.calendar import ONE_DAY, add_months
from vorsorge.rules.conversion import Pension
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import (
    WHOLE,
    Money,
    Rate,
    allocate,
    divide,
    nearest,
    pct,
    percent,
    portion,
    swiss,
)

FLEXIBLE_FROM: Final = date(2024, 1, 1)
"""Since then the law gives everyone early and partial retirement (Art. 13 and 13a BVG)."""

_CAPITAL_STEPS: Final = 3  # Art. 13a para 2 BVG
_SMALL_PENSION: Final = pct(10)  # of the minimum AHV pension (Art. 37 para 3 BVG)


class _Drawn(NamedTuple):
    """The part of the capital that a retirement uses."""

    total: Money
    mandatory: Money
    shadow: Money


class Retired(Leaving, frozen=True, tag="retired"):
    """The lump sum is a share of the capital or an amount, so a later correction knows where to
    go.
    """

    rank = Rank.RETIREMENT

    share: Rate = WHOLE
    capital: Money = 0
    capital_share: Rate = 0
    salary: Money | None = None
    """From the next day on, after a partial retirement."""
    consent: bool | None = None

    def check(self, walk: Walk) -> None:
        super().check(walk)
        employment = self.subject(walk.position)
        _check_age(walk, employment)
        self._check_step(walk, employment)
        drawn = _drawn(walk, employment, self.share)
        if lump := self._lump(drawn.total):
            holds.check_consent(walk, self.consent, "Art. 37a BVG")
            if lump > (limit := capital_limit(walk, employment, self.share)).amount:
                raise Refusal(
                    f"{swiss(lump)} is above the {swiss(limit.amount)} that can be taken as "
                    "capital: "
                    f"{limit.reason}",
                    field="amount",
                )

    def _check_step(self, walk: Walk, employment: Employment) -> None:
        rule, steps = (
            walk.terms(employment).plan.retirement,
            set(walk.position.records.pension_steps),
        )
        if self.share == WHOLE:
            return
        if len(steps | {walk.day}) >= rule.steps:
            raise Refusal(
                f"the plan allows {rule.steps} steps, so this one must be the last (Art. 13a para "
                "1 BVG)",
                field="degree_pct",
            )
        if not steps - {walk.day} and self.share < rule.first_step_pct:
            raise Refusal(
                f"the first step is at least {percent(rule.first_step_pct)}% (Art. 13a para 3 BVG)",
                field="degree_pct",
            )
        highest = portion(employment.salary, WHOLE - self.share)
        if walk.day < walk.position.reference_day and (self.salary or 0) > highest:
            raise Refusal(
                f"before the reference age the salary must fall by the share drawn, to at most "
                f"{swiss(highest)} (Art. 13b para 1 BVG)",
                field="salary",
            )

    def _lump(self, total: Money) -> Money:
        return portion(total, self.capital_share) if self.capital_share else self.capital

    def move(self, walk: Walk) -> None:
        employment = self.subject(walk.position)
        if self.share == WHOLE:
            final_interest(walk, employment)
            _forfeit_excess(walk, employment)
        drawn = _drawn(walk, employment, self.share)
        lump = min(self._lump(drawn.total), drawn.total)
        left = [divide(each * (drawn.total - lump), drawn.total or 1) for each in drawn]
        if not drawn.total:
            left = list(drawn)
        # Capital in place of a pension is at least the BVG capital that it uses up.
        top_up = max(drawn.shadow - left[2] - lump, 0)

        walk.deposit(employment, Account.PLAN, Kind.TOP_UP, top_up)
        walk.deposit(employment, Account.PLAN, Kind.CAPITAL, -lump - top_up)
        walk.deposit(employment, Account.SHADOW, Kind.CAPITAL, left[2] - drawn.shadow)
        walk.deposit(walk.position.own, Account.LUMP_SUM, Kind.CAPITAL, lump + top_up)
        walk.deposit(employment, Account.PLAN, Kind.CONVERSION, -left[0])
        walk.deposit(employment, Account.SHADOW, Kind.CONVERSION, -left[2])
        for account in SAVED[2:]:
            walk.deposit(
                employment,
                account,
                Kind.CONVERSION,
                -portion(employment.balance(account), self.share),
            )

        new, old = _pension(walk, employment, _Drawn(*left)), pensions.running(employment)
        together = Pension(old.plan + new.amount, old.bvg + new.bvg, new.working)
        pensions.grant(walk, employment, Kind.CONVERSION, together)
        if self.share == WHOLE:
            close_savings(walk, employment)
        walk.settle()

    def evolve(self, position: Position, on: date, version: int) -> None:
        employment, records = self.subject(position), position.records
        if self.share == WHOLE:
            employment.end(on, Ending.RETIREMENT)
        elif self.salary is not None:
            employment.salary, employment.salary_event = self.salary, version
            employment.salary_since = on + ONE_DAY
            employment.level = portion(employment.level, WHOLE - self.share)
        position.note(last_leaving=on, pension_steps=tuple(sorted({*records.pension_steps, on})))
        if self.capital or self.capital_share:
            position.note(capital_years=tuple(sorted({*records.capital_years, on.year})))
            holds.hold_for_spouse(position, on, version, self.consent)


def _drawn(walk: Walk, employment: Employment, share: Rate) -> _Drawn:
    walk.credit(employment)
    held = (
        employment.balance(Account.PLAN),
        mandatory_part(employment),
        employment.balance(Account.SHADOW),
    )
    return _Drawn(*(portion(max(each, 0), share) for each in held))


def _pension(walk: Walk, employment: Employment, drawn: _Drawn) -> Pension:
    return pension_from(walk.position, walk.terms(employment).plan, *drawn, walk.day)


def capital_limit(walk: Walk, employment: Employment, share: Rate = WHOLE) -> Limit:
    terms, drawn, years = (
        walk.terms(employment),
        _drawn(walk, employment, share),
        walk.position.records.capital_years,
    )
    most = terms.plan.retirement.capital_max_pct
    quarter = min(divide(drawn.shadow, 4), drawn.total)
    limit = Limit(
        quarter, f"a quarter of the BVG capital of {swiss(drawn.shadow)} (Art. 37 para 2 BVG)"
    )
    if most is not None and portion(drawn.total, most) >= quarter:
        limit = Limit(
            portion(drawn.total, most), f"the plan allows {percent(most)}% of {swiss(drawn.total)}"
        )
    small = portion(terms.law.min_ahv_pension, _SMALL_PENSION)
    if _pension(walk, employment, drawn).amount < small:
        limit = Limit(
            drawn.total,
            f"all, since the pension would be below {swiss(small)} (Art. 37 para 3 BVG)",
        )
    if len({*years, walk.day.year}) > _CAPITAL_STEPS:
        limit = Limit(
            0, f"capital has been drawn in {_CAPITAL_STEPS} years already (Art. 13a para 2 BVG)"
        )
    return limits.lowest(
        limit,
        limits.unlocked(walk, employment, drawn.total),
        limits.stays_too_long(walk, [employment]),
    )


def _check_age(walk: Walk, employment: Employment) -> None:
    born, age = walk.position.birth_date, walk.terms(employment).plan.retirement.earliest_age
    months = reference_age_months(born.year, walk.position.sex)
    first = add_months(born, months if age is None else min(months, 12 * age))
    if age is None:  # the law's right from 63, as soon as it exists
        first = min(first, max(add_months(born, 12 * 63), FLEXIBLE_FROM - ONE_DAY))
    last = last_day_at(born, 12 * LATEST_RETIREMENT_AGE)
    if not first <= walk.day <= last:
        raise Refusal(
            f"this member's last insured day can be from {first} to {last} (Art. 13 para 2 BVG "
            "and the plan)",
            field="date",
        )


def _forfeit_excess(walk: Walk, employment: Employment) -> None:
    """Who bought an early retirement and works on gets at most 105% of the target (Art. 1b BVV
    2).
    """
    position = walk.position
    age = age_in_months(position.birth_date, walk.day)
    bought = [
        each for each in position.records.transfers if each.for_age and 12 * each.for_age < age
    ]
    if not bought:
        return
    reference = reference_age_months(position.birth_date.year, position.sex)
    ceiling = nearest(
        target_capital(walk, employment, position.reference_day, min(age, reference)) * 105 / 100
    )
    excess = min(
        employment.balance(Account.PLAN) - ceiling,
        limits.with_plan_interest(walk, employment, bought),
    )
    working = f"above {swiss(ceiling)}, which is 105% of the plan's target"
    walk.deposit(employment, Account.PLAN, Kind.RELEASE, -max(excess, 0), working)


def _retire(desk: Desk, transaction: Transaction) -> Sequence[Fact]:
    walk = desk.walk
    share = WHOLE if transaction.degree_pct is None else level(transaction.degree_pct, "degree_pct")
    employments = desk.insured(transaction) if share == WHOLE else desk.job(transaction)
    if transaction.amount and transaction.capital_pct:
        raise Refusal("give the lump sum as an amount or as a share, not both", field="capital_pct")
    if share == WHOLE and transaction.salary:
        raise Refusal("only a partial retirement leaves a salary", field="salary")
    capital_share = level(transaction.capital_pct, "capital_pct") if transaction.capital_pct else 0
    amount = transaction.amount or 0
    if amount or capital_share:
        desk.warn_of_tax_on_buy_ins()

    totals = [_drawn(walk, each, share).total for each in employments]
    if amount and amount == sum(totals):
        amount, capital_share = 0, WHOLE
    allowed = [capital_limit(walk, each, share).amount for each in employments]
    amounts = allocate(amount, allowed if any(allowed) else [1] * len(allowed))
    facts = []
    for employment, capital in zip(employments, amounts, strict=True):
        salary = None
        if share != WHOLE:
            remaining = portion(employment.salary, WHOLE - share)
            salary = remaining if transaction.salary is None else transaction.salary
        facts.append(
            Retired(employment.number, share, capital, capital_share, salary, transaction.consent)
        )
    return facts


FACTS = (Retired,)
TYPES = (
    TransactionType(
        "retirement",
        "The last insured day; `amount` or `capital_pct` is the lump sum, `degree_pct` a "
        "partial step",
        Rank.RETIREMENT,
        _retire,
        optional=("amount", "capital_pct", "degree_pct", "salary", "consent", *SELECTORS),
    ),
)
