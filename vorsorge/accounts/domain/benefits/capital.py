"""Money into and out of an employment's capital, with every account that has to follow."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Final

from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.benefits.vested import vested
from vorsorge.accounts.domain.chart import ART17, RIGHTS, SENIORITY, Account, Kind
from vorsorge.accounts.domain.events import Conflict
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.target import YEAR
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import Money, allocate, divide, nearest, swiss

_ABOVE_BENEFIT: Final = phrase(
    "{amount} is above the vested benefit of {limit} on {day} (Art. 2 para 2 and 18 FZG)"
)
_ABOVE_SHADOW: Final = phrase(
    "{amount} is above the shadow account of {limit} on {day} (Art. 2 para 2 and 18 FZG)"
)


class Part(Struct, frozen=True, omit_defaults=True):
    """What one employment contributes to an amount that is paid out."""

    employment: int
    amount: Money
    bvg_amount: Money = 0

    def subject(self, position: Position) -> Employment:
        if self.employment not in position.employments:
            raise Conflict(say("it belongs to an employment that has not begun"))
        return position.employments[self.employment]


def pay_in(
    walk: Walk, employment: Employment, kind: Kind, amount: Money, bvg_amount: Money = 0
) -> None:
    """It counts as an entry payment under Art. 17 FZG."""
    if not employment.ended:
        buy_rights(walk, employment, kind, amount)
        walk.deposit(employment, Account.ART17_DEPOSITS, kind, amount)
    walk.deposit(employment, Account.PLAN, kind, amount)
    walk.deposit(employment, Account.SHADOW, kind, bvg_amount)


def take_out(walk: Walk, kind: Kind, part: Part) -> None:
    """Where Art. 17 or 18 FZG gives more than the plan's balance, the fund makes up the rest."""
    employment = part.subject(walk.position)
    if (benefit := vested(walk, employment).amount) > 0:
        shortfall = min(part.amount, benefit) - employment.balance(Account.PLAN)
        walk.deposit(employment, Account.PLAN, Kind.TOP_UP, max(shortfall, 0))
    if (shadow := employment.balance(Account.SHADOW)) > 0:
        excess = divide(employment.balance(Account.MANDATORY_EXCESS) * part.bvg_amount, shadow)
        walk.deposit(employment, Account.MANDATORY_EXCESS, kind, -excess)
    walk.deposit(employment, Account.PLAN, kind, -part.amount)
    walk.deposit(employment, Account.SHADOW, kind, -part.bvg_amount)
    if employment.ended:
        walk.rebase(employment)
    else:
        with_interest = walk.terms(employment).plan.exit.withdrawals_with_interest
        account = Account.ART17_DEPOSITS if with_interest else Account.ART17_WITHDRAWN
        walk.deposit(employment, account, kind, -part.amount)
        buy_rights(walk, employment, kind, -part.amount)
    walk.settle()


def close_savings(walk: Walk, employment: Employment) -> None:
    """Clear what only matters while someone is insured."""
    for account in (*ART17, Account.MANDATORY_EXCESS, *SENIORITY, *RIGHTS):
        walk.set(employment, account, Kind.ENDED, 0)
    walk.rebase(employment)


def buy_rights(walk: Walk, employment: Employment, kind: Kind, amount: Money) -> None:
    """What a deposit buys, or a withdrawal costs, where the plan promises a pension."""
    if scheme := schemes.of(walk, employment):
        scheme.buy(kind, amount)
    else:
        _buy_years(walk, employment, kind, amount)


