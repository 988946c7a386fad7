from datetime import date

import pytest

from tests.office.conftest import cells, employer, faults, login, pk, user
from vorsorge.office import details, employers, exports, forms, labels, members, search

ADDRESS = {"street": "Musterweg", "house_number": "1a", "postcode": "3000", "town": "Bern"}
NAMES = ["Müller", "Muller-Roth", "D'Angelo", "Bjørn", "Émery", "Strauß", "Scott", "Ott"]


def names(page):
    return [each.identity.last_name for each in page.items]


@pytest.fixture
def crowd(fund):
    rows = [fund.member_row("2026-01-01", last_name=name) for name in NAMES]
    rows[0] |= {"ahv_number": "756.1234.5678.97", "first_name": "Zoé", "employer": "Andere AG"}
    fund.import_members(rows)


def test_search_ignores_case_accents_and_the_order_of_words(crowd, clerk):
    expected = {
        "MUELL": ["Muller-Roth", "Müller"],
        "zoe müller": ["Müller"],
        "roth": ["Muller-Roth"],
        "dangelo": ["D'Angelo"],
        "d’ang": ["D'Angelo"],
        "bjorn": ["Bjørn"],
        "e\u0301mery": ["Émery"],
        "strauss": ["Strauß"],
        "ott": ["Ott"],
        "7561234567897": ["Müller"],
        "5678.97": ["Müller"],
        "756 1234 5678 97": ["Müller"],
        "%": [],
        "_\0": [],
    }

    assert {text: names(search.people(clerk, text)) for text in expected} == expected


def test_pages_follow_each_other_by_name_and_filters_narrow_them(crowd, clerk):
    first = search.people(clerk, size=5)
    second = search.people(clerk, size=5, after=first.next)
    (found,) = search.people(clerk, employer_id=employer("Andere AG").pk, plan="bvg-minimum").items

    assert names(first) == ["Bjørn", "D'Angelo", "Émery", "Muller-Roth", "Müller"]
    assert (names(second), second.next) == (["Ott", "Scott", "Strauß"], None)
    assert (found.employers, found.birth_date) == (["Andere AG"], date(1985, 4, 12))
    assert not search.people(clerk, insured_on=date(2025, 12, 31)).items


def test_someone_renamed_is_found_under_both_names(anna, clerk):
    members.rename(clerk, pk(anna), {"last_name": "Neu"})

    assert names(search.people(clerk, "muster")) == names(search.people(clerk, "neu")) == ["Neu"]


def test_a_form_creates_a_member_as_a_file_would(fund, anna, clerk):
    row = fund.member_row("01.07.2026", last_name='Total, "=1"', employment_pct="0.5")

    assert members.create(clerk, row, dry_run=True).member.figures.bvg_salary == 5_354_000
    assert not search.people(clerk, "total").items
    created = members.create(clerk, row)

    assert created.member.identity.last_name == 'Total, "=1"'
    assert created.member.figures.employments[0].employment_pct == 5_000
    assert members.create(clerk, row).repeated
    wrong = row | {"employer": "Nobody", "plan": "none"}
    assert faults(members.create, clerk, wrong).keys() == {"employer", "plan"}


def test_a_new_address_keeps_the_old_one_and_the_other_fields(anna):
    me = login(anna)
    details.change_contact(me, pk(anna), ADDRESS | {"email": "anna@example.org", "language": "FR"})
    for _ in range(2):
        details.change_contact(me, pk(anna), {"postcode": "69001", "town": "Lyon", "country": "fr"})

    new, old = details.of(me, pk(anna)).contacts

    assert old.address_lines == ["Musterweg 1a", "3000 Bern"]
    assert new.address_lines == ["Musterweg 1a", "69001 Lyon", "FRANCE"]
    assert (new.email, new.language) == ("anna@example.org", "fr")


@pytest.mark.parametrize(
    "fault",
    [
        {"postcode": "30000"},
        {"town": ""},
        {"town": "x" * 36},
        {"country": "Schweiz"},
        {"email": "a@example.org\r\nBcc: b@example.org"},
        {"language": "rm"},
        {"street": "a\0"},
        {"iban": "CH"},
    ],
)
def test_a_faulty_address_is_refused_with_its_field(anna, clerk, fault):
    assert faults(details.change_contact, clerk, pk(anna), ADDRESS | fault).keys() == fault.keys()


