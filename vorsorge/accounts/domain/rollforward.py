"""A year's movements in columns that lead from the opening to the closing balance."""

from functools import cache
from typing import Final

from msgspec import Struct
from msgspec.structs import astuple

from vorsorge.accounts.domain.chart import (
    CONTRIBUTIONS,
    INTEREST,
    PREMIUMS,
    WITHDRAWALS,
    Account,
    Kind,
)
from vorsorge.rules.money import Money


class RollForward(Struct, gc=False):
    opening: Money = 0
    contributions: Money = 0
    deposits: Money = 0
    withdrawals: Money = 0
    interest: Money = 0
    closing: Money = 0
    bvg_opening: Money = 0
    bvg_contributions: Money = 0
    bvg_deposits: Money = 0
    bvg_withdrawals: Money = 0
    bvg_interest: Money = 0
    bvg_closing: Money = 0
    employee_savings: Money = 0
    employer_savings: Money = 0
    employee_risk: Money = 0
    employer_risk: Money = 0
    employee_cost: Money = 0
    employer_cost: Money = 0
    employee_recovery: Money = 0
    employer_recovery: Money = 0
    employee_relief: Money = 0
    employer_relief: Money = 0
    """With `employee_relief`, the part of the contributions above that the fund has borne."""
    waived_savings: Money = 0
    pensions: Money = 0
    """The yearly amount in payment at the year's end."""
    moved: Money = 0
    """The part of the deposits that came from another plan, employer or part in the fund."""

    def add(self, account: Account, kind: Kind, amount: Money) -> None:
        for column, sign in _columns(account, kind):
            setattr(self, column, getattr(self, column) + sign * amount)

    def __add__(self, other: "RollForward") -> "RollForward":
        return RollForward(*map(int.__add__, astuple(self), astuple(other)))

    @property
    def adds_up(self) -> bool:
        plan = self.contributions + self.deposits - self.withdrawals + self.interest
        bvg = self.bvg_contributions + self.bvg_deposits - self.bvg_withdrawals + self.bvg_interest
        return self.opening + plan == self.closing and self.bvg_opening + bvg == self.bvg_closing


COLUMNS: Final = RollForward.__struct_fields__

_BALANCES: Final = {Account.PLAN: "", Account.SHADOW: "bvg_"}
_CHARGES: Final = {Account.PLAN: "savings"} | {account: str(account) for account in PREMIUMS}
_PAYERS: Final = {Kind.EMPLOYEE: "employee", Kind.IN_PLACE: "employee", Kind.EMPLOYER: "employer"}


@cache
def _columns(account: Account, kind: Kind) -> tuple[tuple[str, int], ...]:
    columns = []
    if account in _BALANCES:
        if kind in CONTRIBUTIONS:
            flow = "contributions"
        elif kind in INTEREST:
            flow = "interest"
        else:
            flow = "withdrawals" if kind in WITHDRAWALS else "deposits"
        columns.append((_BALANCES[account] + flow, -1 if kind in WITHDRAWALS else 1))
    if account in _CHARGES and kind in _PAYERS:
        columns.append((f"{_PAYERS[kind]}_{_CHARGES[account]}", 1))
    if kind is Kind.WAIVER:
        columns.append(("waived_savings", 1))
    if account is Account.PLAN and kind is Kind.MOVE_IN:
        columns.append(("moved", 1))
    return tuple(columns)


class YearLine(Struct, gc=False):
    """One member's year in one plan with one employer."""

    year: int
    plan: str
    employer: int
    figures: RollForward
