"""The sample's invoices, its bank statements, and a notification that is yet to be imported."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from importlib.resources import files
from pathlib import Path
from typing import Final

from django.db.models import Sum
from django.utils import timezone
from stdnum.ch import uid

from vorsorge.accounts import fund
from vorsorge.books import setup
from vorsorge.books.bank import importing
from vorsorge.books.bank.models import Message
from vorsorge.books.bank.notices import Balance, Booking, Item, Nature, Notice
from vorsorge.books.billing import receivables, terms
from vorsorge.books.billing.models import Invoice
from vorsorge.books.payments.models import Payment
from vorsorge.demo.life import BANK, BUILDERS, CLINIC, HOTEL, SOFTWARE, WORKS
from vorsorge.members import employer_details, employers, people
from vorsorge.members.postal import Address
from vorsorge.rules.calendar import ONE_DAY, add_months, month_end
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import FRANC, chf, plain
from vorsorge.statements import invoices
from vorsorge.tasks import operations

HISTORY_UP_TO: Final = 2_000
"""A larger sample leaves its invoices to the command."""

_SEATS: Final = {
    BUILDERS: (Address("Beispielstrasse", "12", "3000", "Bern"), "de"),
    CLINIC: (Address("Rue de l'Exemple", "4", "1200", "Genève"), "fr"),
    HOTEL: (Address("Via Esempio", "7", "6900", "Lugano"), "it"),
    SOFTWARE: (Address("Musterweg", "21", "8000", "Zürich"), "en"),
    BANK: (Address("Modellplatz", "1", "4000", "Basel"), "de"),
    WORKS: (Address("Fiktivgasse", "3", "9000", "St. Gallen"), "de"),
}


def invoice(members: int, actor: str) -> None:
    """Credits and invoices each quarter that is over, as the schedule would have."""
    for key, name in employers.names().items():
        address, language = _SEATS[name]
        numbers = (f"CHE{key:07}{last:02}" for last in range(100))
        stated = {"uid": next(filter(uid.is_valid, numbers)), "language": language}
        stated |= {"contract_number": f"A-{1000 + key}", **address._asdict()}
        employer_details.change(key, stated, actor)
    if members > HISTORY_UP_TO or Invoice.objects.exists():
        return
    for last in _months():
        if last == terms.last_period_end("quarterly", last):
            operations.credit(last, actor)
            invoices.issue(last, last + ONE_DAY, actor)


def receive(folder: Path, example: str, actor: str) -> None:
    """`example` is the AHV number of a member who gets the bill for a buy-in."""
    if Message.objects.exists() or not Invoice.objects.exists():
        return
    months, by_month = list(_months()), defaultdict[date, list[Booking]](list)
    for number, (day, item) in enumerate(sorted(_movements(months), key=lambda each: each[0])):
        booking = Booking(bank_reference=f"B{number}", booked_on=day, value_on=day, items=(item,))
        by_month[month_end(day)].append(booking)
    iban, opening = (
        setup.require().bank.iban,
        Balance(months[0].replace(day=1) - ONE_DAY, chf(2_500_000)),
    )
    for number, last in enumerate(months, 1):
        closing = Balance(last, opening.amount + sum(each.amount for each in by_month[last]))
        statement = Notice(
            id=f"SAMPLE-{last:%Y-%m}",
            iban=iban,
            currency="CHF",
            sequence=number,
            opening=opening,
            closing=closing,
            bookings=tuple(by_month[last]),
        )
        importing.record([statement], actor)
        opening = closing
    _notification(folder, iban)
    with suppress(Refusal):  # in a later year there may be no room
        invoices.bill_buy_in(people.find(example).pk, chf(5_000), timezone.localdate(), actor)


def _months() -> Iterator[date]:
    """The last day of each that is over."""
    last, years = month_end(setup.require().starts_on), fund.current().rules.laws
    while last < timezone.localdate() and last.year in years:
        yield last
        last = month_end(add_months(last, 1))


def _movements(months: list[date]) -> Iterator[tuple[date, Item]]:
    """The hotel is behind with its last invoice, and the builders have rounded theirs up."""
    issued = list(receivables.invoices().filter(amount__gt=0).order_by("number"))
    for each in issued:
        amount, is_last = each.open, each.through == issued[-1].through
        if is_last and each.payer == HOTEL:
            amount = amount // 2 // FRANC * FRANC
        elif is_last and each.payer == BUILDERS:
            amount += chf(100) - amount % chf(100)
        paid = Item(amount=amount, reference=each.reference, party=each.payer)
        yield each.due_on - timedelta(days=each.number % 9), paid
    ordered = Payment.objects.filter(status=Payment.Status.SENT).values_list(
        "execute_on", "batch_id"
    )
    for day, batch, total in ordered.annotate(Sum("amount")).order_by("execute_on", "batch_id"):
        yield day, Item(amount=-total, batch_id=batch, text="Sammelauftrag")
    for last in months[2::3]:
        yield last, Item(amount=-chf(15), nature=Nature.CHARGES, text="Kontoführung")
    text = "Freizügigkeitsleistung, Abrechnung folgt"
    yield months[-1], Item(amount=chf("48250.35"), party="Sammelstiftung Exempel", text=text)


def _notification(folder: Path, iban: str) -> None:
    unpaid = (each for each in receivables.invoices().order_by("number") if each.open > 0)
    if late := next(unpaid, None):
        text = files("vorsorge.demo").joinpath("camt054.xml").read_text(encoding="utf-8")
        about = {"amount": plain(late.open), "reference": late.reference, "party": late.payer}
        filled = text.format(day=timezone.localdate(), iban=iban, **about)
        (folder / "camt054.xml").write_text(filled, encoding="utf-8")
