import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.books.elm import declaration, entry, mutation, person, salary, withdrawal
from tests.books.opening import open_books
from tests.books.payroll.reviews import accept_all, causes, decide, shown, steps
from tests.fund import Refused, chf
from vorsorge.demo.population import ahv_number
from vorsorge.members import employer_details
from vorsorge.members.models import Contact, Employer

NEW = ahv_number(900)


@pytest.fixture
def anna(fund):
    return fund.join("2026-01-01")


def raised(member, amount, day="2026-03-01", **particulars):
    return person(member.ahv_number, salary(amount, mutation(day)), **particulars)


def pay(member, on):
    return [(e["plan"], e["salary"]) for e in member.show(on)["employments"] if not e["ended"]]


def test_an_entry_a_change_and_an_exit_are_booked_once_staff_accept(fund, anna, declare):
    leaver = fund.join("2026-01-01")
    events = fund.event_count()
    found = declare(
        person(
            NEW, salary(66_460, entry("2026-03-01")), level=80, status="married", since="2015-06-01"
        ),
        raised(anna, 86_460),
        person(leaver.ahv_number, salary(80_000, withdrawal("2026-06-30"))),
    )
    assert [(each["verdict"], causes(each)) for each in found["proposals"]] == [
        ("plausible", "")
    ] * 3
    # At 41, 10% of the salary less the deduction of 26,460, half of it the employee's.
    new, changed, left = found["proposals"]
    assert new["after"]["pay"][0]["employee_contribution"] == "2000.00"
    assert [changed[when]["pay"][0]["employer_contribution"] for when in ("before", "after")] == [
        "2677.00",
        "3000.00",
    ]
    assert (left["after"]["pay"], left["after"]["balance"]) == ([], "2677.00")
    assert (fund.event_count(), fund.json("work-list")["open_declarations"]) == (events, 1)

    assert accept_all(fund, found) == {"accepted": 3, "transactions": 4, "overtaken": 0, "open": 0}

    assert anna.balance("2026-12-31") == chf("5892.33")  # 5,354 for 2 months and 6,000 for 10
    assert leaver.show("2026-07-01")["status"] == "exited"
    entered = fund.json("show", NEW, "--on", "2026-12-31")
    assert (entered["balance"], entered["pass_on"]["marriage_date"]) == ("3333.33", "2015-06-01")
    assert Contact.objects.get(person__ahv_number=NEW).address_lines == [
        "Musterweg 1",
        "8000 Zürich",
    ]
    assert fund.json("work-list")["open_declarations"] == 0


def test_a_repeat_changes_nothing(fund, anna, declare):
    first = declare(raised(anna, 84_000), request="A")
    accept_all(fund, first)
    events = fund.event_count()

    again = declare(raised(anna, 84_000), request="A", soap=True)
    assert (again["id"], again["repeated"]) == (first["id"], True)
    assert accept_all(fund, again)["accepted"] == 0
    assert decide(fund, "accept", again["proposals"][0])["state"] == "accepted"
    resent = declare(raised(anna, 84_000), request="B")
    assert resent["proposals"][0]["verdict"] == "unchanged"
    assert accept_all(fund, resent)["transactions"] == 0
    with pytest.raises(Refused, match="'A' has come before, with other content"):
        declare(raised(anna, 85_000), request="A")
    assert fund.event_count() == events


@pytest.mark.parametrize(
    "marks",
    [{"test": True}, {"test": True, "distributed": "D"}, {"duplicate": True, "distributed": "D"}],
)
def test_tests_and_duplicates_book_nothing(fund, anna, declare, marks):
    found = declare(raised(anna, 84_000), request="A", **marks)

    assert accept_all(fund, found)["accepted"] == 0
    for proposal in found["proposals"]:
        with pytest.raises(Refused, match="a test declaration books nothing"):
            decide(fund, "accept", proposal)
    assert pay(anna, "2026-03-01") == [("bvg-minimum", "80000.00")]
    assert accept_all(fund, declare(raised(anna, 84_000), request="A"))["accepted"] == 1


