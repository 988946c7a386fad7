"""An invoice as a letter: the sums and the QR-bill first, and then each person's lines."""

from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

from django.utils import translation
from django.utils.translation import gettext as _
from reportlab.lib.units import mm

from vorsorge.books import profile, setup
from vorsorge.books.billing.invoicing import Line
from vorsorge.books.billing.models import Invoice, Settlement
from vorsorge.exchange.pdf.qr_bill import Party, Slip
from vorsorge.members import details, employer_details
from vorsorge.members.models import Contact, Person
from vorsorge.members.postal import Address
from vorsorge.rules.money import swiss
from vorsorge.statements import deductions, letter, pages
from vorsorge.statements.letter import Letter, Row, Section, Tile
from vorsorge.statements.wording import day, francs

_ROWS_A_PAGE: Final = 45


class _Recipient(NamedTuple):
    party: Party
    address_lines: list[str]
    language: str
    facts: dict[str, str]


def render(invoice: Invoice) -> tuple[str, bytes]:
    """Its language and its PDF. What is `open` of it is the amount on the QR-bill."""
    fund, holder, to = profile.current(), setup.holder(), _recipient(invoice)
    assert fund is not None
    language, bank = to.language or fund.language, setup.require().bank
    with translation.override(language):
        title, lines, slip = deductions.title(invoice), deductions.lines(invoice), None
        if invoice.open > 0:
            parties = Party(holder.name, Address.of(holder)), to.party
            account = bank.qr_iban or bank.iban
            slip = Slip(account, *parties, invoice.open, invoice.reference, title, language).draw
        facts = {
            _("AHV number"): to.facts.get("ahv_number"),
            _("UID"): to.facts.get("uid"),
            _("Contract number"): to.facts.get("contract_number"),
            _("Issued on"): day(invoice.issued_on),
        }
        return language, letter.pdf(
            Letter(
                language=language,
                sender=fund.name,
                sender_line=pages.sender_line(fund),
                recipient=[to.party.name, *to.address_lines],
                window=fund.window,
                facts=[(label, text) for label, text in facts.items() if text],
                title=title,
                alerts=[],
                tiles=list(_tiles(invoice, lines)),
                sections=list(_sections(invoice, lines)),
                footer=f"{title} · {to.party.name}",
                slip=slip,
            )
        )


def _recipient(invoice: Invoice) -> _Recipient:
    if person := invoice.person:
        contact = details.latest(Contact, [person.pk]).get(person.pk) or Contact()
        party = Party(f"{person.first_name} {person.last_name}", Address.of(contact))
        facts = {"ahv_number": person.ahv_number}
        return _Recipient(party, contact.address_lines, contact.language, facts)
    assert invoice.employer is not None
    agreed = employer_details.latest([invoice.employer.pk]).get(invoice.employer.pk)
    party, facts = (
        Party(invoice.employer.name, Address.of(agreed)),
        employer_details.as_text(agreed),
    )
    return _Recipient(party, party.address.lines, facts["language"], facts)


def _tiles(invoice: Invoice, lines: Sequence[tuple[Person, Line]]) -> Iterator[Tile]:
    if invoice.open > 0:
        by = _("payable by %(day)s") % {"day": day(invoice.due_on)}
        yield Tile(_("To pay"), francs(invoice.open), by)
    elif invoice.open < 0:
        yield Tile(_("In your favour"), francs(-invoice.open), _("It reduces the next invoice."))
    else:
        yield Tile(_("To pay"), francs(0), "")
    if invoice.employer_id:
        deducted = sum(line.employee_share for _person, line in lines)
        through = _("through %(day)s") % {"day": day(invoice.through)}
        yield Tile(_("Payroll deductions"), francs(deducted), through)


def _sections(invoice: Invoice, lines: Sequence[tuple[Person, Line]]) -> Iterator[Section]:
    if invoice.kind == Invoice.Kind.BUY_IN:
        terms = _(
            "A buy-in is voluntary. It counts from the day on which the money reaches the fund, "
            "if it is still within your limit then. For three years, the benefits from it cannot "
            "be drawn as capital (Art. 79b para 3 BVG)."
        )
        yield Section(_("Buy-in"), texts=[("", terms)])
        return
    parts = {
        str(label): own
        for occasion, label in deductions.OCCASIONS.items()
        if (own := [each for each in lines if each[1].occasion is occasion])
    }
    if invoice.person_id:
        rows = [
            Row(f"{label} {_period([(person, line)])}", [swiss(line.total)])
            for label, own in parts.items()
            for person, line in own
        ]
        yield Section(_("Your own contributions"), ["CHF"], [*rows, *_closing(invoice, [])])
        return
    columns = _("Payroll deduction"), _("Employer's share"), _("Total")
    rows = [Row(f"{label} {_period(own)}", _sums(own)) for label, own in parts.items()]
    yield Section(_("Summary"), columns, [*rows, *_closing(invoice, _sums(lines)[:2])])
    for label, own in parts.items():
        rows = [
            Row(
                f"{person.last_name}, {person.first_name}",
                [_period([(person, line)]), *_sums([(person, line)])],
            )
            for person, line in own
        ]
        rows.append(Row(_("Total"), ["", *_sums(own)], "total"))
        for start in range(0, len(rows), _ROWS_A_PAGE):
            page = rows[start : start + _ROWS_A_PAGE]
            yield Section(label, [_("Period"), *columns], page, column_width=29 * mm)


def _closing(invoice: Invoice, shares: Sequence[str]) -> Iterator[Row]:
    yield Row(_("Total"), [*shares, swiss(invoice.amount)], "total")
    for each in invoice.settlements.filter(way=Settlement.Way.SET_OFF).order_by("pk"):
        label = _("Set off against no. %(number)s") % {"number": each.counterpart}
        yield Row(label, [*[""] * len(shares), swiss(-each.amount)])


def _sums(lines: Sequence[tuple[Person, Line]]) -> list[str]:
    employee = sum(line.employee_share for _person, line in lines)
    employer = sum(line.employer_share for _person, line in lines)
    return [swiss(employee), swiss(employer), swiss(employee + employer)]


def _period(lines: Sequence[tuple[Person, Line]]) -> str:
    first, last = min(each[1].first for each in lines), max(each[1].last for each in lines)
    if first == last:
        return day(last)
    start = f"{first:%d.%m.}" if first.year == last.year else day(first)
    return f"{start}\N{EN DASH}{day(last)}"
