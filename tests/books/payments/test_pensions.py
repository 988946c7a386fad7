from datetime import date

import pytest

from tests.accounts.arithmetic import brought
from tests.accounts.pensions.files import earner, of_dependants, relative
from tests.books import camt
from tests.books.payments.conftest import OTHER_IBAN, File
from tests.fund import Member, Refused, chf
from tests.statements.papers import Paper
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.payments import paid
from vorsorge.demo.population import ahv_number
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
    books.fund.run("payments", "arrange", kim.ahv_number, "--offset", 600)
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


def test_a_new_fund_is_led_to_its_first_file(fund, valid):
    kim = fund.join("2026-01-01", born="1961-10-15", salary=10_000, **brought(300_000, 0))
    kim.book("retirement", "2026-10-31")
    pay = "pay", "2026-11", "--out", (out := fund.folder / "pain.xml")
    with pytest.raises(Refused) as refused:
        fund.run(*pay)
    profile, books, payees = (
        each.partition(":\n")[2] for each in str(refused.value).split("\n\n")[1:]
    )

    fund.run("fund-profile", fund.file("profile.toml", profile))
    fund.run("import", "books", fund.file("books.toml", books))
    with pytest.raises(Refused, match=r"(?s)no bank account is recorded.*import payees"):
        fund.run(*pay)
    row = f"{kim.ahv_number},Musterweg,7,8000,Zürich,{OTHER_IBAN}"
    fund.run("import", "payees", fund.file("payees.csv", f"{payees.strip()}\n{row}"))
    fund.run(*pay)

    assert File(out).amounts == [chf("1717.71")]  # 303,125 x 6.8% / 12
    valid(File(out))


def test_survivors_are_paid_from_the_day_after_the_death(books):
    kim = earner(books.fund, 2026)
    books.details(spouse := relative(kim, "spouse", "1970-01-01", since="2000-05-05"))
    kim.book("death", "2026-09-10")
    (widow,) = of_dependants(kim, "2026-09-11")

    books.pay("2026-10")

    (payment,) = books.fund.json("payments", "to", spouse)["payments"]
    assert [chf(each["amount"]) for each in payment["lines"]] == [
        round(widow * 20 / 360, 2),
        round(widow / 12, 2),
    ]


def test_a_child_counts_from_its_birth_and_a_take_over_from_the_next_month(books):
    rita = member(books, books.pensioner(36_000))
    relative(rita, "child", "2026-09-21")
    books.pensioner(first_name="Ida", take_over_date="2026-09-15")

    assert books.pay("2026-09").by_name == {"Rita Muster": 3_000 + 600 // 3}


def test_a_pension_is_held_once_its_survivor_has_died_as_a_member(books):
    rita, ida = member(books, books.pensioner()), books.pensioner(first_name="Ida")
    names = {"relative_last_name": "Muster", "relative_first_name": "Ida"}
    about = {"relative_ahv_number": ida, "relative_birth_date": "1950-03-03", **names}
    rita.book("dependant", "2010-05-05", relation="spouse", **about)
    rita.book("death", "2026-08-10")
    assert books.pay("2026-09").amounts == [2_000 + 1_200]
    member(books, ida).book("death", "2026-09-28")

    with pytest.raises(Refused, match="the payee died on 2026-09-28"):
        books.pay("2026-10")


@pytest.fixture
def shared(books):
    """From March, 12,000 a year go to a former spouse of 56."""
    rita, former = member(books, books.pensioner(36_000)), ahv_number(next(books.fund.numbers))
    names = {"relative_last_name": "Muster", "relative_first_name": "Alex"}
    about = {"relative_ahv_number": former, "relative_birth_date": "1970-06-15", **names}
    rita.book("divorce_pension", "2026-03-01", amount=12_000, pension=12_000, **about)
    books.details(former)
    return former


def test_a_young_former_spouses_share_goes_to_their_fund_once_a_year(books, shared):
    assert books.pay("2026-10").by_name == {"Rita Muster": 2 * 2_000}
    assert books.pay("2026-11").by_name == {"Rita Muster": 2_000}
    books.creditor(books.items()[0])

    file = books.send()

    assert file.by_name == {"Stiftung Exempel": 4 * 1_000 + 25}  # with half of 1.25%
    assert shared in file.texts("Ustrd")[0]
    assert books.pay("2026-12").by_name == {"Rita Muster": 2_000}


def test_a_share_is_paid_directly_from_the_month_that_was_asked_for(books, shared):
    books.pay("2026-11")
    books.fund.run("payments", "arrange", shared, "--share-from", "2026-11-01")

    assert books.pay("2026-12").by_name == {"Rita Muster": 2_000, "Alex Muster": 2 * 1_000}
    assert books.open() == [("held", chf("2012.50"))]


def test_what_the_banks_statements_lack_is_reported_and_not_certified(books):
    rita = books.pensioner()
    books.pay("2026-11")
    person = books.fund.json("payments", "to", rita)["payments"][0]["payee"]["member_id"]
    today = date(2026, 12, 31)
    assert paid.pensions([person], 2026, today)[person].gross == 600_000

    camt.receive(books.fund, camt.statement(opening=500, first="2026-12-01", last="2026-12-24"))

    assert "6'000.00 of 2026-12-21" in books.fund.json("work-list")["tasks"][0]["text"]
    assert paid.pensions([person], 2026, today) == {}


def test_staff_are_told_of_late_benefits_for_the_time_before_the_books(books, clock):
    rita, kim = member(books, books.pensioner(24_000)), earner(books.fund, 2026)
    books.pay("2026-09")
    clock.set("2026-12-21T09:00")

    rita.book("death", "2026-06-10")
    kim.book("home_withdrawal", "2026-06-30", amount=30_000, consent="yes")
    books.fund.run("books", "journalise")

    assert [each["text"].split(" by ") for each in books.fund.json("work-list")["tasks"]] == [
        [
            "pensions before 2026-09-01 have changed",
            "-24'000.00 a year; those months are not paid here",
        ],
        ["payouts before 2026-09-01 have changed", "30'000.00, which is not paid here"],
    ]
