import pytest

from tests.accounts.pensions.files import earner, relative
from tests.books.payments.conftest import OTHER_IBAN
from tests.fund import Member, Refused, chf
from tests.statements.papers import Paper
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.tasks.kinds.payments import certify_pensions, pay_pensions


def member(books, number):
    return Member(books.fund, {"ahv_number": number})


def test_a_month_pays_a_twelfth_and_gives_the_same_file_again(books, clock, valid):
    clock.set("2026-10-15T09:00")
    rita = books.pensioner(20_000)
    books.pay("2026-09")

    file = books.pay("2026-10")
    books.details(rita, iban=OTHER_IBAN)

    assert file.amounts == [chf("1666.67")]
    assert file.texts("ReqdExctnDt/Dt") == ["2026-10-23"]  # the 25th is a Sunday
    assert file.texts("PmtInf/PmtTpInf/CtgyPurp/Cd") == ["PENS"]
    assert file.texts("Ustrd") == ["Pension 10.2026"]
    assert books.pay("2026-10").content == file.content
    assert "Do not send it to the bank twice" in books.fund.stderr
    valid(file)


def test_a_pension_booked_late_is_paid_back_to_the_start_of_the_books_only(books):
    books.pensioner(12_000, first_name="Ida")
    books.pay("2026-11")
    books.pensioner(24_000)

    file = books.pay("2026-12")

    assert file.by_name == {"Ida Muster": 1_000, "Rita Muster": 4 * 2_000}
    assert "Pension 12.2026, with a back-payment of 6'000.00" in file.texts("Ustrd")
    assert vouchers.balance(AccountRole.OLD_AGE_PENSIONS) == 100 * 4 * 3_000


def test_a_late_death_is_a_claim_and_the_widower_gets_his_own_back_payments(books):
    rita = member(books, books.pensioner(24_000))
    books.details(relative(rita, "spouse", "1949-01-01", since="1980-05-05"))
    books.pay("2026-11").debit()
    rita.book("death", "2026-09-10")

    # September is hers in full. He has 60% from October.
    assert books.pay("2026-12").by_name == {"Alex Muster": 3 * 1_200}
    assert books.open() == [("claim", -4_000)]
    assert "4'000.00 was paid too much" in books.fund.run("work-list")

    books.fund.run("payments", "settle", rita.ahv_number, "repaid", "--amount", 3_000)
    with pytest.raises(Refused, match=r"up to 1'000\.00"):
        books.fund.run("payments", "settle", rita.ahv_number, "waived", "--amount", 1_001)
    books.fund.run("payments", "settle", rita.ahv_number, "waived")
    assert books.open() == []


def test_a_childs_pension_goes_to_the_parent_and_what_ended_earlier_is_offset(books):
    kim = earner(books.fund)  # a full disability pension of 17,000, and 3,400 for a child
    child = relative(kim, "child", "2015-05-05")
    kim.book("disability", "2025-01-01", degree_pct=100)
    books.details(kim.ahv_number)
    assert books.pay("2026-11").by_name == {"Kim Muster": 3 * (chf("1416.67") + chf("283.33"))}

    kim.book("dependant_end", "2026-09-20", relative_ahv_number=child)
    file = books.pay("2026-12")

    assert file.amounts == [chf("1416.67") - 2 * chf("283.33")]
    assert file.texts("Ustrd") == ["Pension 12.2026, less 566.66 overpaid"]


def test_a_disability_that_ended_in_a_closed_year_is_still_paid_for_its_months(books, clock):
    kim = earner(books.fund)
    kim.book("disability", "2025-01-01", degree_pct=100)
    kim.book("disability", "2026-11-01", degree_pct=0)
    books.details(kim.ahv_number)
    clock.set("2027-01-10T09:00")
    books.fund.close_year(2026)

    assert books.pay("2027-01").amounts == [2 * chf("1416.67")]


def test_a_late_increase_and_a_death_dated_into_a_closed_year_are_caught_up(books, clock):
    rita = books.pensioner(24_000)
    books.pay("2026-12")
    clock.set("2027-02-10T09:00")
    books.fund.close_year(2026)
    assert books.pay("2027-01").amounts == [2_000]

    books.fund.run("set-rate", "bvg-minimum", 2027, "1.5", "--for", "pension_increase")
    assert books.pay("2027-02").amounts == [2_030 + 30]

    member(books, rita).book("death", "2026-11-30")
    with pytest.raises(Refused, match="nothing can be paid"):
        books.pay("2027-03")
    assert books.open() == [("claim", -2_000 - 2 * 2_030)]