@pytest.mark.parametrize(
    ("amount", "level", "verdict"),
    [
        (96_000, 100, "plausible"),
        (96_001, 100, "flagged"),
        (63_999, 100, "flagged"),
        (40_000, 50, "plausible"),
        (80_000, 50, "flagged"),
    ],
)
def test_a_jump_is_measured_at_full_time(fund, anna, declare, amount, level, verdict):
    found = declare(raised(anna, amount, level=level))

    assert found["proposals"][0]["verdict"] == verdict
    assert accept_all(fund, found)["open"] == (verdict == "flagged")


def test_an_entry_has_no_salary_to_compare_with_but_a_limit(fund, anna, declare):
    for amount, verdict in ((200_000, "plausible"), (200_001, "flagged")):
        found = declare(person(NEW, salary(amount, entry("2026-03-01")), level=50))
        assert found["proposals"][0]["verdict"] == verdict


def test_staff_amend_decline_and_reopen(fund, anna, declare):
    slip, nameless = declare(
        raised(anna, 840_000), person(None, salary(60_000, entry("2026-03-01")))
    )["proposals"]
    with pytest.raises(Refused, match="a valid AHV number is missing"):
        decide(fund, "accept", nameless)
    decide(fund, "amend", nameless, "--ahv-number", anna.ahv_number, "--birth-date", "1990-01-01")
    with pytest.raises(Refused, match="this AHV number has the birth date 1985-04-12"):
        decide(fund, "accept", nameless)
    assert decide(fund, "amend", nameless, "--ahv-number", NEW)["verdict"] == "plausible"

    assert decide(fund, "decline", slip, "--reason", "A zero too many?")["state"] == "declined"
    with pytest.raises(Refused, match="no longer open"):
        decide(fund, "accept", slip)
    decide(fund, "amend", slip, "--salary", "84'000")
    decide(fund, "accept", slip)
    assert pay(anna, "2026-03-01") == [("bvg-minimum", "84000.00")]


def test_a_later_booking_makes_a_proposal_stale_but_crediting_does_not(fund, anna, declare):
    beat = fund.join("2026-01-01")
    found = declare(raised(anna, 84_000), raised(beat, 84_000))
    fund.credit("2026-06-30")
    anna.book("salary", "2026-02-01", amount=82_000)

    assert accept_all(fund, found) == {"accepted": 1, "transactions": 1, "overtaken": 1, "open": 1}

    stale = shown(fund, found)[0]
    assert causes(stale) == "the ledger has changed since this was first proposed"
    assert accept_all(fund, found)["accepted"] == 0
    anna.book("exit", "2026-02-28")
    with pytest.raises(Refused, match="has changed in the meantime"):
        decide(fund, "accept", stale)


def test_a_substitute_replaces_what_is_open_and_corrects_what_is_booked(fund, anna, declare):
    beat = fund.join("2026-01-01")
    first = declare(raised(anna, 84_000, level=90), raised(beat, 800_000), distributed="D-1")
    accept_all(fund, first)

    second = declare(raised(anna, 85_000, level=90), raised(beat, 81_000), replaces="D-1")

    assert [each["state"] for each in shown(fund, first)] == ["accepted", "replaced"]
    corrected = second["proposals"][0]
    assert steps(corrected) == [("reversal", "2026-03-01"), ("salary", "2026-03-01")]
    decide(fund, "accept", corrected)
    (job,) = anna.show("2026-03-01")["employments"]
    assert (job["salary"], job["employment_pct"]) == ("85000.00", "90")
    fund.verify()


def test_the_yearly_declaration_is_compared_with_the_ledger(fund, anna, declare):
    same, leaving, forgotten, gone = (fund.join("2026-01-01") for _ in range(4))
    gone.book("exit", "2026-12-31")
    fund.join("2026-01-01", employer="Andere AG")

    found = declare(
        person(anna.ahv_number, salary(82_000)),
        person(same.ahv_number, salary(80_000)),
        person(leaving.ahv_number, salary(80_000), left="2026-12-31"),
        person(NEW, salary(60_000), entered="2027-02-01"),
        valid_from="2027-01-01",
    )["proposals"]

    assert [(each["verdict"], steps(each)) for each in found] == [
        ("plausible", [("salary", "2027-01-01")]),
        ("plausible", []),  # its address is new to the fund
        ("flagged", [("exit", "2026-12-31")]),
        ("flagged", [("entry", "2027-02-01")]),
        ("flagged", [("exit", "2026-12-31")]),
    ]
    assert found[-1]["ahv_number"] == forgotten.ahv_number
    assert "missing from the list" in causes(found[-1])


