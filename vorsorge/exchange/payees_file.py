"""The payees file: addresses, bank accounts and rates of withholding tax, a row for each person."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Final

from django.db import transaction
from django.utils import timezone

from vorsorge.accounts.store import bulk
from vorsorge.books.payments.models import Category, TaxRate
from vorsorge.books.payments.withholding import Rates
from vorsorge.exchange.columns import columns
from vorsorge.exchange.imports import FileRefused, Imported
from vorsorge.exchange.tables import DATE, PERCENT, TEXT, Column, Problem, Row, Table
from vorsorge.exchange.tables.cells import CellParser, Context, Value
from vorsorge.members import details, people
from vorsorge.members.models import BankAccount, Contact, Person
from vorsorge.members.spelling import words
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


def _numbering(cell: Value, context: Context) -> str:
    """Some exports write every number with a decimal point, or with another script's digits."""
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), TEXT.read(cell, context))
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", text)


_PARSERS: Final = dict.fromkeys(("house_number", "postcode"), CellParser(_numbering))
_TEXTS: Final = {
    "care_of": ("c/o", "Adresszusatz", "Zusatz", "Chez", "Presso"),
    "street": ("Address", "Strasse", "Adresse", "Rue", "Via", "Indirizzo"),
    "house_number": ("Hausnummer", "Haus-Nr.", "Numéro de rue", "Numero civico"),
    "postcode": ("Postal code", "ZIP", "PLZ", "Postleitzahl", "NPA", "Code postal", "CAP", "NAP"),
    "town": ("City", "Ort", "Wohnort", "Localité", "Lieu", "Località", "Luogo"),
    "country": ("Land", "Pays", "Paese"),
    "email": ("E-mail address", "E-Mail-Adresse", "Courriel"),
    "language": ("Sprache", "Langue", "Lingua"),
    "iban": ("IBAN-Nr.", "Konto", "Compte", "Conto"),
    "bic": ("SWIFT", "BIC/SWIFT"),
    "holder": ("Account holder", "Kontoinhaber", "Titulaire", "Titolare"),
}
COLUMNS: Final = (
    *columns(("ahv_number",), ("last_name", "first_name")),
    *(Column(name, _PARSERS.get(name, TEXT), aliases) for name, aliases in _TEXTS.items()),
    Column("pension_tax_pct", PERCENT, ("Quellensteuer Rente", "Impôt rente", "Imposta rendita")),
    Column(
        "capital_tax_pct", PERCENT, ("Quellensteuer Kapital", "Impôt capital", "Imposta capitale")
    ),
    Column("tax_from", DATE, ("Quellensteuer ab", "Impôt dès le", "Imposta dal")),
)


def import_payees(
    path: Path, actor: str, *, dry_run: bool = False, create_employers: bool = False
) -> Imported:
    """What a row leaves empty stays as it is. An address or an account is replaced as a whole."""
    table, run = Table(path, COLUMNS), _Import(actor)
    with transaction.atomic():
        for rows in bulk.chunked(table):
            run.take(rows)
        if problems := table.problems + run.problems:
            raise FileRefused(path, problems)
        transaction.set_rollback(dry_run)
    run.result.warnings += table.notes
    return run.result


class _Import:
    def __init__(self, actor: str) -> None:
        self.actor, self.now = actor, timezone.now()
        self.result, self.problems = Imported(), list[Problem]()
        self.seen: dict[int, int] = {}

    def take(self, rows: Sequence[Row]) -> None:
        self.result.rows += len(rows)
        ids = people.ids_of({row.values.get("ahv_number", "") for row in rows})
        known = Person.objects.select_for_update(no_key=True).order_by("pk").in_bulk(ids.values())
        contacts, accounts = details.latest(Contact, known), details.latest(BankAccount, known)
        rates, new = Rates(known), list[Contact | BankAccount | TaxRate]()
        for row in filter(lambda row: row.complete, rows):
            try:
                person = self._person(row, known.get(ids.get(row.values["ahv_number"], 0)))
                changes: list[Contact | BankAccount | TaxRate] = [
                    *self._contact(row, person, contacts.get(person.pk)),
                    *self._account(row, person, accounts.get(person.pk)),
                ]
                changes += self._rates(row, person, rates, confirm=bool(changes))
            except Refusal as refusal:
                self.problems.append(Problem(row.number, refusal.field, str(refusal)))
                continue
            new += changes
            self.result.booked += bool(changes)
            self.result.repeated += not changes
        Contact.objects.bulk_create(each for each in new if isinstance(each, Contact))
        taxed = TaxRate.objects.bulk_create(each for each in new if isinstance(each, TaxRate))
        self.result.tax_rates += len(taxed)
        stored = BankAccount.objects.bulk_create(e for e in new if isinstance(e, BankAccount))
        self.result.bank_accounts += len(stored)

    def _person(self, row: Row, person: Person | None) -> Person:
        """A name is checked, since a column that has slipped would pay the wrong people."""
        if person is None:
            raise Refusal(people.unknown(row.values["ahv_number"]), field="ahv_number")
        if (first := self.seen.setdefault(person.pk, row.number)) != row.number:
            raise Refusal(say("this person is in row {row} too", row=first), field="ahv_number")
        for column in ("last_name", "first_name"):
            name = getattr(person, column)
            if words(row.values.get(column, name)) != words(name):
                raise Refusal(
                    say("the fund has {name} for this AHV number", name=name), field=column
                )
        return person

    def _contact(self, row: Row, person: Person, current: Contact | None) -> list[Contact]:
        before = details.as_text(current, details.CONTACT)
        moved = any(name in row.values for name in details.ADDRESS if name != "country")
        cleared = dict.fromkeys(details.ADDRESS if moved else (), "")
        after, faults = details.contact(before | cleared | row.values)
        self.problems += [Problem(row.number, each.field, str(each)) for each in faults]
        if faults or after == before:
            return []
        return [Contact(person=person, recorded_at=self.now, actor=self.actor, **after)]

    def _account(self, row: Row, person: Person, current: BankAccount | None) -> list[BankAccount]:
        if row.values.keys().isdisjoint(details.ACCOUNT):
            return []
        after = details.account(person, row.values)
        if after == details.as_text(current, details.ACCOUNT):
            return []
        return [BankAccount(person=person, recorded_at=self.now, actor=self.actor, **after)]

    def _rates(self, row: Row, person: Person, rates: Rates, *, confirm: bool) -> list[TaxRate]:
        """A rate beside a new address or account is meant for it."""
        taxed = (Category.PENSION.value, Category.CAPITAL.value)
        stated = {each: row.values.get(f"{each}_tax_pct") for each in taxed}
        since: date = row.values.get("tax_from") or timezone.localdate(self.now)
        return rates.changes(person.pk, stated, since, self.actor, confirm=confirm)