def test_employers_are_named_once_and_counted(crowd, clerk):
    new = employers.create(clerk, " Neu  AG ")
    employers.rename(clerk, new.pk, "Neuer AG")

    assert "name" in faults(employers.rename, clerk, new.pk, "BEISPIEL ag")
    assert [(each.name, each.members) for each in employers.listing(clerk)] == [
        ("Andere AG", 1),
        ("Beispiel AG", 7),
        ("Neuer AG", 0),
    ]
    assert [each.members for each in employers.listing(user("employer", employer=new))] == [0]


def lines(name, year=2025):
    firm = employer(name)
    return [
        (str(each.first), str(each.last), each.salary / 100, each.employee_contributions / 100)
        for each in employers.staff(user("employer", employer=firm), firm.pk, year).items
    ]


def test_an_employer_sees_only_the_time_with_itself(fund):
    member = fund.join("2025-01-01")
    member.book("employer_change", "2025-04-01", new_employer="Andere AG")
    member.book("salary", "2025-04-01", amount=86_460)
    member.book("employer_change", "2025-10-01", new_employer="Beispiel AG")
    member.book("salary", "2025-10-01", amount=66_460)
    member.also_join("2025-01-01", employer="Dritte AG", salary=50_000)
    fund.close_year(2025)

    # Half of 10% of the salary less 26,460, for a quarter or half of the year
    assert lines("Beispiel AG") == [
        ("2025-01-01", "2025-03-31", 80_000, 669.25),
        ("2025-10-01", "2025-12-31", 66_460, 500),
    ]
    assert lines("Andere AG") == [("2025-04-01", "2025-09-30", 86_460, 1_500)]
    assert lines("Andere AG", 2026) == []


def test_an_employer_sees_neither_a_passive_part_nor_insurance_after_a_dismissal(fund):
    fund.join("2025-01-01").book("disability", "2025-07-01", degree_pct=50)
    dismissed = fund.join("2025-01-01", born="1965-01-01", employer="Andere AG")
    dismissed.book("stay_insured", "2025-07-01")

    assert [line[:3] for line in lines("Beispiel AG")] == [("2025-01-01", "2025-12-31", 80_000)]
    assert lines("Andere AG") == [("2025-01-01", "2025-06-30", 80_000, 2_409.30)]  # 9% x 53,540 / 2
    assert lines("Andere AG", 2026) == []


def test_exports_hold_the_roles_figures_and_names_stay_text(fund, clerk):
    fund.join("2025-01-01", last_name="=1+1", opening_balance=10_000, opening_bvg_balance=0)
    fund.close_year(2025)
    boss = user("employer", employer=employer())

    (rolled,) = cells(fund, exports.roll_forward(clerk, 2025))
    (unnamed,) = cells(fund, exports.roll_forward(user("actuary"), 2025))
    (owed,) = cells(fund, exports.contributions(boss, employer().pk, 2025))

    assert (rolled["Last name"], rolled["Closing balance"]) == ("=1+1", "15479")
    assert rolled.keys() - unnamed.keys() == {"AHV number", "Last name", "First name"}
    assert owed["Employer's contributions"] == owed["Employee's contributions"] == "2677"
    assert owed["First day"] == "45658"  # a date that sorts: 1 January 2025, from 30 December 1899
    assert "year" in faults(exports.roll_forward, clerk, 2026)


@pytest.mark.parametrize("day", ["2025-01-01", "2025-07-01"])
def test_a_pensioner_who_was_taken_over_is_found_by_employer_and_plan(fund, clerk, day):
    ugo = {"ahv_number": "756.0000.0000.26", "last_name": "Esempio", "first_name": "Ugo"}
    ugo |= {"birth_date": "1950-02-10", "sex": "m", "take_over_date": day}
    ugo |= {"employer": "Beispiel AG", "plan": "bvg-minimum", "pension_type": "old_age"}
    ugo |= {"pension": 24_000, "bvg_pension": 15_000, "start_date": "2015-03-01"}
    fund.run("import", "pensioners", fund.table("p.csv", [ugo]), "--create-employers")
    fund.close_year(2025)
    fund.run("book", "death", ugo["ahv_number"], "--date", "2026-09-01")

    (found,) = search.people(clerk, employer_id=employer().pk, plan="bvg-minimum").items

    assert (found.employers, found.plans, found.left_on) == (["Beispiel AG"], ["bvg-minimum"], None)
    assert not employers.staff_of(employer(), 2025).exists()
    fund.verify()


def test_every_transaction_and_field_has_a_label():
    for form in forms.of_transactions():
        assert form.name in labels.TYPES
        assert {*form.names} <= {*labels.FIELDS}
