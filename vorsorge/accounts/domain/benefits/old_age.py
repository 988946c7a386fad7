"""When a member may retire, what capital it draws on, and how much of that can be cashed."""

from datetime import date
from typing import Final, NamedTuple, Self

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.benefits import limits
from vorsorge.accounts.domain.benefits.limits import Limit
from vorsorge.accounts.domain.benefits.prospects import mandatory_part, pension_from, promised
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.position import Employment
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import day_at
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.conversion import Pension
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, divide, pct, percent, portion, swiss

SMALL_PENSION: Final = pct(10)  # of the minimum AHV pension (Art. 37 para 3 BVG)

# Since 2024 the law gives everyone early and partial retirement (Art. 13 and 13a BVG).
_FLEXIBLE_FROM: Final = date(2024, 1, 1)
_EARLY_AGE: Final = 63
_CAPITAL_STEPS: Final = 3


class Capital(NamedTuple):
    total: Money
    mandatory: Money
    shadow: Money

    def less(self, lump_sum: Money) -> Self:
        """A lump sum takes from every part alike."""
        if not lump_sum:
            return self
        return type(self)(*(divide(each * (self.total - lump_sum), self.total) for each in self))


def drawn(walk: Walk, employment: Employment, share: Rate = WHOLE) -> Capital:
    walk.credit(employment)
    balance = employment.balance
    held = balance(Account.PLAN), mandatory_part(employment), balance(Account.SHADOW)
    return Capital(*(portion(max(each, 0), share) for each in held))


def pension(walk: Walk, employment: Employment, capital: Capital) -> Pension:
    converted = pension_from(walk.position, walk.terms(employment).plan, *capital, walk.day)
    scheme = schemes.of(walk, employment)
    if scheme and scheme.has_rights:
        return promised(scheme.old_age_for(capital.total), converted)
    return converted


def window(walk: Walk, employment: Employment) -> tuple[date, date]:
    """The earliest and the latest day that can be the last insured one."""
    position, age = walk.position, walk.terms(employment).plan.retirement.earliest_age
    born, rule = position.birth_date, position.age_rule
    by_law = max(day_at(born, 12 * _EARLY_AGE, rule), _FLEXIBLE_FROM - ONE_DAY)
    early = by_law if age is None else day_at(born, 12 * age, rule)
    return min(early, day_at(born, position.reference_age_months, rule)), position.latest_retirement


def capital_limit(walk: Walk, employment: Employment, share: Rate) -> Limit:
    if len({*(years := walk.position.records.capital_years), walk.day.year}) > _CAPITAL_STEPS:
        listed = ", ".join(map(str, years))
        return Limit(
            0, say("capital has been drawn in {years} already (Art. 13a para 2 BVG)", years=listed)
        )
    capital = drawn(walk, employment, share)
    return limits.lowest(
        _capital_option(walk, employment, capital),
        limits.unlocked(walk, employment, capital.total),
        limits.stays_too_long(walk, [employment]),
    )


def _capital_option(walk: Walk, employment: Employment, capital: Capital) -> Limit:
    terms = walk.terms(employment)
    small = portion(terms.law.min_ahv_pension, SMALL_PENSION)
    if _whole_pension(walk) < small:
        reason = say(
            "all, since the pension would be below {small} (Art. 37 para 3 BVG)", small=swiss(small)
        )
        return Limit(capital.total, reason)
    quarter = min(divide(capital.shadow, 4), capital.total)
    most = terms.plan.retirement.capital_max_pct
    if most is not None and (by_plan := portion(capital.total, most)) >= quarter:
        reason = say(
            "the plan allows {most}% of {capital}", most=percent(most), capital=swiss(capital.total)
        )
        return Limit(by_plan, reason)
    reason = say(
        "a quarter of the BVG capital of {shadow} (Art. 37 para 2 BVG)",
        shadow=swiss(capital.shadow),
    )
    return Limit(quarter, reason)


def _whole_pension(walk: Walk) -> Money:
    """Of all plans and steps together: a small part of a large pension is no small pension."""
    ahead = (pension(walk, each, drawn(walk, each)) for each in walk.position.open_employments())
    return walk.position.balance(Account.PENSION) + sum(each.amount for each in ahead)
