"""Puts the charges that no invoice has yet on one for each payer."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet, Sum
from django.utils import timezone

from vorsorge.accounts.store.writer import Writer
from vorsorge.books import setup
from vorsorge.books.billing import locking, receivables, terms
from vorsorge.books.billing.models import Charge, Invoice
from vorsorge.books.billing.terms import Occasion
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.members import employer_details
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money


class Payer(NamedTuple):
    employer: int | None = None
    person: int | None = None

    @property
    def charges(self) -> Q:
        if self.person:
            return Q(self_paid=True, stream=self.person)
        return Q(self_paid=False, employer=self.employer)


class Line(NamedTuple):
    """One person's contributions for the period, single premiums, or corrections of one year."""

    occasion: Occasion
    person: int
    first: date
    last: date
    employee_share: Money
    """What the employer deducts from the pay (Art. 66 para 3 BVG)."""
    employer_share: Money

    @property
    def total(self) -> Money:
        return self.employee_share + self.employer_share


def check(through: date, issued_on: date) -> None:
    starts_on, today = setup.require().starts_on, timezone.localdate()
    for field, day in (("through", through), ("date", issued_on)):
        if day < starts_on:
            raise Refusal(say("the books start on {day}", day=starts_on), field=field)
    if through.year > today.year:
        raise Refusal(say("{year} has not begun", year=through.year), field="through")
    if issued_on > today:
        raise Refusal(say("an invoice cannot be dated in the future"), field="date")


def issue(through: date, issued_on: date, actor: str, employer: int | None = None) -> list[Invoice]:
    """From what is collected. One `employer` is billed through the day, whatever its rhythm."""
    with locking.receivables(actor) as writer:
        check(through, issued_on)
        if employer is None:
            _check_first_run()
        made = [_invoice(writer, *each, issued_on) for each in list(_due(through, employer))]
        return [each for each in made if each]


def create(writer: Writer, payer: Payer, **values: object) -> Invoice:
    """With the next number. The caller holds the lock, and a rollback frees the number again."""
    settings = setup.require()
    number = (Invoice.objects.aggregate(last=Max("number"))["last"] or 0) + 1
    prefix, has_qr_iban = settings.billing.reference_prefix, bool(settings.bank.qr_iban)
    return Invoice.objects.create(
        number=number,
        employer_id=payer.employer,
        person_id=payer.person,
        reference=terms.reference(number, qr=has_qr_iban, prefix=prefix),
        recorded_at=writer.now,
        actor=writer.actor,
        **values,
    )


def lines(charges: QuerySet[Charge]) -> list[Line]:
    merged: defaultdict[tuple[str, int, int], list[tuple[date, date, Money, Money]]]
    merged = defaultdict(list)
    columns = ("occasion", "stream", "first", "last", "employee_share", "employer_share")
    for occasion, stream, first, last, employee, employer in charges.values_list(*columns):
        if employee or employer:
            merged[occasion, stream, last.year].append((first, last, employee, employer))
    found = []
    for (occasion, stream, _), parts in sorted(merged.items()):
        firsts, lasts, employees, employers = zip(*parts, strict=True)
        sums = sum(employees), sum(employers)
        if any(sums):
            found.append(Line(Occasion(occasion), stream, min(firsts), max(lasts), *sums))
    return found


def _check_first_run() -> None:
    """In books that start within a year, the first postings may hold that year's earlier days."""
    starts_on = setup.require().starts_on
    if starts_on.month == 1 or Invoice.objects.filter(kind=Invoice.Kind.CONTRIBUTIONS).exists():
        return
    if Charge.objects.filter(occasion=Occasion.PERIOD, first__lt=starts_on).exists():
        cause = say(
            "contributions for days before {day} were credited with later ones, and may have been "
            "billed already; if they were not, invoice one employer by name first",
            day=starts_on,
        )
        raise Refusal(cause)


def _due(through: date, only: int | None) -> Iterator[tuple[Payer, date, int]]:
    """Between the ends of its periods, a payer only gets the invoice that it has missed."""
    usual, agreed = setup.require().billing, employer_details.latest()
    waiting = Charge.objects.filter(invoice=None, billable_on__lte=through)
    waiting = waiting.filter(Payer(only).charges) if only else waiting
    employers = waiting.filter(self_paid=False).values_list("employer", flat=True).distinct()
    members = waiting.filter(self_paid=True).values_list("stream", flat=True).distinct()
    issued = Invoice.objects.filter(kind=Invoice.Kind.CONTRIBUTIONS)
    latest = issued.values_list("employer", "person").annotate(Max("through"))
    billed = {Payer(employer, person): day for employer, person, day in latest}
    for payer in (*map(Payer, sorted(employers)), *(Payer(None, each) for each in sorted(members))):
        own = agreed.get(payer.employer or 0)
        frequency = (own and own.frequency) or usual.frequency
        end = through if only else terms.last_period_end(frequency, through)
        if end == through or billed.get(payer, date.min) < end:
            days = own.days_to_pay if own else None
            yield payer, end, usual.days_to_pay if days is None else days


def _invoice(
    writer: Writer, payer: Payer, through: date, days_to_pay: int, issued_on: date
) -> Invoice | None:
    waiting = Charge.objects.filter(payer.charges, invoice=None)
    # A correction never comes before what it corrects, which may be dated later.
    same_or_later = waiting.filter(stream=OuterRef("stream"), version__gte=OuterRef("version"))
    due = waiting.filter(Exists(same_or_later.filter(billable_on__lte=through)))
    if not (found := lines(due)):
        return None
    invoice = create(
        writer,
        payer,
        kind=Invoice.Kind.CONTRIBUTIONS,
        through=through,
        issued_on=issued_on,
        due_on=terms.due_day(through, issued_on, days_to_pay),
        amount=sum(each.total for each in found),
    )
    due.update(invoice=invoice)
    sums = invoice.charges.values_list("employer", "before_books").annotate(
        total=Sum(F("employee_share") + F("employer_share"))
    )
    source = issued_on, "invoice", invoice.number, AccountRole.RECEIVABLE
    credited = {False: AccountRole.UNBILLED, True: AccountRole.OPENING}
    vouchers.record(
        Voucher(*source, credited[before_books], total, employer, payer.person)
        for employer, before_books, total in sums
    )
    receivables.set_off(invoice)
    return invoice
