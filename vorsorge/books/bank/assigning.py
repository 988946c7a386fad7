"""Moves a movement's money out of suspense, and back. The caller holds the receivables' lock."""

from collections.abc import Mapping
from typing import Any, Final

from django.db import transaction

from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.store.writer import Writer
from vorsorge.books.bank import clearing, movements
from vorsorge.books.bank.models import Assignment, Movement
from vorsorge.books.billing import deposits, receivables
from vorsorge.books.billing.models import Invoice, Settlement
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.books.payments import outcomes, refunds
from vorsorge.books.payments.models import Payment
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss

Target = Assignment.Target

DEPOSITS: Final = (
    "transfer_in",
    "buy_in",
    "home_repayment",
    "divorce_in",
    "buy_back",
    "claim_settled",
)
ACCOUNTS: Final = (
    AccountRole.BANK_CHARGES,
    AccountRole.OTHER_INCOME,
    AccountRole.OTHER_EXPENSE,
    AccountRole.WITHHOLDING_TAX,
    AccountRole.OTHER_BOOKS,
    AccountRole.BANK,  # for what the books hold already
)
"""The other accounts belong to a sub-ledger, which would no longer agree with them."""


@transaction.atomic
def to_invoice(
    writer: Writer, movement: Movement, number: int, amount: Money | None = None
) -> Assignment:
    """By default as much as is open. Paying a buy-in's bill books it at the bank's value date."""
    invoice, part = receivables.numbered(number), _part(movement, amount)
    open_ = max(invoice.open if part > 0 else -invoice.open, 0)
    if not open_ or (amount and amount > open_):
        cause = say(
            "{amount} is open of invoice {number}", amount=swiss(invoice.open), number=number
        )
        raise Refusal(cause, field="invoice")
    part = min(part, open_) if part > 0 else max(part, -open_)
    if invoice.kind == Invoice.Kind.CONTRIBUTIONS:
        made = _assign(
            writer, movement, Target.INVOICE, part, AccountRole.RECEIVABLE, invoice=invoice
        )
        receivables.set_off_deduction(number, movement.line.booked_on)
        return made
    about = {"invoice": invoice, "person_id": invoice.person_id, "deposit": "buy_in"}
    return _deposit(writer, movement, Target.INVOICE, part, None, about)


@transaction.atomic
def to_member(
    writer: Writer,
    movement: Movement,
    person: int,
    deposit: str | None,
    amount: Money | None = None,
    bvg_amount: Money | None = None,
) -> Assignment:
    """Without a type of `deposit`, the money is for one that the ledger has already."""
    if deposit and deposit not in DEPOSITS:
        raise Refusal(say("choose one of {names}", names=", ".join(DEPOSITS)), field="deposit")
    if deposit and movement.amount < 0:
        raise Refusal(say("only a credit can be assigned in this way"))
    about = {"person_id": person, "deposit": deposit or ""}
    return _deposit(writer, movement, Target.DEPOSIT, _part(movement, amount), bvg_amount, about)


def to_account(
    writer: Writer, movement: Movement, account: str, amount: Money | None = None
) -> Assignment:
    if account not in ACCOUNTS:
        raise Refusal(say("choose one of {names}", names=", ".join(ACCOUNTS)), field="account")
    return _assign(writer, movement, Target.ACCOUNT, _part(movement, amount), AccountRole(account))


@transaction.atomic
def to_refund(
    writer: Writer, movement: Movement, creditor: Mapping[str, str], amount: Money | None = None
) -> Assignment:
    """It goes out with the next payment file."""
    if (part := _part(movement, amount)) < 0:
        raise Refusal(say("only a credit can be assigned in this way"))
    made = _assign(writer, movement, Target.REFUND, part, None)
    key, held_on = f"bank-{made.pk}", AccountRole.SUSPENSE
    refunds.refund(key, part, writer.today, held_on, writer.actor, creditor=creditor)
    return made


