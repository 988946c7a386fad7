import re
from contextlib import suppress
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from tests.books.camt import entry, notification, pay, receive, statement
from tests.books.opening import open_books
from tests.fund import Refused
from vorsorge.books.bank import checks
from vorsorge.books.bank.models import Message
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.exchange import camt
from vorsorge.rules.errors import Refusal

STATEMENT = "formats/camt/sample-camt.053.001.04-postfinance.xml"
NOTIFICATION = "formats/camt/sample-camt.054.001.04-postfinance-qrr.xml"
BATCH = entry("2025-02-10", pay(100, "RF18539007547034", ref="T1"), pay(50, ref="T2"), ref="E1")
FEE = entry("2025-02-10", pay(-5, party=""), code="CHRG")


def test_the_specimen_of_a_statement(reference_file):
    (notice,) = camt.read(reference_file(STATEMENT))

    assert (notice.sequence, notice.opening.amount, notice.closing.amount) == (
        85,
        32215216,
        32268977,
    )
    assert [(each.amount, len(each.items)) for each in notice.bookings[5:12]] == [
        *[(-35_72, 1), (1000_00, 10), (620_00, 8), (110_00, 3)],
        *[(24_00, 2), (56_56, 1), (-6_00, 1)],
    ]
    natures = [each.items[0].nature for each in notice.bookings[5:12]]
    assert natures == [
        "charges",
        "ordinary",
        "ordinary",
        "reversal",
        "ordinary",
        "ordinary",
        "reversal",
    ]
    first = notice.bookings[7].items[0]
    assert (first.party, first.text) == ("Musterfrau Eva", "MUSTER MITTEILUNG")


def test_the_specimen_of_version_08(reference_file):
    (notice,) = camt.read(reference_file("formats/camt/synthetic-camt.054.001.08-qrr.xml"))

    assert [(each.amount, each.party, each.reference) for each in notice.bookings[0].items] == [
        (5400_50, "Muster AG", "000000000000000000000000011"),
        (10000_00, "Eva Musterfrau", "000000000000000000000000026"),
    ]


@pytest.mark.parametrize("names", [(STATEMENT, NOTIFICATION), (NOTIFICATION, STATEMENT)])
def test_the_specimens_share_ten_payments_which_are_booked_once(fund, reference_file, names):
    open_books(fund, "2016-01-01", iban="CH0309000000250090342")

    _, second = (fund.json("import", "bank", reference_file(each)) for each in names)

    assert second["repeated"] == 10
    assert vouchers.balance(AccountRole.BANK) == 322689_77  # the statement's closing balance
    assert fund.verify()["ok"]


@pytest.mark.parametrize("version", ["04", "08"])
@pytest.mark.parametrize(("build", "kind"), [(statement, "053"), (notification, "054")])
def test_the_builders_files_are_valid_and_read_alike(reference_file, build, kind, version):
    returned = entry("2025-02-10", pay(9, text="x", returned=True), charges=Decimal(2))
    content = build(BATCH, FEE, returned, BATCH.total_only(), version=version).encode()
    schema = etree.XMLSchema(file=reference_file(f"formats/camt/camt.{kind}.001.{version}.xsd"))

    schema.assertValid(etree.fromstring(content))
    (notice,) = camt.read(content)

    assert [[item.amount for item in each.items] for each in notice.bookings] == [
        *([100_00, 50_00], [-5_00], [9_00, -2_00], [150_00])
    ]
    assert [each.itemised for each in notice.bookings] == [True, False, True, False]


def test_a_single_payment_in_euros_counts_with_what_was_booked():
    text = notification(entry("2025-02-10", pay(95, ref="T")))
    euros = text.replace('</Refs><Amt Ccy="CHF">95.00', '</Refs><Amt Ccy="EUR">100.00')
    assert camt.read(euros.encode())[0].bookings[0].amount == 95_00


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("</Stmt></BkToCstmrStmt></Document>", "", "cut off"),
        ("camt.053.001.08", "pain.001.001.09", 'is "pain.001.001.09"; only camt.053'),
        ("camt.053.001.08", "camt.053.001.02", "in .001.04 and .001.08"),
        (
            "CH9300762011623852957",
            "CH5604835012345678009",
            "CH5604835012345678009 is not the fund's",
        ),
        ("CHF", "EUR", "kept in EUR"),
        (">145.00<", ">146.00<", "come to 145.00, but it closes with 146.00"),
        (">50.00<", ">51.00<", "line 3, element Ntry: its transactions come to 151.00"),
        (">50.00<", ">50.001<", "fractions of a centime"),
        ("<NbOfTxs>2", "<NbOfTxs>3", "announces 3 transactions, and lists 2"),
        ("CLBD", "CLAV", "closing balance is missing"),
        ("</GrpHdr>", "<AddtlInf>SPS/2.1/TEST</AddtlInf></GrpHdr>", "marked this file as a test"),
        ("2025-02-10", "2027-02-10", "in the future"),
        ("<Document", "<!DOCTYPE d [<!ENTITY e 'x'>]><Document", "DOCTYPE"),
    ],
)
def test_a_wrong_file_names_its_cause_and_books_nothing(fund, old, new, cause):
    open_books(fund)

    with pytest.raises(Refused, match=re.escape(cause)):
        receive(fund, statement(BATCH, FEE).replace(old, new))

    assert not Message.objects.exists()


PIECES = re.split(r"(<[^>]*>)", statement(BATCH, FEE, entry("2025-02-11", pay(-7), reversal=True)))
ODD = [
    "",
    "-1",
    "0",
    "9" * 30,
    "1e3",
    "0001-01-01",
    "9999-12-31",
    "DBIT",
    "true",
    "<Amt/>",
    "\x00",
    "é",
]


def test_damage_is_refused_or_read_and_never_unbalances_the_books(fund):
    open_books(fund)
    places = st.integers(0, len(PIECES) - 1)

    @settings(max_examples=100)
    @given(st.dictionaries(places, st.sampled_from(ODD + PIECES), min_size=1, max_size=2))
    def run(changes):
        text = "".join(changes.get(index, piece) for index, piece in enumerate(PIECES))
        with suppress(Refusal), transaction.atomic():
            found = camt.import_file(text.encode(), "test")
            left_out = any(each.startswith("left out") for each in found.warnings)
            assert vouchers.balance(AccountRole.BANK) == 138_00 or left_out
            assert list(checks.check()) == []
            transaction.set_rollback(True)

    run()
    assert not Message.objects.exists()
