import shlex
from contextlib import chdir
from datetime import date

import pytest

from tests.books.opening import IBAN, QR_IBAN, open_books
from tests.fund import Refused
from tests.test_manual import examples, page
from vorsorge.books import setup
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.journal.models import Entry
from vorsorge.books.journal.vouchers import Voucher


def test_the_settings_are_recorded_once_and_take_the_address_from_the_profile(fund):
    chart = '[chart]\nbank = { number = 1010, name = "Kantonalbank" }'

    assert open_books(fund, more=chart)["changed"]
    assert not open_books(fund, more=chart)["changed"]

    assert setup.require().headings()[AccountRole.BANK] == ("1010", "Kantonalbank")
    assert setup.holder() == ("Pensionskasse Beispiel", "Musterweg", "1", "3000", "Bern", "CH")


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        ({"starts_on": "2025-01-15"}, "first day of a month"),
        ({"iban": QR_IBAN}, "bank.iban: this is a QR-IBAN"),
        ({"qr_iban": IBAN}, "bank.qr_iban: this is an ordinary IBAN"),
        ({"iban": IBAN[:-1] + "8"}, "not a valid Swiss"),
        ({"more": "[chart]\nbnak.number = 1"}, "did you mean bank"),
        ({"more": '[chart]\nbank.number = "=1"'}, "not an account number"),
    ],
)
def test_wrong_settings_are_refused(fund, stated, cause):
    with pytest.raises(Refused, match=cause):
        open_books(fund, **stated)
    assert setup.current() is None


def test_the_start_is_fixed_by_the_first_entry(fund):
    open_books(fund, "2024-01-01")
    open_books(fund, "2025-01-01")
    bank, suspense = AccountRole.BANK, AccountRole.SUSPENSE
    vouchers.record([Voucher(date(2025, 3, 4), "bank", 1, bank, suspense, -500, employer=7)])

    assert vouchers.balances(suspense, "employer") == {7: 500}
    assert vouchers.balance(bank) == -500
    with pytest.raises(Refused, match="begun on 2025-01-01"):
        open_books(fund, "2026-01-01")


def test_the_manuals_example_works_and_its_commands_run(fund):
    open_books(fund, "2025-07-01")
    assert "through 2025-06-30" in fund.stderr
    (example,) = examples(page("books"), "toml")
    assert fund.json("import", "books", fund.file("books.toml", example))["changed"]
    fund.join("2025-01-01", opening_balance=1_000, opening_bvg_balance=0)
    fund.close_year(2025)

    with chdir(fund.folder):
        for line in "".join(examples(page("books"), "sh")).splitlines():
            line = line.replace("entry 1", f"entry {getattr(Entry.objects.first(), 'pk', 1)}")
            assert fund.run(*shlex.split(line, comments=True)[1:]), line
