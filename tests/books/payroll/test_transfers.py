from datetime import date

import pytest

from tests.books.opening import IBAN, open_books
from tests.books.payroll.reviews import accept_all, causes, decide, steps
from tests.fund import Refused, chf
from vorsorge.books.payments.models import Payable
from vorsorge.books.payroll.arrivals import outstanding
from vorsorge.books.payroll.reports import Gap, Item
from vorsorge.demo.population import ahv_number
from vorsorge.exchange.payroll import fzl

OTHER = ahv_number(900)
PAST = {
    "born": "1970-04-12",
    "opening_balance": 200_000,
    "opening_bvg_balance": 90_000,
    "benefit_at_50": 150_000,
    "marriage_date": "2000-06-01",
    "benefit_at_marriage": 0,
    "withdrawal_date": "2015-03-01",
    "withdrawn": 40_000,
    "withdrawn_bvg": 25_000,
    "pledged": 0,
    "divorce_gap": 0,
    "buy_in_date": "2024-12-01",
    "bought_in": 10_000,
}


@pytest.fixture(autouse=True)
def _books(fund):
    open_books(fund)


def export(fund, member, *options):
    path = fund.folder / "exit.xml"
    arguments = "--receiver", "Neue Kasse", "--iban", IBAN, "--out", path, *options
    return path, fund.json("transfers", "export", member.ahv_number, *arguments)["omissions"]


def leaver(fund, **columns):
    member = fund.join("2026-01-01", **columns)
    member.book("exit", "2026-03-31")
    member.book("payout", "2026-03-31", destination="fund")
    return member


def as_if_for(path, member, other):
    path.write_bytes(path.read_bytes().replace(member.ahv_number.encode(), other.encode()))
    return path


def test_a_leavers_money_and_past_arrive_as_they_left(fund):
    anna = fund.join("2026-01-01", **PAST)
    anna.book("health_reservation", "2026-01-01", end_date="2028-12-31")
    anna.book("exit", "2026-03-31")
    anna.book("payout", "2026-03-31", destination="fund")
    twin = fund.join("2026-03-01", born=PAST["born"], salary=20_000)
    path, omissions = export(fund, anna)
    assert (omissions, path.read_bytes()) == ([], export(fund, anna)[0].read_bytes())

    found = fund.json("transfers", "import", as_if_for(path, anna, twin.ahv_number))
    assert (causes(found["proposals"][0]), accept_all(fund, found)["accepted"]) == ("", 1)

    # A quarter's interest at 1.25%, and a quarter of 18% of 53,540.
    assert twin.balance("2026-03-31") == 200_000 + 625 + chf("2409.30")
    assert twin.bvg_balance("2026-03-31") == 90_000 + chf("281.25") + chf("2409.30")
    sent, arrived = (each.show("2026-03-31")["pass_on"] for each in (anna, twin))
    assert arrived == sent | {"original_entry_date": "2026-03-01"}
    assert fund.json("transfers", "import", path)["repeated"]


def test_what_the_fund_does_not_know_is_not_passed_on_as_none(fund):
    taken_over = leaver(fund, born="1970-04-12", opening_balance=50_000, opening_bvg_balance=0)
    data = fzl.delivery(export(fund, taken_over)[0]).lines[0].report
    assert (data.benefit_at_50, data.benefit_at_marriage) == (Gap.UNKNOWN, Gap.UNKNOWN)
    assert (data.withdrawals.gap, data.pledges.gap) == (Gap.UNKNOWN, Gap.UNKNOWN)

    young = leaver(fund, civil_status="single", withdrawn=0, pledged=5_000)
    path, omissions = export(fund, young)
    data = fzl.delivery(path).lines[0].report
    assert (data.benefit_at_50, data.benefit_at_marriage) == (Gap.NOT_APPLICABLE,) * 2
    assert (data.withdrawals.gap, data.pledges.complete) == (Gap.NONE, False)
    assert len(data.pledges.items) == 1
    assert omissions == ["the pledge lacks its amount and its pledgee; report them by letter"]


def test_a_divorce_transfer_is_the_former_spouses(fund):
    anna = fund.join("2026-01-01", **PAST)
    anna.book("divorce_out", "2026-05-31", amount=30_000, bvg_amount=12_000)
    with pytest.raises(Refused, match="record the former spouse"):
        export(fund, anna)
    spouse = fund.join("2026-01-01", born="1972-02-03", salary=20_000)
    names = {"relative_ahv_number": spouse.ahv_number, "relative_birth_date": "1972-02-03"}
    anna.book("dependant", "2026-01-01", relation="spouse", **names)

    (proposal,) = fund.json("transfers", "import", export(fund, anna)[0])["proposals"]

    assert steps(proposal) == [("divorce_in", "2026-05-31")]
    decide(fund, "accept", proposal)
    assert (spouse.balance("2026-05-31"), spouse.bvg_balance("2026-05-31")) == (30_000, 12_000)


