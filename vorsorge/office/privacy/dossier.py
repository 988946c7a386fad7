"""Everything that the fund holds on one person, and nothing on anyone else (Art. 25 DSG)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Final

import msgspec
from django.db.models import Q, QuerySet
from django.utils import timezone

from vorsorge.accounts import reading
from vorsorge.accounts.reading import Entry
from vorsorge.books.bank import movements
from vorsorge.books.bank.models import Assignment, Remittance
from vorsorge.books.billing.models import Paper
from vorsorge.books.payments import creditors
from vorsorge.books.payments.models import Creditor, Kind, Payable
from vorsorge.books.payroll.reports import Report
from vorsorge.books.reports.models import IssuedNotice
from vorsorge.exchange import documents
from vorsorge.exchange.documents import Names
from vorsorge.members import employers
from vorsorge.members.models import Person
from vorsorge.office.privacy.holdings import HOLDINGS, Holding
from vorsorge.rules.money import percent, plain
from vorsorge.statements import archive, invoices

MONEY: Final = frozenset(
    {"amount", "gross", "tax", "employee_share", "employer_share", "monthly_offset"}
)


@dataclass(frozen=True)
class Dossier:
    person: Person
    made_at: datetime
    names: Names
    """Of the employers and this person."""
    events: list[Entry]
    records: list[tuple[Holding, list[dict[str, Any]]]]

    def as_json(self) -> dict[str, Any]:
        identity = ("id", "ahv_number", "last_name", "first_name")
        return {
            "made_at": _plain("", self.made_at),
            "person": {name: getattr(self.person, name) for name in identity},
            "events": [self._event(each) for each in self.events],
            **{
                holding.name: [
                    {name: _plain(name, value) for name, value in row.items()} for row in rows
                ]
                for holding, rows in self.records
            },
        }

    def files(self) -> Iterator[tuple[str, bytes]]:
        """The PDFs that were made for this person alone."""
        for document in archive.documents(self.person):
            yield document.file_name, archive.pdf(document)
        for paper in Paper.objects.filter(invoice__person=self.person).select_related("invoice"):
            yield invoices.file_name(paper.invoice), bytes(paper.pdf)
        for issued in IssuedNotice.objects.filter(notice__person=self.person.pk):
            yield f"notice-{issued.pk}.pdf", bytes(issued.pdf)

    def _event(self, entry: Entry) -> dict[str, Any]:
        return {
            "type": entry.row.type,
            "value_date": str(entry.row.value_date),
            "recorded_at": _plain("", entry.row.recorded_at),
            "reference": entry.reference,
            "reversed": entry.reversed,
            "details": documents.as_json(entry.event, self.names),
        }


def of(person: Person) -> Dossier:
    records = []
    for holding in HOLDINGS:
        if holding.shown:
            rows = _theirs_alone(holding.rows([person.pk]), person).order_by("pk")
            records.append((holding, [*map(_without_others, rows.values(*holding.shown.split()))]))
    names = Names(employers.names(), {person.pk: person})
    return Dossier(person, timezone.now(), names, _events(person), records)


def _events(person: Person) -> list[Entry]:
    """What concerns a relative is in the member's stream, and is the relative's data."""
    found = [each for each in reading.timeline(person) if _relative_in(each) <= 0]
    for member in Person.objects.filter(relatives=person).order_by("pk"):
        found += [
            Entry(each.row, each.event, None, each.reversed)
            for each in reading.timeline(member)
            if _relative_in(each) == person.pk
        ]
    return found


def _relative_in(entry: Entry) -> int:
    return int(getattr(entry.event, "dependant", 0) or getattr(entry.event, "person", 0))


def _theirs_alone(rows: QuerySet[Any], person: Person) -> QuerySet[Any]:
    if rows.model is Creditor:  # that of a divorce is the former spouse's
        divorces = Payable.objects.filter(person=person.pk, kind=Kind.DIVORCE)
        return rows.exclude(pk__in=divorces.exclude(creditor=None).values("creditor"))
    if (
        rows.model is Remittance
    ):  # one credit may be for several people, who may not be assigned yet
        assigned = Assignment.objects.filter(movement__in=rows.values("movement"))
        others = assigned.exclude(Q(person=person) | Q(invoice__person=person))
        partly = movements.unassigned().filter(pk__in=rows.values("movement")).values("pk")
        return rows.exclude(Q(movement__in=others.values("movement")) | Q(movement__in=partly))
    return rows


def _without_others(row: dict[str, Any]) -> dict[str, Any]:
    if "content" in row:
        content = row["content"]
        # The creditors have their own section, which leaves out a former spouse's.
        hidden = creditors.FIELDS if "payable" in content else ()
        row["content"] = {
            name: value
            for name, value in content.items()
            if not name.startswith("relative") and name not in hidden
        }
    for name in ("reported", "amended"):
        if row.get(name):
            row[name] = documents.as_json(msgspec.convert(row[name], Report))
    return row


def _plain(name: str, value: Any) -> Any:
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat()
    if isinstance(value, date):
        return value.isoformat()
    return plain(value) if name in MONEY else percent(value) if name == "rate" else value