def _buy_years(walk: Walk, employment: Employment, kind: Kind, amount: Money) -> None:
    """In a benefit-primacy plan a deposit buys years of service, and a withdrawal costs them."""
    if (rule := walk.terms(employment).plan.primacy) is None:
        return
    cover = walk.cover(employment)
    walk.credit(employment)
    target = walk.accrual(employment).target(walk.position, cover, walk.next_day)
    served = Fraction(employment.balance(Account.SERVICE), YEAR)
    years = max(min(target.years_for(amount), target.missing_years), -served)
    working = say(
        "{amount} at {price} a year of service",
        amount=swiss(amount),
        price=swiss(target.price(target.per_year)),
    )
    walk.deposit(employment, Account.SERVICE, kind, nearest(years * YEAR), working)
    if rule.salary == "average":
        walk.deposit(employment, Account.EARNED_PENSION, kind, nearest(years * target.per_year))


def bvg_part(walk: Walk, employment: Employment, amount: Money, *, capped: bool = True) -> Money:
    """In the ratio of BVG capital to all capital (Art. 22c para 1 FZG)."""
    walk.credit(employment)
    shadow = max(employment.balance(Account.SHADOW), 0)
    whole = max(employment.balance(Account.PLAN), shadow, amount if capped else 1)
    if not capped:  # for a deposit, which may be larger than all there is
        return divide(amount * shadow, whole)
    if amount == whole:
        return shadow
    share = divide(amount * shadow, whole, walk.terms(employment).plan.rounding)
    # Rounding must not leave more BVG capital behind than there is capital.
    return min(max(share, shadow - (whole - amount)), shadow, amount)


def split(
    walk: Walk, employments: Sequence[Employment], amount: Money, stated_bvg: Money | None = None
) -> tuple[Part, ...]:
    """An amount taken from several employments, in proportion to their vested benefits."""
    benefits = [max(vested(walk, each).amount, 0) for each in employments]
    amounts = allocate(amount, benefits if any(benefits) else [1] * len(benefits))
    parts = tuple(
        Part(employment.number, own, bvg_part(walk, employment, own))
        for employment, own in zip(employments, amounts, strict=True)
        if own
    )
    if stated_bvg is None or stated_bvg == sum(part.bvg_amount for part in parts):
        return parts
    return _with_stated_share(walk, parts, stated_bvg)


def bvg_range(walk: Walk, part: Part) -> tuple[Money, Money]:
    """The least and the most BVG capital that can be in a part.

    With less, the shadow account would guarantee money again that has already left.
    """
    benefit = vested(walk, part.subject(walk.position))
    shadow = max(benefit.art18, 0)
    most = min(part.amount, shadow)
    return min(max(part.amount - (benefit.amount - shadow), 0), most), most


def _with_stated_share(walk: Walk, parts: Sequence[Part], stated: Money) -> tuple[Part, ...]:
    ranges = [bvg_range(walk, part) for part in parts]
    least, most = map(sum, zip(*ranges, strict=True))
    if not least <= stated <= most:
        cause = say(
            "the BVG share of {stated} is not between {least} and {most}, "
            "as the shadow account and the rest of the benefit require (Art. 15a BVV 2); "
            "in proportion it is {proportional}",
            stated=swiss(stated),
            least=swiss(least),
            most=swiss(most),
            proportional=swiss(sum(part.bvg_amount for part in parts)),
        )
        raise Refusal(cause, field="bvg_amount")
    more = allocate(stated - least, [high - low for low, high in ranges])
    return tuple(
        replace(part, bvg_amount=low + added)
        for part, (low, _), added in zip(parts, ranges, more, strict=True)
    )


def check_parts(walk: Walk, parts: Sequence[Part]) -> None:
    """No account may be overdrawn."""
    for part in parts:
        employment = part.subject(walk.position)
        benefit, shadow = vested(walk, employment).amount, employment.balance(Account.SHADOW)
        for sentence, taken, there in (
            (_ABOVE_BENEFIT, part.amount, benefit),
            (_ABOVE_SHADOW, part.bvg_amount, shadow),
        ):
            if taken > max(there, 0):
                cause = say(sentence, amount=swiss(taken), limit=swiss(there), day=walk.day)
                raise Refusal(cause, field="amount")
