"""What a member may withdraw or pledge for a home (Art. 30b and 30c BVG, Art. 5 WEFV)."""

from datetime import date
from typing import Final

from vorsorge.accounts.domain.benefits import vested
from vorsorge.accounts.domain.benefits.limits import Limit, lowest, stays_too_long, unlocked
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import ONE_DAY, add_years
from vorsorge.rules.money import Money, chf, swiss

BEGAN: Final = date(1995, 1, 1)
SMALLEST_WITHDRAWAL: Final = chf(20_000)
INTERVAL_YEARS: Final = 5


def pledge_limit(walk: Walk) -> Limit:
    """The deadline and the limit from 50, which hold for pledges and withdrawals alike."""
    employments = walk.position.open_employments()
    if not employments:
        return Limit(0, "the member is not insured")
    if walk.day < BEGAN:
        return Limit(0, f"the law has allowed it only since {BEGAN} (Art. 30a BVG)")
    years = max(walk.terms(each).plan.home.deadline_years for each in employments)
    if walk.day > (last := add_years(walk.position.reference_day + ONE_DAY, -years) - ONE_DAY):
        return Limit(
            0,
            f"it was possible only until {last}, {years} years before the pension (Art. 30c para "
            "1 BVG)",
        )
    return lowest(_by_age(walk, vested.total(walk, employments)), stays_too_long(walk, employments))


def withdrawal_limit(walk: Walk, smallest: Money = SMALLEST_WITHDRAWAL) -> Limit:
    limit, employments = pledge_limit(walk), walk.position.open_employments()
    if not limit.amount:
        return limit
    for earlier in walk.position.records.of_kind(Kind.HOME_WITHDRAWAL)[-1:]:
        if walk.day < (again := add_years(earlier.on, INTERVAL_YEARS)):
            return Limit(
                0,
                f"after the withdrawal of {earlier.on}, the next is possible from {again} (Art. 5 "
                "para 3 WEFV)",
            )
    limit = lowest(limit, unlocked(walk, employments[0], vested.total(walk, employments)))
    if limit.amount < smallest:
        return Limit(
            0,
            f"{swiss(limit.amount)} is available, which is below the minimum of {swiss(smallest)} "
            f"(Art. 5 para 1 WEFV); {limit.reason}",
        )
    return limit


def _by_age(walk: Walk, benefit: Money) -> Limit:
    records, fiftieth = walk.position.records, add_years(walk.position.birth_date, 50)
    if walk.day <= fiftieth:
        return Limit(
            benefit, f"until 50, the vested benefit of {swiss(benefit)} (Art. 30c para 2 BVG)"
        )

    in_use = records.withdrawn()[0]
    half = max(benefit - in_use, 0) // 2
    reason = f"half of the vested benefit of {swiss(benefit)} less {swiss(in_use)} already in use"
    if (at_50 := vested.at_50(walk)) is None:
        return Limit(half, f"{reason}; the benefit at 50 is unknown (Art. 5 para 4 WEFV)")
    since = sum(
        each.amount if each.kind is Kind.HOME_REPAYMENT else -each.amount
        for each in records.of_kind(Kind.HOME_WITHDRAWAL, Kind.HOME_REPAYMENT)
        if each.on > fiftieth
    )
    return Limit(
        min(max(at_50 + since, half), benefit),
        f"after 50, the larger of the benefit at 50 ({swiss(at_50)}, changed since by "
        f"{swiss(since)}) "
        f"and {reason}, and never more than there is (Art. 5 para 4 WEFV)",
    )