def test_a_held_pension_goes_out_once_resolved_and_only_as_far_as_it_is_still_due(books):
    rita = books.pensioner(details=False)
    with pytest.raises(Refused, match="nothing can be paid for 2026-12"):
        books.pay("2026-12")
    assert "8'000.00 is held (no bank account is recorded)" in books.fund.run("work-list")
    books.details(rita, street="", house_number="", postcode="", town="")
    assert books.items()[0]["hold"] == "no address is recorded"

    books.details(rita)
    member(books, rita).book("death", "2026-10-01")

    assert books.send().amounts == [2 * 2_000]
    with pytest.raises(Refused, match="nothing is ready"):
        books.send()


def test_a_payee_abroad_needs_a_rate_and_the_certificate_shows_what_was_paid(books, clock, valid):
    rita = books.pensioner(details=False)
    abroad = {"postcode": "10115", "town": "Berlin", "country": "de", "language": "de"}
    books.details(rita, **abroad, iban="DE89370400440532013000", bic="COBADEFFXXX")
    with pytest.raises(Refused):
        books.pay("2026-11")
    assert "withholding tax" in books.items()[0]["hold"]
    books.fund.run("payments", "tax", rita, "--pension", "8.5", "--from", "2026-01-01")
    books.fund.run("payments", "tax", rita, "--pension", "20", "--from", "2027-01-01")

    file = books.pay("2026-11")
    file.debit()
    books.pay("2026-12").come_back()
    clock.set("2027-01-15T05:15")

    assert file.amounts == [6_000 - 510]
    assert file.texts("CdtrAgt/FinInstnId/BICFI") == ["COBADEFFXXX"]
    assert books.fund.json("payments", "withheld", "2026-10-01", "2026-12-31")["tax"] == "510.00"
    assert certify_pensions() == "Pension certificates 2026 have started"
    assert certify_pensions() == "Pension certificates 2026 are not due"
    out = books.fund.folder / "out"
    assert books.fund.json("statements", 2026, "--pensions", "--out", out)["unchanged"] == 1
    paper = Paper(next(out.iterdir()))
    assert paper.amounts("Altersrente") == [6_000]
    assert paper.amounts("Überwiesen") == [5_490]
    valid(file)


def test_a_returned_pension_waits_until_its_details_were_looked_at(books):
    rita = books.pensioner()
    file = books.pay("2026-09")
    file.debit()
    assert file.debit() == []
    payment = file.come_back(less=15)
    assert books.open() == [("held", 2_000)]
    assert vouchers.balance(AccountRole.BANK) == -1_500

    books.fund.run("payments", "release", payment.pk)
    books.send().come_back()
    books.details(rita, iban=OTHER_IBAN)

    assert books.send().texts("CdtrAcct/Id/IBAN") == [OTHER_IBAN]


def test_a_cancelled_file_is_made_anew_unless_the_bank_has_paid(books):
    books.pensioner()
    first = books.pay("2026-09")
    number = books.fund.json("payments", "files")["files"][0]["id"]
    books.fund.run("payments", "cancel", number)
    with pytest.raises(Refused, match="must not go to the bank"):
        books.fund.run("payments", "file", number, "--out", books.fund.folder / "again.xml")

    second = books.pay("2026-09")
    second.debit()

    assert second.amounts == [2_000]
    assert second.texts("EndToEndId") != first.texts("EndToEndId")
    with pytest.raises(Refused, match="has carried this out"):
        books.fund.run("payments", "cancel", number + 1)


def test_the_schedule_runs_a_month_once_a_week_before_its_pay_day(books, clock):
    books.pensioner()
    clock.set("2026-09-17T04:45")
    assert pay_pensions() == "No pension run is due"
    clock.set("2026-09-18T04:45")
    assert pay_pensions() == "Pension run 2026-09 has started"
    assert pay_pensions() == "No pension run is due"
    assert books.pay("2026-09").texts("ReqdExctnDt/Dt") == ["2026-09-25"]


def test_months_that_cannot_be_run_say_why(books):
    books.pensioner()
    books.pay("2026-11")
    for month, cause in {
        "2026-08": "the books start on 2026-09-01",
        "2026-10": "part of a later run",
        "2027-02": "up to next month",
        "2026-13": "not a month such as",
    }.items():
        with pytest.raises(Refused, match=cause):
            books.pay(month)


def test_a_fund_without_books_is_told_what_to_do(fund):
    with pytest.raises(Refused, match="vorsorge import books FILE"):
        fund.run("pay", "2026-12", "--out", fund.folder / "pain.xml")
