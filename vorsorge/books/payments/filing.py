"""Puts all that may go out into one file, and keeps that file as it was made."""

import secrets
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime
from hashlib import sha256
from typing import Final, NamedTuple, TypeAlias

from django.db import transaction
from django.db.models import OuterRef, Q, Subquery
from django.utils import timezone

from vorsorge.accounts.store import bulk
from vorsorge.books import setup
from vorsorge.books.payments import (
    capital,
    claims,
    days,
    entries,
    payables,
    pensions,
    review,
    wording,
)
from vorsorge.books.payments.bundles import Bundle, Party
from vorsorge.books.payments.models import (
    Category,
    FileContent,
    Item,
    Payable,
    Payment,
    PaymentFile,
    PensionRun,
)
from vorsorge.members import banking
from vorsorge.members.models import Person
from vorsorge.members.postal import Address
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money

MOST_PAYMENTS: Final = 99_999
"""What the Swiss Payment Standards allow in one message. The rest waits for the next file."""


class Transfer(NamedTuple):
    end_to_end_id: str
    amount: Money
    creditor: Party


class Batch(NamedTuple):
    id: str
    execute_on: date
    pensions: bool
    transfers: list[Transfer]


class Order(NamedTuple):
    message_id: str
    created_at: datetime
    debtor: Party
    batches: list[Batch]


Writer: TypeAlias = Callable[[Order], bytes]


def of_month(month: date) -> PaymentFile | None:
    return PaymentFile.objects.filter(month=month, cancelled_at=None).first()


def content(file: PaymentFile) -> bytes:
    if file.cancelled_at:
        raise Refusal(say("this file was cancelled, and must not go to the bank"))
    if (kept := FileContent.objects.filter(file=file).first()) is None:
        raise Refusal(say("payment file {number} has been erased", number=file.pk))
    if not is_intact(file, stored := bytes(kept.content)):
        raise Refusal(say("payment file {number} was altered; restore a backup", number=file.pk))
    return stored


def is_intact(file: PaymentFile, stored: bytes) -> bool:
    return sha256(stored).hexdigest() == file.sha256


def waiting(today: date, person: int | None = None) -> list[Bundle]:
    """All that is open, without the lines of a pension run that is still at work."""
    finished = Q(run=None) | Q(run__lte=pensions.last_month() or date.min)
    lines = payables.open_ones().filter(finished).order_by("pk")
    return review.of(list(lines.filter(person=person) if person else lines), today)


def is_ready(bundle: Bundle, today: date) -> bool:
    """Capital waits for its value date, since it may yet be held. A pension has its pay day."""
    early = bundle.lead.category != Category.PENSION
    early = early and bundle.due_on > days.banking_day_after(today)
    return bundle.gross > 0 and not bundle.hold and not early


@transaction.atomic
def close_month(month: date, write: Writer, actor: str, now: datetime) -> PaymentFile | None:
    """End a pension run with its file. None if nothing can go out."""
    payables.lock()
    PensionRun.objects.get_or_create(month=month, defaults={"finished_at": now, "actor": actor})
    return of_month(month) or _file(month, write, actor, now)


@transaction.atomic
def between_runs(write: Writer, actor: str, now: datetime) -> PaymentFile | None:
    """Pensions that were held are compared again first, since a payee may have died."""
    setup.require()
    payables.lock()
    if month := pensions.last_month():
        held = payables.open_ones().filter(month__isnull=False).values_list("stream", flat=True)
        for chunk in bulk.chunked(sorted(filter(None, set(held)))):
            pensions.make_payable(chunk, month, actor)
    return _file(None, write, actor, now)


def _file(month: date | None, write: Writer, actor: str, now: datetime) -> PaymentFile | None:
    capital.catch_up()
    today = timezone.localdate(now)
    if not (ready := [each for each in waiting(today) if is_ready(each, today)][:MOST_PAYMENTS]):
        return None
    claims.offset(ready, actor)
    # Random, so that a database restored from a backup never gives an id a second time.
    message_id = f"V{today:%Y%m%d}-{secrets.token_hex(4).upper()}"
    order = Order(message_id, now, _debtor(), [])
    made = _batches(order, ready)
    file = PaymentFile.objects.create(
        message_id=message_id,
        month=month,
        count=len(ready),
        total=sum(each.amount for each in ready),
        sha256=sha256(written := write(order)).hexdigest(),
        created_at=now,
        actor=actor,
    )
    FileContent.objects.create(file=file, content=written)
    for chunk in bulk.chunked(made):
        _store(file, chunk, today)
    return file


def _debtor() -> Party:
    bank, holder = setup.require().bank, setup.holder()
    return Party(holder.name, Address.of(holder), bank.iban, bank.bic or "")


def _batches(order: Order, ready: Sequence[Bundle]) -> list[tuple[Payment, Bundle]]:
    """Fills the order. A batch has one day, one purpose and one type of payment."""
    groups: defaultdict[tuple[bool, bool, date], list[Bundle]] = defaultdict(list)
    for each in ready:
        assert each.party
        abroad = not banking.is_domestic(each.party.iban)
        groups[each.lead.category != Category.PENSION, abroad, each.execute_on].append(each)
    named = Person.objects.in_bulk({each.lead.person for each in ready if each.lead.creditor_id})
    made: list[tuple[Payment, Bundle]] = []
    for number, ((other, _, day), bundles) in enumerate(sorted(groups.items()), 1):
        order.batches.append(batch := Batch(f"{order.message_id}-B{number}", day, not other, []))
        for each in bundles:
            assert each.party
            payment = _payment(each, batch.id, f"{order.message_id}-{len(made) + 1}")
            text = each.party.message or wording.message(each, named.get(each.lead.person))
            creditor = each.party._replace(message=text)
            batch.transfers.append(Transfer(payment.end_to_end_id, payment.amount, creditor))
            made.append((payment, each))
    return made


def _payment(bundle: Bundle, batch_id: str, end_to_end_id: str) -> Payment:
    return Payment(
        batch_id=batch_id,
        end_to_end_id=end_to_end_id,
        category=bundle.lead.category,
        kind=bundle.lead.kind,
        person=bundle.lead.person,
        employer=bundle.lead.employer,
        execute_on=bundle.execute_on,
        gross=bundle.gross,
        tax_rate=bundle.tax_rate,
        tax=bundle.tax,
        amount=bundle.amount,
    )


def _store(file: PaymentFile, made: Sequence[tuple[Payment, Bundle]], today: date) -> None:
    for payment, _ in made:
        payment.file = file
    payments = Payment.objects.bulk_create(payment for payment, _ in made)
    Item.objects.bulk_create(
        Item(payment_id=payment.pk, payable_id=line.pk)
        for payment, bundle in made
        for line in bundle.lines
    )
    items = Item.objects.filter(payment__in=[each.pk for each in payments])
    own = Item.objects.filter(payable=OuterRef("pk"), live=True).values("payment")
    Payable.objects.filter(pk__in=items.values("payable")).update(payment=Subquery(own))
    earlier = Item.objects.filter(payable__in=items.values("payable"), live=False)
    Payment.objects.filter(pk__in=earlier.values("payment")).update(suspect_since=None)
    entries.filed(payments, today)
