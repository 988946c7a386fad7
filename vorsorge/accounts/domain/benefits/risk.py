"""Whether, and how far, a death or a disability is covered."""

from collections.abc import Iterable, Iterator
from datetime import date

from vorsorge.accounts.domain.chart import AT_EXIT, Account
from vorsorge.accounts.domain.cover import Cover
from vorsorge.accounts.domain.position import Employment, Ending, Position
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules import conversion
from vorsorge.rules.calendar import ONE_DAY, add_months, year_start
from vorsorge.rules.conversion import Pension
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, nearest, swiss


def covered(position: Position, day: date) -> list[Employment]:
    """The active parts insured on a day. Cover outlasts an exit by a month (Art. 10 para 3 BVG)."""
    active = [
        each for each in position.employments.values() if not each.passive and each.since <= day
    ]
    running = [each for each in active if each.ended is None or day <= each.ended]
    return [each for each in running if each.ending in (None, Ending.EXIT)] or [
        each
        for each in active
        if each.ended and each.ending is Ending.EXIT and day < add_months(each.ended + ONE_DAY, 1)
    ]


def extend_by_a_month(walk: Walk, employment: Employment, cover: Cover, day: date) -> None:
    """Cover also outlasts a fall of the salary to the threshold (Art. 10 paras 2 and 3 BVG).

    The threshold may as well have risen, on 1 January.
    """
    if walk.position.records.disability or walk.day > walk.position.reference_day:
        return
    for change in sorted({employment.salary_since, year_start(day.year)}, reverse=True):
        if employment.placed_since < change <= walk.day < add_months(change, 1):
            earlier = employment.copy()
            if change <= employment.salary_since:
                earlier.salary = employment.former_salary
            before = walk.cover(earlier, change - ONE_DAY)
            cover.risk_salary = cover.risk_salary or before.risk_salary
            cover.bvg_salary = cover.bvg_salary or before.bvg_salary


def benefit_paid_out(employments: Iterable[Employment]) -> Iterator[str]:
    """A warning for each vested benefit that has left, and so is missing from the pensions."""
    for each in employments:
        if each.ended and each.balance(Account.PLAN) < max(map(each.balance, AT_EXIT)):
            yield say(
                "the vested benefit of the exit on {day} has been paid, and the pensions are lower "
                "without it; when it comes back, reverse the payout (Art. 3 para 2 FZG)",
                day=each.ended,
            )


def last_day_covered(employment: Employment, day: date) -> date:
    """The day whose salary counts, within the employment's time in its present plan."""
    return max(min(day, employment.ended or day), employment.placed_since)


def check_reserved(position: Position, claimed: bool, day: date) -> None:
    until = position.records.reservation_until
    if claimed and until is None:
        raise Refusal(say("the health reservation is not recorded (Art. 14 FZG)"), field="reserved")
    if claimed and until and day > until:
        cause = say("the health reservation ended on {until} (Art. 14 FZG)", until=until)
        raise Refusal(cause, field="reserved")


def reserved(walk: Walk, employment: Employment, full: Pension) -> Pension:
    """A reservation never touches the legal minimum, nor what was brought in (Art. 14 FZG)."""
    position, plan = walk.position, walk.terms(employment).plan
    brought = max(employment.balance(Account.ART17_DEPOSITS), 0)
    rate = conversion.rates(plan, position.birth_date, position.sex).plan
    own = min(nearest(brought * rate / WHOLE, plan.rounding), full.plan)
    working = say(
        "under a health reservation, only what {brought} brought in buys; {working}",
        brought=swiss(brought),
        working=full.working,
    )
    return Pension(own, full.bvg, working)
