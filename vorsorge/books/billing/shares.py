"""What a posting makes somebody owe. The journal and the invoices both go by it."""

from typing import Final, NamedTuple

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Posted
from vorsorge.rules.money import Money

_SIGNS: Final = {
    Account.PLAN: 1,
    Account.RISK: 1,
    Account.COST: 1,
    Account.RECOVERY: 1,
    Account.RELIEF: -1,
}


class Shares(NamedTuple):
    """Back-payments and buy-ins for a late entry are posted as contributions, and so are in it."""

    employee: Money
    employer: Money
    in_place: Money
    """The employer's share of a member who stays insured (Art. 47a BVG)."""
    single_premium: Money


def owed(account: Account, kind: Kind, amount: Money) -> Money:
    """Relief counts against the contributions. Nobody owes a waived one."""
    if kind is Kind.SINGLE_PREMIUM:
        return amount if account is Account.PLAN else 0
    return _SIGNS.get(account, 0) * amount if kind in Shares._fields else 0


def of(posted: Posted) -> Shares | None:
    """None if it has nothing to do with contributions. Full relief gives shares of zero."""
    found: dict[str, Money] = {}
    for account, amounts in posted.amounts.items():
        for kind, amount in amounts.items():
            if part := owed(account, kind, amount):
                found[kind] = found.get(kind, 0) + part
    return Shares(*(found.get(name, 0) for name in Shares._fields)) if found else None
