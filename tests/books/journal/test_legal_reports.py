import csv

import pytest
from django.utils import timezone

from tests.books.opening import open_books
from tests.fund import Refused
from tests.statements.papers import Paper
from vorsorge.members import people
from vorsorge.members.models import Contact


def notices(fund):
    keys = "recipient", "occasion", "amount", "due_on"
    return [tuple(map(each.get, keys)) for each in fund.json("home-notices")["notices"]]


def issue(fund, *options):
    """The text of the first open notice."""
    number, path = fund.json("home-notices")["notices"][0]["number"], fund.folder / "notice.pdf"
    fund.run("home-notice", number, "--out", path, "--language", "en", *options)
    first = path.read_bytes()
    fund.run("home-notice", number, "--out", path)
    assert path.read_bytes() == first
    return " ".join(Paper(path).text.split())


def test_the_january_list_has_all_with_a_balance_at_any_time_in_december(fund, anna):
    left = {}
    for day in ("2025-11-30", "2025-12-01"):
        left[day] = fund.join("2025-01-01")
        left[day].book("exit", "2025-10-31")
        left[day].book("payout", day)
    fund.join("2025-01-01", born="2003-01-01")  # too young to save
    fund.join("2026-01-01")
    fund.run("out-of-contact", anna.ahv_number)

    fund.run("central-office", 2025, "--out", path := fund.folder / "list.csv")

    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=";"))[1:]
    assert rows == [
        ["Muster", "Kim", who.ahv_number, "12.04.1985", "Pensionskasse Beispiel", lost]
        for who, lost in ((anna, "yes"), (left["2025-12-01"], "no"))
    ]
    with pytest.raises(Refused, match="2026 has not ended"):
        fund.run("central-office", 2026, "--out", path)


def test_the_guarantee_funds_bases_count_the_days_on_which_members_save(fund, anna):
    old = {"born": "1965-03-01", "salary": 76_460, "employer": "Alt AG"}
    fund.join("2025-07-01", **old)
    fund.join("2025-01-01", **old).book("stay_insured", "2025-04-01")
    fund.join("2025-01-01", born="2003-01-01")
    fund.close_year(2025)

    found = fund.json("guarantee-fund", 2025)

    # Half a year and a quarter of 50,000, at 18%. The subsidy is what exceeds 14%.
    assert [tuple(each.values()) for each in found["employers"]] == [
        ("Alt AG", "37500.00", "6750.00", "1500.00"),
        ("Beispiel AG", "53540.00", "5354.00", "0.00"),
    ]
    # Who stays insured has Art. 17 FZG: twice the own 4,500, and 3,375 in the employer's place.
    assert found["insolvency_base"] == f"{106_604 + 4_500 + 2 * 4_500 + 3_375}.00"
    assert found["due_on"] == "2026-06-30"


def test_withdrawals_and_repayments_call_for_notices(fund):
    open_books(fund, "2025-01-01")
    anna = fund.join("2019-01-01", opening_balance=200_000, opening_bvg_balance=60_000)
    anna.book("home_withdrawal", "2019-06-30", amount=20_000, consent="yes")
    anna.book("home_withdrawal", "2025-03-31", amount=30_000, consent="yes")
    anna.book("home_repayment", "2025-09-30", amount=30_000)
    last = anna.book("home_repayment", "2026-02-10", amount=20_000)

    assert notices(fund) == [
        ("land_register", "withdrawal", "30000.00", "2025-03-31"),
        ("tax", "withdrawal", "30000.00", "2025-04-30"),
        ("tax", "repayment", "30000.00", "2025-10-30"),
        ("land_register", "repayment", "20000.00", None),
        ("tax", "repayment", "20000.00", "2026-03-12"),
    ]
    consent = fund.json("home-notices")["notices"][3]["number"]
    anna.reverse(last)
    with pytest.raises(Refused, match="has changed since"):
        fund.run("home-notice", consent, "--office", "Bern", "--property", "Nr. 1")
    assert len(notices(fund)) == 3


def test_a_notice_is_issued_once_and_taken_back_after_a_reversal(fund, anna):
    reference = anna.book("home_withdrawal", "2025-03-31", amount=30_000, consent="yes")
    office = "--office", "Grundbuchamt Muster", "--office", "3000 Bern"
    with pytest.raises(Refused, match="municipality and number"):
        issue(fund, *office)
    letter = issue(fund, *office, "--property", "Bern Nr. 123")
    for words in ("Grundbuchamt Muster", "Bern Nr. 123", "Art. 30e para 2", "Kim Muster"):
        assert words in letter

    with pytest.raises(Refused, match="member's address"):
        issue(fund)
    home = {"street": "Weg 1", "postcode": "3000", "town": "Bern", "country": "CH"}
    Contact.objects.create(person=people.find(anna.ahv_number), recorded_at=timezone.now(), **home)
    letter = issue(fund)
    for words in (anna.ahv_number, "CHF 30'000.00", "31.03.2025", "Weg 1, 3000 Bern"):
        assert words in letter
    assert notices(fund) == []

    anna.reverse(reference)
    assert "We take back our notice" in issue(fund)


def test_shares_in_a_cooperative_are_not_in_the_land_register(fund, anna):
    anna.book("home_withdrawal", "2025-03-31", amount=8_000, consent="yes", cooperative="yes")
    (notice,) = fund.json("home-notices")["notices"]
    assert (notice["recipient"], notice["status"]) == ("tax", "overdue")

    fund.run("home-notice", notice["number"], "--not-needed")
    assert notices(fund) == []
