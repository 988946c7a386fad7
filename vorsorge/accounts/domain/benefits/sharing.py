"""What was acquired during a marriage, and so is shared in a divorce (Art. 22a FZG)."""

from datetime import date

from msgspec import Struct

from vorsorge.accounts.domain.benefits import vested
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.records import Transfer
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.interest import at_minimum_interest
from vorsorge.rules.language import say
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
        cause = say("no marriage is recorded by {day}; book one of type marriage", day=walk.day)
        raise Refusal(cause)
    if records.pension_steps and not vested.total(walk):
        cause = say(
            "the member draws an old-age pension, of which the court awards a share "
            "(Art. 124a ZGB); it is booked as divorce_pension"
        )
        raise Refusal(cause)
    if (at_marriage := vested.at_marriage(position)) is None:
        cause = say(
            "the vested benefit at the marriage on {married} is unknown; the former fund must "
            "report it (Art. 2 FZV), and it is booked as the amount of the marriage",
            married=married,
        )
        raise Refusal(cause)

    # The member's own share lies partly in the fund, with interest, and partly in the home.
    flows, own_in_home, in_home = [(at_marriage, married)], 0, 0

    def own_in_fund(day: date) -> Money:
        return sum(at_minimum_interest(walk.rules, amount, since, day) for amount, since in flows)

    for each in records.transfers:
        # On the wedding day, deposits come before the marriage and withdrawals after it.
        during = each.on > married or (each.on == married and each.kind is Kind.HOME_WITHDRAWAL)
        if each.kind is Kind.HOME_WITHDRAWAL:
            own = _own_part(each, own_in_fund(each.on)) if during else each.amount
            flow, own_in_home, in_home = -own, own_in_home + own, in_home + each.amount
        elif each.kind is Kind.HOME_REPAYMENT and in_home:
            flow = divide(min(each.amount, in_home) * own_in_home, in_home)
            own_in_home, in_home = own_in_home - flow, max(in_home - each.amount, 0)
        elif each.kind is Kind.PAYOUT:  # with a cash payment, the home has left the pension too
            flow = own_in_home = in_home = 0
        else:
            flow = each.amount if each.own_property else 0
        if during:
            flows.append((flow, each.on))

    benefit, in_fund = vested.total(walk), own_in_fund(walk.day)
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


def _own_part(withdrawal: Transfer, own: Money) -> Money:
    """A withdrawal is charged to both shares in proportion (Art. 22a para 3 FZG)."""
    amount, benefit = withdrawal.amount, withdrawal.benefit_before
    if not own or not amount:
        return 0
    if benefit is None:
        cause = say(
            "the vested benefit before the home withdrawal of {day} is unknown; "
            "the former fund must report it (Art. 11a WEFV)",
            day=withdrawal.on,
        )
        raise Refusal(cause)
    return divide(amount * min(own, benefit), benefit)