@transaction.atomic
def to_payment(
    writer: Writer,
    movement: Movement,
    ids: tuple[str, str, str],
    part: Money | None = None,
    *,
    in_suspense: bool = True,
) -> Assignment:
    """A debit confirms the fund's own payments, and a credit returns one.

    They are booked against the bank there, so what went from the bank to suspense is taken back.
    """
    amount, day, meant = _part(movement, part), movement.line.booked_on, outcomes.named(*ids)
    person = None
    if amount < 0:
        if not outcomes.confirm(meant, -amount, day):
            raise Refusal(say("the bank has debited this payment before"))
    else:
        live = list(meant.exclude(status=Payment.Status.CANCELLED))
        returned = live if len(live) == 1 else [each for each in live if each.amount == amount]
        if len(returned) != 1:
            raise Refusal(say("it is not clear which payment has come back"))
        person = outcomes.reopen(returned[0].pk, amount, day).person
    back = AccountRole.BANK if in_suspense else None
    return _assign(writer, movement, Target.PAYMENT, amount, back, person_id=person)


@transaction.atomic
def cancel_out(writer: Writer, reversal: Movement, original: Movement) -> None:
    """The bank has taken a movement back, so all that was done with it is undone."""
    for each in movements.standing().filter(movement=original):
        undo(writer, each.pk)
    for one, other in ((original, reversal), (reversal, original)):
        _assign(writer, one, Target.REVERSAL, one.amount, None, counterpart=other)


def may_undo(assignment: Assignment) -> bool:
    return assignment.target not in (Target.REFUND, Target.PAYMENT)


@transaction.atomic
def undo(writer: Writer, assignment_id: int) -> Assignment:
    """The money is unassigned again. A deposit that it has booked is reversed."""
    if (done := movements.standing().filter(pk=assignment_id).first()) is None:
        raise Refusal(say("there is no assignment {number} to undo", number=assignment_id))
    if not may_undo(done):
        raise Refusal(say("a payment or a refund is made of it, so it cannot be undone here"))
    if done.deposit and done.person_id:
        deposits.take_back(writer, done.person_id, _receipt(done))
    if done.counterpart:
        _take_back(writer, movements.standing().get(counterpart=done.movement))
    return _take_back(writer, done)


def _take_back(writer: Writer, done: Assignment) -> Assignment:
    kept = {
        name: getattr(done, name) for name in ("invoice", "person_id", "deposit", "counterpart")
    }
    account = AccountRole(done.account) if done.account else None
    return _assign(writer, done.movement, done.target, -done.amount, account, undoes=done, **kept)


def _part(movement: Movement, amount: Money | None) -> Money:
    """With the movement's sign. By default all that is left."""
    if not movement.rest:
        raise Refusal(say("this movement is assigned in full"))
    if amount is not None and not 0 < amount <= abs(movement.rest):
        cause = say("up to {amount} can be assigned", amount=swiss(abs(movement.rest)))
        raise Refusal(cause, field="amount")
    return movement.rest if amount is None else amount if movement.rest > 0 else -amount


def _deposit(
    writer: Writer,
    movement: Movement,
    target: str,
    amount: Money,
    bvg_amount: Money | None,
    about: Mapping[str, Any],
) -> Assignment:
    check = clearing.check_new if about["deposit"] else clearing.check_awaited
    check(about["person_id"], amount)
    made = _assign(writer, movement, target, amount, AccountRole.DEPOSITS_CLEARING, **about)
    if made.deposit:
        stated = Transaction(
            made.deposit, movement.line.value_on, _receipt(made), amount, bvg_amount
        )
        deposits.book(writer, about["person_id"], stated)
    return made


def _receipt(assignment: Assignment) -> str:
    return f"bank-assignment-{assignment.pk}"


def _assign(
    writer: Writer,
    movement: Movement,
    target: str,
    amount: Money,
    account: AccountRole | None,
    **about: Any,
) -> Assignment:
    made = movement.assignments.create(
        target=target,
        amount=amount,
        account=account or "",
        recorded_at=writer.now,
        actor=writer.actor,
        **about,
    )
    day = movement.line.booked_on
    whose = receivables.debtor(made.invoice) if made.invoice else (None, made.person_id)
    if made.invoice:
        made.invoice.settlements.create(
            way=Settlement.Way.BANK, counterpart=movement.pk, day=day, amount=amount
        )
    if account:
        sides = AccountRole.SUSPENSE, account
        vouchers.record([Voucher(day, "assignment", made.pk, *sides, amount, *whose)])
    return made
