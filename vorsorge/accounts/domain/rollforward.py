"""A year's movements in columns that lead from the opening to the closing balance."""

from collections.abc import Iterator
from datetime import date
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
from vorsorge.accounts.domain.folios import Amounts
from vorsorge.accounts.domain.position import Position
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
        self.add_all({account: {kind: amount}})

    def add_all(self, amounts: Amounts) -> None:
        for account, kinds in amounts.items():
            if columns := _COLUMNS_OF.get(account):
                for kind, amount in kinds.items():
                    for column, sign in columns[kind]:
                        setattr(self, column, getattr(self, column) + sign * amount)

    def __add__(self, other: "RollForward") -> "RollForward":
        return RollForward(*map(int.__add__, astuple(self), astuple(other)))

    @property
    def adds_up(self) -> bool:
        plan = self.contributions + self.deposits - self.withdrawals + self.interest
        bvg = self.bvg_contributions + self.bvg_deposits - self.bvg_withdrawals + self.bvg_interest
        return self.opening + plan == self.closing and self.bvg_opening + bvg == self.bvg_closing


COLUMNS: Final = RollForward.__struct_fields__

_PLAN, _SHADOW, _PENSION = Account.PLAN, Account.SHADOW, Account.PENSION
_BALANCES: Final = {Account.PLAN: "", Account.SHADOW: "bvg_"}
_CHARGES: Final = {Account.PLAN: "savings"} | {account: str(account) for account in PREMIUMS}
_PAYERS: Final = {Kind.EMPLOYEE: "employee", Kind.IN_PLACE: "employee", Kind.EMPLOYER: "employer"}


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
    if account is Account.PLAN and kind is Kind.WAIVER:
        columns.append(("waived_savings", 1))
    if account is Account.PLAN and kind is Kind.MOVE_IN:
        columns.append(("moved", 1))
    return tuple(columns)


_COLUMNS_OF: Final = {
    account: {kind: _columns(account, kind) for kind in Kind} for account in _BALANCES | _CHARGES
}


class YearLine(Struct, gc=False):
    """One member's year in one plan with one employer."""

    year: int
    plan: str
    employer: int
    figures: RollForward


class YearLines(dict[tuple[str, int], RollForward]):
    """One member's year, by plan and employer."""

    def __missing__(self, key: tuple[str, int]) -> RollForward:
        line = self[key] = RollForward()
        return line

    def open(self, position: Position) -> None:
        for line, balance, shadow in self._balances(position):
            line.opening += balance
            line.bvg_opening += shadow
        # A pension that ends in the year still ties the year to its plan's rules.
        self._add_pensions(position, counted=False)

    def close(self, position: Position) -> None:
        for line, balance, shadow in self._balances(position):
            line.closing += balance
            line.bvg_closing += shadow
        self._add_pensions(position, counted=True)

    def _balances(self, position: Position) -> Iterator[tuple[RollForward, Money, Money]]:
        for each in position.employments.values():
            balance, shadow = each.balances.get(_PLAN, 0), each.balances.get(_SHADOW, 0)
            if balance or shadow or not each.ended:
                yield self[each.plan, each.employer], balance, shadow

    def _add_pensions(self, position: Position, *, counted: bool) -> None:
        """A dependant's pension is shown with the member's latest employment."""
        for holder in position.holders():
            if _PENSION in holder.balances:
                placed = (
                    holder
                    if holder.plan
                    else max(
                        position.employments.values(),
                        key=lambda each: (each.ended or date.max, each.since, each.plan),
                    )
                )
                self[placed.plan, placed.employer].pensions += counted * holder.pension