def test_it_takes_the_ahv_number_and_the_birth_date_and_is_booked_once(fund):
    anna = leaver(fund)
    found = fund.json("transfers", "import", as_if_for(export(fund, anna)[0], anna, OTHER))
    (proposal,) = found["proposals"]
    assert "the entry must come first" in causes(proposal)

    other = fund.join("2026-01-01", ahv_number=OTHER, born="1985-12-04")
    with pytest.raises(Refused, match="changed in the meantime"):
        decide(fund, "accept", proposal)
    with pytest.raises(Refused, match="has the birth date 1985-12-04"):
        decide(fund, "accept", proposal)

    other.book("transfer_in", "2026-04-02", amount="1338.50", bvg_amount="1338.50")
    amended = decide(fund, "amend", proposal, "--birth-date", "1985-12-04")
    assert "1'338.50 is booked already" in causes(amended)
    assert "transfer_in" not in dict(steps(amended))


def test_a_deposit_that_differs_only_by_some_interest_is_flagged(fund):
    path = as_if_for(export(fund, anna := leaver(fund))[0], anna, OTHER)
    other = fund.join("2026-01-01", ahv_number=OTHER)
    other.book("transfer_in", "2026-04-20", amount="1339.40", bvg_amount="1339.40")

    (proposal,) = fund.json("transfers", "import", path)["proposals"]

    assert "1'339.40 is booked on 2026-04-20" in causes(proposal)


def test_cash_and_unpaid_benefits_have_no_exit_data(fund):
    anna = fund.join("2026-01-01")
    anna.book("exit", "2026-03-31")
    anna.book("payout", "2026-04-30", destination="cash", ground="self_employment")
    with pytest.raises(Refused, match="no such transfer"):
        export(fund, anna)


def test_the_file_names_the_account_that_the_money_goes_to(fund):
    anna, other = leaver(fund), "CH5604835012345678009"
    path = fund.folder / "exit.xml"

    with pytest.raises(Refused, match="no creditor is stated"):
        fund.run("transfers", "export", anna.ahv_number, "--out", path)
    fund.run("payments")
    place = "--name", "Stiftung Exempel", "--postcode", "4000", "--town", "Basel"
    fund.run("payments", "creditor", Payable.objects.get().pk, *place, "--iban", other)
    fund.run("transfers", "export", anna.ahv_number, "--out", path)
    assert other in path.read_text(encoding="utf-8")
    with pytest.raises(Refused, match="goes to another IBAN"):
        export(fund, anna)


def test_a_repayment_goes_to_the_oldest_withdrawal():
    first, second = Item(date(2010, 1, 1), 200, 100), Item(date(2016, 1, 1), 300, 120)
    assert outstanding([second, first], [Item(date(2020, 1, 1), 250, 125)]) == [
        Item(first.on, 0, 0),
        Item(second.on, 250, 95),
    ]


def test_the_shared_sample_books_once_staff_have_added_what_it_lacks(fund, reference_file):
    path = reference_file("formats/bvg-exchange-fzl/sample-fzl-1.5.xml")
    left, divorced = fund.json("transfers", "import", path)["proposals"]
    assert (left["verdict"], divorced["verdict"]) == ("blocked", "blocked")
    names = {"last_name": "Musterfrau", "first_name": "Eva", "sex": "f", "born": "1975-01-01"}
    eva = fund.join("2026-01-01", salary=20_000, **names)
    max_ = fund.join("2026-01-01", salary=20_000, born="1962-01-01")

    decide(fund, "amend", divorced, "--ahv-number", eva.ahv_number, "--date", "2026-06-30")
    known = "--ahv-number", max_.ahv_number, "--birth-date", "1962-01-01", "--date", "2026-06-30"
    assert "pledged" in causes(decide(fund, "amend", left, *known))
    for proposal in (left, divorced):
        decide(fund, "accept", proposal)

    assert (eva.balance("2026-06-30"), max_.balance("2026-06-30")) == (1000, chf("1000.10"))
    past = max_.show("2026-06-30")["pass_on"]
    assert (past["withdrawn"], past["withdrawn_bvg"]) == ("1500.00", None)
    assert (past["benefit_at_50"], past["maintenance_notice"]) == ("1000.00", "2026-06-30")
