"""What was acquired during a marriage, and so is shared in a divorce (Art. 22a FZG)."""

from datetime import date

from msgspec import Struct

from vorsorge.accounts.domain.benefits import vested
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.interest import at_minimum_interest
from vorsorge.rules.money import Money, divide


class Acquired(Struct):
    married_on: date
    proceedings_on: date
    vested_benefit: Money
    home_withdrawals: Money
    at_marriage: Money
    not_shared: Money
    """The benefit at marriage and deposits of own property, with interest and after withdrawals."""
    home_withdrawals_not_shared: Money
    acquired: Money
    half: Money


def acquired(walk: Walk) -> Acquired:
    """Up to the walk's day, on which the proceedings were started."""
    position, records = walk.position, walk.position.records
    if (married := records.married_on) is None:
        raise Refusal(f"no marriage is recorded by {walk.day}; book one of type marriage")
    if (at_marriage := vested.at_marriage(position)) is None:
        raise Refusal(
            f"the vested benefit at the marriage on {married} is unknown; the former fund must "
            "report it (Art. 2 FZV), and it is booked as the amount of the marriage"
        )

    # The member's own share lies partly in the fund, with interest, and partly in the home.
    in_fund, own_in_home, in_home, since = at_marriage, 0, 0, married
    for each in records.transfers:
        during = each.on > married
        if during and (
            each.own_property or each.kind in (Kind.HOME_WITHDRAWAL, Kind.HOME_REPAYMENT)
        ):
            in_fund, since = at_minimum_interest(walk.rules, in_fund, since, each.on), each.on
        if each.kind is Kind.HOME_WITHDRAWAL:
            own = (
                _own_part(each.on, each.amount, in_fund, each.benefit_before)
                if during
                else each.amount
            )
            in_fund, own_in_home = in_fund - during * own, own_in_home + own
            in_home += each.amount
        elif each.kind is Kind.HOME_REPAYMENT and in_home:
            own = divide(min(each.amount, in_home) * own_in_home, in_home)
            in_fund, own_in_home = in_fund + during * own, own_in_home - own
            in_home = max(in_home - each.amount, 0)
        elif during and each.own_property:
            in_fund += each.amount
    in_fund = at_minimum_interest(walk.rules, in_fund, since, walk.day)

    benefit = vested.total(walk)
    total = max(benefit + in_home - in_fund - own_in_home, 0)
    return Acquired(
        married,
        walk.day,
        benefit,
        in_home,
        at_marriage,
        in_fund,
        own_in_home,
        total,
        divide(total, 2),
    )


def _own_part(day: date, amount: Money, own: Money, benefit: Money | None) -> Money:
    """A withdrawal is charged to both shares in proportion (Art. 22a para 3 FZG)."""
    if not own:
        return 0
    if benefit is None:
        raise Refusal(
            f"the vested benefit before the home withdrawal of {day} is unknown; "
            "the former fund must report it (Art. 11a WEFV)"
        )
    return divide(amount * min(own, benefit), benefit)
