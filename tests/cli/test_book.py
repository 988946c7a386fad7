from contextlib import suppress

import pytest

from tests.fund import Refused

TRANSFER = ("--date", "30.06.2026", "--amount", "10'000.-", "--bvg-amount", "4000")


@pytest.fixture
def kim(fund):
    return fund.join("2026-01-01", salary=0)


def test_booking_shows_todays_figures_before_and_after(fund, kim):
    result = fund.json("book", "transfer-in", kim.ahv_number, *TRANSFER)

    # 170 days to 20 December, at 1.25%.
    assert (result["before"]["balance"], result["after"]["balance"]) == ("0.00", "10059.03")
    assert kim.show("2026-12-31")["balance"] == "10062.50"


def test_a_dry_run_shows_the_same_and_stores_nothing(fund, kim):
    text = fund.run("book", "transfer-in", kim.ahv_number, *TRANSFER, "--dry-run")

    assert "10'059.03" in text
    assert kim.balance("2026-12-31") == 0


def test_a_reference_is_shared_with_the_files(fund, kim):
    reference = kim.book("transfer_in", "2026-06-30", amount=10_000, bvg_amount=4_000)

    again = fund.json("book", "transfer-in", kim.ahv_number, *TRANSFER, "--reference", reference)
    assert again["repeated"]

    fund.run("book", "reversal", kim.ahv_number, "--date", "2026-12-01", "--reverses", reference)
    assert kim.balance("2026-12-31") == 0


def test_a_refusal_names_the_option(fund, kim):
    with pytest.raises(Refused, match=r"--bvg-amount: .*above the total"):
        fund.run("book", "transfer-in", kim.ahv_number, *TRANSFER[:-1], "10001")


def test_a_new_name_adds_no_event_and_the_old_one_stays_known(fund, kim, clock):
    events = fund.event_count()
    clock.set("2026-12-21T09:00")

    fund.run("rename", kim.ahv_number, "--last-name", "Beispiel")

    assert kim.show("2026-06-30")["last_name"] == "Beispiel"
    assert kim.show("2026-06-30", "--known-at", "2026-12-20")["last_name"] == "Muster"
    assert fund.import_members([kim.row])["repeated"] == 1
    assert fund.event_count() == events


def test_a_new_ahv_number_keeps_the_account(fund, kim):
    kim.book("transfer_in", "2026-12-31", amount=10_000, bvg_amount=0)

    fund.run("rename", kim.ahv_number, "--ahv-number", "7561234567897")

    assert fund.json("show", "756.1234.5678.97", "--on", "2026-12-31")["balance"] == "10000.00"


def test_an_old_file_does_not_enrol_a_renumbered_member_again(fund):
    kim = fund.join("2026-01-01", opening_balance=50_000, opening_bvg_balance=0)
    fund.run("rename", kim.ahv_number, "--ahv-number", "7561234567897")

    with suppress(Refused):
        fund.import_members([kim.row])

    assert fund.verify()["posted_balance"] == "50000.00"


def test_someone_elses_number_cannot_be_taken(fund, kim):
    other = fund.join("2026-01-01")

    with pytest.raises(Refused, match="belongs to someone else"):
        fund.run("rename", kim.ahv_number, "--ahv-number", other.ahv_number)
