"""Retirement, whole or in steps, as a pension, as capital or as both (Art. 13 to 14 and 37 BVG)."""

from collections.abc import Sequence
from datetime import date

from vorsorge.accounts.domain.benefits import holds, invalidity, limits, old_age, unknown
from vorsorge.accounts.domain.benefits.capital import close_savings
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
from vorsorge.rules.calendar import ONE_DAY, year_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import (
    WHOLE,
    Money,
    Rate,
    allocate,
    nearest,
    percent,
    portion,
    swiss,
)


class Retired(Leaving, frozen=True, tag="retired"):
    """The lump sum is a share or an amount, so that a later correction knows where to go."""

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
        first, last = old_age.window(walk, employment)
        if not first <= walk.day <= last:
            cause = say(
                "this member's last insured day can be from {first} to {last} "
                "(Art. 13 para 2 BVG and the plan)",
                first=first,
                last=last,
            )
            raise Refusal(cause, field="date")
        reference = walk.position.reference_day
        chooses = walk.day < reference or self.capital or self.capital_share
        if chooses and invalidity.is_total(walk, employment):
            cause = say(
                "the member is fully disabled, so there is no active part to draw on; "
                "the pension goes on, or is converted, after {reference} (Art. 26 para 3 BVG)",
                reference=reference,
            )
            raise Refusal(cause, field="date")
        if self.share < WHOLE:
            self._check_step(walk, employment)
        if lump := self._lump(old_age.drawn(walk, employment, self.share)):
            holds.check_consent(walk, self.consent, say("Art. 37a BVG"))
            if lump > (limit := old_age.capital_limit(walk, employment, self.share)).amount:
                cause = say(
                    "{amount} is above the {limit} that can be taken as capital in plan {plan}: "
                    "{reason}",
                    amount=swiss(lump),
                    limit=swiss(limit.amount),
                    plan=employment.plan,
                    reason=limit.reason,
                )
                raise Refusal(cause, field="capital_pct" if self.capital_share else "amount")

    def _check_step(self, walk: Walk, employment: Employment) -> None:
        rule = walk.terms(employment).plan.retirement
        earlier = set(walk.position.records.pension_steps) - {walk.day}
        if len(earlier) + 1 >= rule.steps:
            cause = say(
                "the plan allows {count} steps, so this one must be the last (Art. 13a para 1 BVG)",
                count=rule.steps,
            )
            raise Refusal(cause, field="degree_pct")
        if not earlier and self.share < rule.first_step_pct:
            cause = say(
                "the first step is at least {share}% (Art. 13a para 3 BVG)",
                share=percent(rule.first_step_pct),
            )
            raise Refusal(cause, field="degree_pct")
        highest = portion(employment.salary, WHOLE - self.share)
        if walk.day < walk.position.reference_day and (self.salary or 0) > highest:
            cause = say(
                "before the reference age the salary must fall by the share drawn, "
                "to at most {highest} (Art. 13b para 1 BVG)",
                highest=swiss(highest),
            )
            raise Refusal(cause, field="salary")

    def _lump(self, drawn: old_age.Capital) -> Money:
        return portion(drawn.total, self.capital_share) if self.capital_share else self.capital

    def move(self, walk: Walk) -> None:
        employment = self.subject(walk.position)
        if self.share == WHOLE:
            final_interest(walk, employment)
            _forfeit_excess(walk, employment)
        drawn = old_age.drawn(walk, employment, self.share)
        left = drawn.less(min(self._lump(drawn), drawn.total))
        _cash(walk, employment, drawn.total - left.total, drawn.shadow - left.shadow)
        _convert(walk, employment, left)
        for account in SAVED[2:]:
            used = portion(employment.balance(account), self.share)
            walk.deposit(employment, account, Kind.CONVERSION, -used)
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


def _cash(walk: Walk, employment: Employment, amount: Money, bvg_amount: Money) -> None:
    """Capital in place of a pension is at least the BVG capital that it uses up."""
    paid = max(amount, bvg_amount)
    walk.deposit(employment, Account.PLAN, Kind.TOP_UP, paid - amount)
    walk.deposit(employment, Account.PLAN, Kind.CAPITAL, -paid)
    walk.deposit(employment, Account.SHADOW, Kind.CAPITAL, -bvg_amount)
    walk.deposit(walk.position.own, Account.LUMP_SUM, Kind.CAPITAL, paid)


def _convert(walk: Walk, employment: Employment, capital: old_age.Capital) -> None:
    walk.deposit(employment, Account.PLAN, Kind.CONVERSION, -capital.total)
    walk.deposit(employment, Account.SHADOW, Kind.CONVERSION, -capital.shadow)
    new = old_age.pension(walk, employment, capital)
    walk.deposit(employment, Account.PENSION, Kind.CONVERSION, new.amount, new.working)
    walk.deposit(employment, Account.BVG_PENSION, Kind.CONVERSION, new.bvg)
    if walk.day == year_end(walk.day.year):
        walk.deposit(employment, Account.NEW_PENSION, Kind.CONVERSION, new.amount)


def _forfeit_excess(walk: Walk, employment: Employment) -> None:
    """Who bought an early retirement and works on gets 105% at most (Art. 1b BVV 2)."""
    position = walk.position
    age = position.age_in_months(walk.day)
    bought = [
        each for each in position.records.transfers if each.for_age and 12 * each.for_age < age
    ]
    if not bought:
        return
    reference = position.reference_age_months
    ceiling = nearest(
        target_capital(walk, employment, position.reference_day, min(age, reference)) * 105 / 100
    )
    excess = min(
        employment.balance(Account.PLAN) - ceiling,
        limits.with_plan_interest(walk, employment, bought),
    )
    working = say("above {ceiling}, which is 105% of the plan's target", ceiling=swiss(ceiling))
    walk.deposit(employment, Account.PLAN, Kind.RELEASE, -max(excess, 0), working)


def _retire(desk: Desk, transaction: Transaction) -> Sequence[Fact]:
    walk = desk.walk
    share = WHOLE if transaction.degree_pct is None else level(transaction.degree_pct, "degree_pct")
    employments = desk.insured(transaction) if share == WHOLE else desk.job(transaction)
    if transaction.amount and transaction.capital_pct:
        cause = say("give the lump sum as an amount or as a share, not both")
        raise Refusal(cause, field="capital_pct")
    if share == WHOLE and transaction.salary:
        raise Refusal(say("only a partial retirement leaves a salary"), field="salary")
    capital_share = level(transaction.capital_pct, "capital_pct") if transaction.capital_pct else 0
    amount = transaction.amount or 0
    if amount or capital_share:
        desk.warn_of_tax_on_buy_ins()
        desk.warnings += unknown.warnings(walk, unknown.FOR_CAPITAL)

    totals = [old_age.drawn(walk, each, share).total for each in employments]
    if amount and amount == sum(totals):
        amount, capital_share = 0, WHOLE
    allowed = [old_age.capital_limit(walk, each, share).amount for each in employments]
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
