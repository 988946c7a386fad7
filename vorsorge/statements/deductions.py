"""An invoice's lines with their people, for its PDF, its page and the employer's payroll."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.books.billing import invoicing
from vorsorge.books.billing.invoicing import Line
from vorsorge.books.billing.models import Invoice
from vorsorge.books.billing.terms import Occasion
from vorsorge.exchange.workbooks import Value, workbook
from vorsorge.members.models import Person
from vorsorge.valuation.sections import Column, money_columns

if TYPE_CHECKING:
    from django_stubs_ext import StrPromise

OCCASIONS: Final[Mapping[Occasion, "StrPromise"]] = {
    Occasion.PERIOD: gettext_lazy("Contributions"),
    Occasion.SINGLE_PREMIUM: gettext_lazy("Single premiums"),
    Occasion.CORRECTION: gettext_lazy("Corrections"),
}


def title(invoice: Invoice) -> str:
    if invoice.kind == Invoice.Kind.BUY_IN:
        text = _("Bill %(number)s for a buy-in")
    else:
        text = _("Credit note %(number)s") if invoice.amount < 0 else _("Invoice %(number)s")
    return text % {"number": invoice.number}


def lines(invoice: Invoice) -> list[tuple[Person, Line]]:
    """By occasion and name."""
    found, order = invoicing.lines(invoice.charges.all()), list(Occasion)
    people = Person.objects.filter(pk__in=invoice.charges.values("stream")).in_bulk()
    found.sort(key=lambda each: (order.index(each.occasion), people[each.person].search_key))
    return [(people[each.person], each) for each in found]


def write(invoice: Invoice, path: Path) -> None:
    texts = (
        _("AHV number"),
        _("Last name"),
        _("First name"),
        _("Type"),
        _("First day"),
        _("Last day"),
    )
    amounts = _("Payroll deduction"), _("Employer's share"), _("Total")
    columns = [*map(Column, texts), *money_columns(*amounts)]

    def row(person: Person, line: Line) -> list[Value]:
        who = person.ahv_number, person.last_name, person.first_name
        what = str(OCCASIONS[line.occasion]), line.first, line.last
        return [*who, *what, line.employee_share, line.employer_share, line.total]

    with workbook(path, f"{title(invoice)}: {invoice.payer}") as book:
        book.table(_("Contributions"), columns, (row(*each) for each in lines(invoice)))
