"""Money into and out of an employment's capital, with every account that has to follow."""

from collections.abc import Sequence
from fractions import Fraction

from msgspec import Struct

from vorsorge.accounts.domain.benefits.vested import vested
from vorsorge.accounts.domain.chart import ART17, Account, Kind
from vorsorge.accounts.domain.events import Conflict
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.target import YEAR
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, allocate, divide, nearest, swiss


class Part(Struct, frozen=True, omit_defaults=True):
    """What one employment contributes to an amount that is paid out."""

    employment: int
    amount: Money
    bvg_amount: Money = 0

    def subject(self, position: Position) -> Employment:
        if self.employment not in position.employments:
            raise Conflict("it belongs to an employment that has not begun")
        return position.employments[self.employment]


def pay_in(
    walk: Walk, employment: Employment, kind: Kind, amount: Money, bvg_amount: Money = 0
) -> None:
    """It counts as an entry payment under Art. 17 FZG."""
    if not employment.ended:
        buy_years(walk, employment, kind, amount)
        walk.deposit(employment, Account.ART17_DEPOSITS, kind, amount)
    walk.deposit(employment, Account.PLAN, kind, amount)
    walk.deposit(employment, Account.SHADOW, kind, bvg_amount)


def take_out(walk: Walk, kind: Kind, part: Part) -> None:
    """A withdrawal by someone who stays insured."""
    employment = part.subject(walk.position)
    benefit = vested(walk, employment).amount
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
        buy_years(walk, employment, kind, -part.amount)
    walk.settle()


def close_savings(walk: Walk, employment: Employment) -> None:
    """Clear what only matters while someone is insured."""
    for account in (*ART17, Account.MANDATORY_EXCESS, Account.SERVICE, Account.EARNED_PENSION):
        walk.set(employment, account, Kind.ENDED, 0)
    walk.rebase(employment)


def buy_years(walk: Walk, employment: Employment, kind: Kind, amount: Money) -> None:
    """In a benefit-primacy plan a deposit buys years of service, and a withdrawal costs them."""
    cover = walk.cover(employment)
    if (rule := cover.terms.plan.primacy) is None:
        return
    walk.credit(employment)
    target = walk.accrual(employment).target(walk.position, cover, walk.next_day)
    served = Fraction(employment.balance(Account.SERVICE), YEAR)
    years = max(min(target.years_for(amount), target.missing_years), -served)
    working = f"{swiss(amount)} at {swiss(target.price(target.per_year))} a year of service"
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
    return min(divide(amount * shadow, whole, walk.terms(employment).plan.rounding), shadow, amount)


def split(
    walk: Walk, employments: Sequence[Employment], amount: Money, stated_bvg: Money | None = None
) -> tuple[Part, ...]:
    """An amount taken from several employments, in proportion to their vested benefits."""
    benefits = [max(vested(walk, each).amount, 0) for each in employments]
    amounts = allocate(amount, benefits if any(benefits) else [1] * len(benefits))
    shares = [bvg_part(walk, *each) for each in zip(employments, amounts, strict=True)]
    if stated_bvg is not None and stated_bvg != sum(shares):
        available = [max(each.balance(Account.SHADOW), 0) for each in employments]
        if stated_bvg > sum(available):
            raise Refusal(
                f"the BVG share of {swiss(stated_bvg)} is above the shadow account of "
                f"{swiss(sum(available))}",
                field="bvg_amount",
            )
        shares = allocate(stated_bvg, available)
    return tuple(
        Part(employment.number, own, share)
        for employment, own, share in zip(employments, amounts, shares, strict=True)
        if own
    )


def check_parts(walk: Walk, parts: Sequence[Part]) -> None:
    """No account may be overdrawn."""
    for part in parts:
        employment = part.subject(walk.position)
        held = vested(walk, employment).amount, employment.balance(Account.SHADOW)
        for name, taken, there in zip(
            ("vested benefit", "shadow account"), (part.amount, part.bvg_amount), held, strict=True
        ):
            if taken > max(there, 0):
                raise Refusal(
                    f"{swiss(taken)} is above the {name} of {swiss(there)} on {walk.day}",
                    field="amount",
                )
