"""The sample's payees, and its pension runs from the start of the books through last month."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from pathlib import Path
from typing import Final

from django.utils import timezone
from stdnum import iban
from stdnum.ch import esr

from vorsorge.accounts import fund, reading
from vorsorge.accounts.domain import instalments
from vorsorge.accounts.store import streams
from vorsorge.books import setup
from vorsorge.books.payments import capital, days, decisions, filing, payables, pensions
from vorsorge.books.payments.models import Category, Payable
from vorsorge.demo import tables
from vorsorge.demo.life import Row
from vorsorge.exchange import payees_file, transactions_file
from vorsorge.members import people
from vorsorge.members.models import Person
from vorsorge.rules.calendar import ONE_DAY, add_months
from vorsorge.rules.money import chf
from vorsorge.tasks.kinds.payments import LEAD, write

HISTORY_UP_TO: Final = 2_000
"""A larger sample leaves its runs to the `pay` command."""

_PLACES: Final = (
    ("Musterweg", "8000", "Zürich", "de"),
    ("Rue de l'Exemple", "1200", "Genève", "fr"),
    ("Beispielstrasse", "3000", "Bern", "de"),
    ("Via Esempio", "6900", "Lugano", "it"),
)
_ABROAD: Final = {
    "street": "Rua do Exemplo",
    "postcode": "1000-001",
    "town": "Lisboa",
    "country": "PT",
    "language": "en",
    "pension_tax_pct": "10%",
}
_REFERENCE: Final = "20260000000000000000004711"
_NEXT_FUND: Final = {
    "name": "Sammelstiftung Exempel",
    "street": "Beispielplatz",
    "house_number": "2",
    "postcode": "4000",
    "town": "Basel",
    "iban": "CH" + iban.calc_check_digits("CH0031999000000004711") + "31999000000004711",
    "reference": _REFERENCE + esr.calc_check_digit(_REFERENCE),
}


def pay(folder: Path, quiet: Sequence[Row], actor: str) -> None:
    """`quiet` are members without a story. Two of them get a payout."""
    settings, today = setup.require(), timezone.localdate()
    if today.year not in fund.current().rules.laws:
        return
    by_stream = _payees(settings.starts_on)
    payees = Person.objects.in_bulk({each for found in by_stream.values() for each in found})
    rows = [_row(n, payees[key], settings.starts_on) for n, key in enumerate(sorted(payees))]
    if rows:
        path = tables.write(folder / "payees.csv", payees_file.COLUMNS, rows)
        payees_file.import_payees(path, actor)
    if len(quiet) > HISTORY_UP_TO or pensions.last_month():
        return
    last = add_months(today.replace(day=1), -1)
    _payouts(folder, quiet, last, actor)
    for month in days.months(settings.starts_on, last):
        day = days.pay_day(month, settings.payments.pension_day) - LEAD
        pensions.make_payable(sorted(by_stream), month, actor)
        filing.close_month(month, write, actor, timezone.make_aware(datetime.combine(day, time(5))))


def _payees(since: date) -> dict[int, set[int]]:
    rules, found = fund.current().rules, dict[int, set[int]]()
    firsts = [since, timezone.localdate().replace(day=1)]
    for chunk in streams.in_chunks(streams.member_heads()):
        for stream, state in reading.states_on(chunk, since, None).items():
            if instalments.may_have_any(state):
                due = instalments.by_month(stream, state, rules, firsts)
                found[stream] = {each.pension.payee for each in due}
    return found


def _row(index: int, person: Person, since: date) -> Row:
    street, postcode, town, language = _PLACES[index % len(_PLACES)]
    account = f"09999{person.pk:012d}"
    row = {
        "ahv_number": person.ahv_number,
        "last_name": person.last_name,
        "first_name": person.first_name,
        "street": street,
        "house_number": index % 60 + 1,
        "postcode": postcode,
        "town": town,
        "country": "CH",
        "language": language,
        "iban": f"CH{iban.calc_check_digits(f'CH00{account}')}{account}",
    }
    return row | _ABROAD | {"tax_from": since} if index % 25 == 5 else row


def _payouts(folder: Path, quiet: Sequence[Row], last: date, actor: str) -> None:
    """A vested benefit that was transferred, and a withdrawal that waits for its creditor."""
    left = last - ONE_DAY
    able = _able_to_withdraw(quiet, left)
    if not (leaver := next(able, None)) or not (buyer := next(able, None)):
        return
    rows = [
        {"ahv_number": leaver, "date": left, "type": "exit"},
        {"ahv_number": leaver, "date": last, "type": "payout", "destination": "fund"},
        {"ahv_number": buyer, "date": add_months(last, 1), "type": "home_withdrawal"}
        | {"amount": 30_000, "consent": "yes"},
    ]
    rows = [{"reference": f"P{number}"} | row for number, row in enumerate(rows, 1)]
    path = tables.write(folder / "payouts.csv", transactions_file.COLUMNS, rows)
    transactions_file.import_transactions(path, actor)
    capital.catch_up()
    transfer: Payable = payables.open_ones().get(
        category=Category.CAPITAL, person=people.find(leaver).pk
    )
    decisions.instruct(transfer.pk, _NEXT_FUND, actor)


def _able_to_withdraw(quiet: Sequence[Row], on: date) -> Iterator[str]:
    for row in quiet:
        figures = reading.member(people.find(row["ahv_number"]), on)[1]
        is_young = figures.birth_date.year > on.year - 55
        if is_young and figures.home_withdrawal_max >= chf(30_000):
            yield row["ahv_number"]
