"""Amounts as they are compared and stored: on folios, by account and kind, and never a zero."""

from collections.abc import Iterator
from datetime import date
from typing import TypeAlias

from msgspec import Struct
from msgspec.structs import astuple

from vorsorge.accounts.domain.chart import Account, Kind, Slot
from vorsorge.rules.money import Money

Amounts: TypeAlias = dict[Account, dict[Kind, Money]]


class Folio(Struct, frozen=True, array_like=True, gc=False):
    """What the slots of one posting have in common: whose they are, and when."""

    year: int
    day: date | None
    employment: int
    dependant: int
    plan: str
    employer: int

    def slot(self, account: Account, kind: Kind) -> Slot:
        return Slot(*astuple(self), account, kind)  # type: ignore[call-arg]

    def slots(self, amounts: Amounts) -> Iterator[tuple[Slot, Money]]:
        for account, kinds in amounts.items():
            for kind, amount in kinds.items():
                yield self.slot(account, kind), amount


def enter(amounts: Amounts, account: Account, kind: Kind, amount: Money) -> None:
    """Add an amount that is not zero."""
    if account not in amounts:
        amounts[account] = {kind: amount}
    elif kind not in (kinds := amounts[account]):
        kinds[kind] = amount
    elif total := kinds[kind] + amount:
        kinds[kind] = total
    elif len(kinds) > 1:
        del kinds[kind]
    else:
        del amounts[account]


def merge(folios: dict[Folio, Amounts], folio: Folio, amounts: Amounts, sign: int = 1) -> None:
    """Add amounts to a folio, or take them from it. A folio that is left empty is dropped."""
    own = folios.setdefault(folio, {})
    for account, kinds in amounts.items():
        sums = own.setdefault(account, {})
        for kind, amount in kinds.items():
            if total := sums.get(kind, 0) + sign * amount:
                sums[kind] = total
            else:
                sums.pop(kind, None)
        if not sums:
            del own[account]
    if not own:
        del folios[folio]
