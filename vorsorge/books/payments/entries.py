"""What payables and payments come to in the journal."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Final

from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.books.payments.models import Category, Kind, Payable, Payment
from vorsorge.rules.money import Money

EXPENSES: Final[Mapping[str, AccountRole]] = {
    Kind.OLD_AGE: AccountRole.OLD_AGE_PENSIONS,
    Kind.CHILD: AccountRole.OLD_AGE_PENSIONS,
    Kind.DISABILITY: AccountRole.DISABILITY_PENSIONS,
    Kind.DISABLED_CHILD: AccountRole.DISABILITY_PENSIONS,
    Kind.SPOUSE: AccountRole.SURVIVOR_PENSIONS,
    Kind.ORPHAN: AccountRole.SURVIVOR_PENSIONS,
    Kind.SHARED: AccountRole.OTHER_PENSIONS,
    Kind.SHARE_TRANSFER: AccountRole.OTHER_PENSIONS,
}


def owed_on(category: str) -> AccountRole:
    refund = category == Category.REFUND
    return AccountRole.REFUNDS_PAYABLE if refund else AccountRole.BENEFITS_PAYABLE


def made_payable(line: Payable, day: date, debit: AccountRole) -> Voucher:
    credit = owed_on(line.category)
    return Voucher(day, "payable", line.pk, debit, credit, line.amount, line.employer, line.person)


def filed(payments: Iterable[Payment], day: date) -> None:
    _leave(payments, day, AccountRole.IN_TRANSIT, 1)


def cancelled(payments: Iterable[Payment], day: date) -> None:
    _leave(payments, day, AccountRole.IN_TRANSIT, -1)


def returned(payment: Payment, day: date, charges: Money) -> None:
    """The fund bears what the banks have kept."""
    _leave([payment], day, AccountRole.BANK, -1)
    vouchers.record([_of(payment, day, AccountRole.BANK_CHARGES, AccountRole.BANK, charges)])


def debited(payments: Iterable[Payment], day: date) -> None:
    vouchers.record(
        _of(each, day, AccountRole.IN_TRANSIT, AccountRole.BANK, each.amount) for each in payments
    )


def _leave(payments: Iterable[Payment], day: date, through: AccountRole, sign: int) -> None:
    vouchers.record(
        _of(each, day, owed_on(each.category), credit, sign * amount)
        for each in payments
        for credit, amount in ((through, each.amount), (AccountRole.WITHHOLDING_TAX, each.tax))
    )


def _of(
    payment: Payment, day: date, debit: AccountRole, credit: AccountRole, amount: Money
) -> Voucher:
    return Voucher(
        day, "payment", payment.pk, debit, credit, amount, payment.employer, payment.person
    )
