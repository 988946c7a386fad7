"""What a member may withdraw or pledge for a home (Art. 30b and 30c BVG, Art. 5 WEFV)."""

from datetime import date
from typing import Final

from vorsorge.accounts.domain.benefits import vested
from vorsorge.accounts.domain.benefits.limits import Limit, lowest, stays_too_long, unlocked
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import ONE_DAY, add_years
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, chf, swiss

BEGAN: Final = date(1995, 1, 1)
SMALLEST_WITHDRAWAL: Final = chf(20_000)
INTERVAL_YEARS: Final = 5


def pledge_limit(walk: Walk) -> Limit:
    """The deadline and the limit from 50, which hold for pledges and withdrawals alike."""
    employments = walk.position.open_employments()
    if not employments:
        return Limit(0, say("the member is not insured"))
    if walk.day < BEGAN:
        return Limit(0, say("the law has allowed it only since {day} (Art. 30a BVG)", day=BEGAN))
    years = max(walk.terms(each).plan.home.deadline_years for each in employments)
    if walk.day > (last := add_years(walk.position.reference_day + ONE_DAY, -years) - ONE_DAY):
        reason = say(
            "it was possible only until {last}, {years} years before the pension "
            "(Art. 30c para 1 BVG)",
            last=last,
            years=years,
        )
        return Limit(0, reason)
    return lowest(_by_age(walk, vested.total(walk, employments)), stays_too_long(walk, employments))


def withdrawal_limit(walk: Walk, smallest: Money = SMALLEST_WITHDRAWAL) -> Limit:
    limit, employments = pledge_limit(walk), walk.position.open_employments()
    if not limit.amount:
        return limit
    for earlier in walk.position.records.of_kind(Kind.HOME_WITHDRAWAL)[-1:]:
        if walk.day < (again := add_years(earlier.on, INTERVAL_YEARS)):
            reason = say(
                "after the withdrawal of {day}, the next is possible from {again} "
                "(Art. 5 para 3 WEFV)",
                day=earlier.on,
                again=again,
            )
            return Limit(0, reason)
    limit = lowest(limit, unlocked(walk, employments[0], vested.total(walk, employments)))
    if limit.amount < smallest:
        reason = say(
            "{available} is available, which is below the minimum of {smallest} "
            "(Art. 5 para 1 WEFV); {reason}",
            available=swiss(limit.amount),
            smallest=swiss(smallest),
            reason=limit.reason,
        )
        return Limit(0, reason)
    return limit


def _by_age(walk: Walk, benefit: Money) -> Limit:
    records, fiftieth = walk.position.records, add_years(walk.position.birth_date, 50)
    if walk.day <= fiftieth:
        reason = say(
            "until 50, the vested benefit of {benefit} (Art. 30c para 2 BVG)",
            benefit=swiss(benefit),
        )
        return Limit(benefit, reason)

    in_use = records.withdrawn()[0]
    half = max(benefit - in_use, 0) // 2
    by_half = say(
        "half of the vested benefit of {benefit} less {in_use} already in use",
        benefit=swiss(benefit),
        in_use=swiss(in_use),
    )
    if (at_50 := vested.at_50(walk)) is None:
        reason = say(
            "{by_half}; the benefit at 50 is unknown (Art. 5 para 4 WEFV)", by_half=by_half
        )
        return Limit(half, reason)
    since = sum(
        each.amount if each.kind is Kind.HOME_REPAYMENT else -each.amount
        for each in records.of_kind(Kind.HOME_WITHDRAWAL, Kind.HOME_REPAYMENT)
        if each.on > fiftieth
    )
    reason = say(
        "after 50, the larger of the benefit at 50 ({at_50}, changed since by {since}) and "
        "{by_half}, and never more than there is (Art. 5 para 4 WEFV)",
        at_50=swiss(at_50),
        since=swiss(since),
        by_half=by_half,
    )
    return Limit(min(max(at_50 + since, half), benefit), reason)