def test_codes_are_mapped_to_plans_for_each_employer(fund, anna, declare):
    fund.plan("plus", 'extends = "bvg-minimum"')
    fund.plan("top", "supplementary = true")
    change = mutation("2026-03-01", "changeBVG-LPP-Code")
    found = declare(
        person(anna.ahv_number, salary(80_000, change, code="A2")),
        person(NEW, *(salary(150_000, entry("2026-03-01"), code=code) for code in ("A2", "K"))),
    )
    assert causes(found["proposals"][0]) == "the code 'A2' has no plan yet"

    fund.run("payroll", "code", "Beispiel AG", "a2", "plus")
    fund.run("payroll", "code", "Beispiel AG", "K", "top")
    for proposal in shown(fund, found):
        decide(fund, "accept", proposal)

    assert pay(anna, "2026-03-01") == [("plus", "80000.00")]
    jobs = fund.json("show", NEW, "--on", "2026-03-01")["employments"]
    assert [each["plan"] for each in jobs] == ["plus", "top"]


def test_interruptions_and_retirements(fund, anna, declare):
    beat, old = fund.join("2026-01-01"), fund.join("2026-01-01", born="1961-06-10")
    away = withdrawal("2026-03-31", "interruptionOfEmployment")
    back = entry("2026-07-01", "interruptionOfEmployment")
    known, open_ended, retiring = declare(
        person(anna.ahv_number, salary(80_000, back, away)),
        person(beat.ahv_number, salary(80_000, away)),
        person(
            old.ahv_number,
            salary(80_000, withdrawal("2026-06-30", "retirement")),
            born="1961-06-10",
        ),
    )["proposals"]

    assert (open_ended["verdict"], retiring["verdict"]) == ("blocked", "flagged")
    decide(fund, "amend", open_ended, "--end-date", "2026-06-30")
    for proposal in (known, open_ended, retiring):
        decide(fund, "accept", proposal)
    assert anna.balance("2026-12-31") == beat.balance("2026-12-31") == chf("4015.50")  # 9 months
    assert old.show("2026-07-01")["status"] == "retired"


def test_civil_status_and_address(fund, anna, declare):
    accept_all(fund, declare(raised(anna, 80_000, status="single")))
    listed = person(anna.ahv_number, salary(80_000), street="Alter Weg 9", status="single")
    assert declare(listed)["proposals"][0]["verdict"] == "unchanged"

    moved = salary(80_000, mutation("2026-06-01", "residence"))
    wed = {"status": "registeredPartnership", "since": "2026-05-22", "street": "Neuweg 2a"}
    accept_all(fund, declare(person(anna.ahv_number, moved, **wed)))
    assert anna.show("2026-06-01")["pass_on"]["marriage_date"] == "2026-05-22"
    assert Contact.objects.last().house_number == "2a"

    (parted,) = declare(person(anna.ahv_number, moved, **wed | {"status": "divorced"}))["proposals"]
    assert "decides on a spouse's rights" in causes(parted)
    assert decide(fund, "amend", parted, "--keep-civil-status", "yes")["verdict"] == "unchanged"
    (outdated,) = declare(raised(anna, 80_000, status="single", street="Neuweg 2a"))["proposals"]
    assert outdated["verdict"] == "unchanged"


def test_a_closed_year_is_flagged_and_corrected(fund, declare):
    anna = fund.join("2025-01-01")
    fund.close_year(2025)
    (late,) = declare(raised(anna, 86_460, "2025-07-01"))["proposals"]

    assert (causes(late), late["before"]["on"]) == (
        "it changes 2025, which is closed",
        "2026-01-01",
    )
    decide(fund, "accept", late)
    assert anna.balance("2025-12-31") == chf("5677.00")  # half a year each of 5,354 and 6,000
    assert late["after"]["balance"] == anna.show("2026-01-01")["balance"]


