"""Issues invoices together with their PDFs, so that none is without the other."""

from collections.abc import Sequence
from datetime import date

from vorsorge.books.billing import collecting, deposits, invoicing, locking, receivables
from vorsorge.books.billing.models import Invoice, Paper
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money


def issue(
    through: date, on: date, actor: str, employer: int | None = None, *, dry_run: bool = False
) -> list[Invoice]:
    """Bill what is posted through a day and not yet billed. A repeat finds nothing."""
    invoicing.check(through, on)
    if not dry_run:
        collecting.collect_all(actor)  # a chunk at a time, so that other writers need not wait
    with locking.receivables(actor, dry_run=dry_run):
        collecting.collect_all(actor)
        issued = _as_they_stand(invoicing.issue(through, on, actor, employer))
        if not dry_run:
            _archive(issued)
        return issued


def bill_buy_in(person: int, amount: Money, on: date, actor: str) -> Invoice:
    with locking.receivables(actor):
        bill = receivables.numbered(deposits.bill_buy_in(person, amount, on, actor).number)
        if not Paper.objects.filter(invoice=bill).exists():
            _archive([bill])
        return bill


def pdf(invoice: Invoice) -> bytes:
    if (paper := Paper.objects.filter(invoice=invoice).first()) is None:
        raise Refusal(say("the PDF of invoice {number} has been erased", number=invoice.number))
    return bytes(paper.pdf)


def file_name(invoice: Invoice, suffix: str = "pdf") -> str:
    return f"invoice-{invoice.number:06}.{suffix}"


def _as_they_stand(made: Sequence[Invoice]) -> list[Invoice]:
    rows = receivables.invoices().order_by("number")
    return list(rows.filter(number__gte=made[0].number)) if made else []


def _archive(invoices: Sequence[Invoice]) -> None:
    from vorsorge.statements import invoice_letter  # with reportlab, which slows a command's start

    for invoice in invoices:
        language, content = invoice_letter.render(invoice)
        Paper.objects.create(invoice=invoice, language=language, pdf=content)