def test_the_employer_is_found_by_its_uid_and_no_other_is_taken(fund, anna, declare):
    with pytest.raises(Refused, match="no employer has the UID"):
        declare(raised(anna, 81_000), company="Beispiel Holding")
    employer_details.change(Employer.objects.get().pk, {"uid": "CHE-123.456.788"}, "test")
    assert declare(raised(anna, 81_000), company="Beispiel Holding")["states"]["open"] == 1

    foreign = fund.file("other.xml", declaration(raised(anna, 81_000), uid="CHE-100.000.006"))
    with pytest.raises(Refused, match="is not that of Beispiel AG"):
        fund.run("payroll", "import", foreign, "--employer", "Beispiel AG")


def test_a_spreadsheet_as_hr_saves_it(fund, anna):
    forgotten = fund.join("2026-01-01")
    text = (
        "Lohnliste 2027\r\n\r\n"
        "AHV-Nr.;Name;Vorname;Geburtsdatum;Geschlecht;Eintritt;Austritt;Jahreslohn;Pensum\r\n"
        f"{anna.ahv_number};Muster;Kim;12.04.1985;m;01.01.2026;31.03.2027;82'000.00;100%\r\n"
        f"{NEW};Rüegg;Zoé;01.02.1990;w;01.02.2027;;48'000.00;60%\r\n"
    )
    (path := fund.folder / "löhne.csv").write_bytes(text.encode("cp1252"))
    command = "payroll", "import", path, "--employer", "beispiel ag"
    with pytest.raises(Refused, match=r"2 errors; nothing was stored\nrow 4, column date"):
        fund.run(*command)

    found = fund.json(*command, "--valid-from", "1.1.2027", "--all-staff")["proposals"]

    assert [(each["ahv_number"], each["verdict"], steps(each)) for each in found] == [
        (anna.ahv_number, "plausible", [("salary", "2027-01-01"), ("exit", "2027-03-31")]),
        (NEW, "plausible", [("entry", "2027-02-01")]),
        (forgotten.ahv_number, "flagged", [("exit", "2026-12-31")]),
    ]
    assert "Rüegg, Zoé" in fund.run("payroll", "show", found[0]["declaration_id"])


def test_the_queries_do_not_grow_with_the_staff(fund, declare):
    def queries(size):
        rows = [fund.member_row("2026-01-01") for _ in range(size)]
        fund.import_members(rows)
        people = [person(row["ahv_number"], salary(82_000, mutation("2026-03-01"))) for row in rows]
        people += [
            person(ahv_number(100 * size + n), salary(60_000, entry("2026-03-01")))
            for n in range(size)
        ]
        with CaptureQueriesContext(connection) as captured:
            assert accept_all(fund, declare(*people))["accepted"] == 2 * size
        return len(captured)

    assert queries(2) >= queries(20)


def test_one_persons_odd_but_valid_values_do_not_refuse_the_file(fund, anna, declare):
    placeholders = {"left": "9999-12-31", "status": "single", "since": "0001-01-01"}
    found = declare(
        person(anna.ahv_number, salary(82_000), level=110, **placeholders),
        person(NEW, salary(-500, entry("2026-03-01"))),
    )

    overtime, negative = found["proposals"]
    assert steps(overtime) == [("salary", "2026-01-01"), ("civil_status", "2026-01-01")]
    assert "employment_pct" not in overtime["transactions"][0]["details"]
    assert (negative["verdict"], causes(negative)) == ("blocked", "the salary is missing")
    assert len(found["remarks"]) == 2


def test_a_fund_sets_what_is_implausible(fund, anna, declare):
    open_books(fund, more="[payroll]\njump_pct = 5\nhigh_salary = 150_000")

    found = declare(raised(anna, 84_001), person(NEW, salary(150_001, entry("2026-03-01"))))

    jump, high = map(causes, found["proposals"])
    assert "by more than 5%" in jump
    assert "above 150'000.00" in high


@pytest.mark.parametrize("exit_date", ["2024-08-31", "31.12.9999"])
def test_in_a_staff_list_an_earlier_exit_or_the_end_of_time_is_none(fund, anna, exit_date):
    who = {name: anna.row[name] for name in ("ahv_number", "last_name", "first_name")}
    row = who | {"salary": 82_000, "entry_date": "2026-01-01", "exit_date": exit_date}
    options = "--employer", "Beispiel AG", "--valid-from", "2026-03-01"

    found = fund.json("payroll", "import", fund.table("staff.csv", [row]), *options)

    assert steps(found["proposals"][0]) == [("salary", "2026-03-01")]
