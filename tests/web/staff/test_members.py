"""Finding members, and what their pages show."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.web.staff import cases
from tests.web.staff.cases import confirm, text, url
from tests.web.table import APPROVER, AUDITOR, CLERK
from vorsorge.members.models import Person
from vorsorge.office import rules
from vorsorge.office.models import Approval

TABS = ("member", "explanation", "timeline", "pass_on", "divorce_share", "details", "documents")
IBAN = "CH93 0076 2011 6238 5295 7"


def test_every_story_can_be_read(sample):
    auditor = sample.client(AUDITOR)

    for person in Person.objects.all():
        for tab in ("member", "timeline", "pass_on"):
            answer = auditor.get(url(tab, person.pk))
            assert answer.status_code == 200
            assert "/book/" not in answer.text


def test_search_finds_by_name_and_by_number(sample):
    clerk, person = sample.client(CLERK), sample.stranger

    for asked in (f"{person.first_name} {person.last_name}".upper(), person.ahv_number):
        assert url("member", person.pk) in cases.links(clerk.get(url("members"), {"q": asked}))
    assert "Nobody was found" in text(clerk.get(url("members"), {"q": "Xyz"}))


def test_figures_as_known_before_a_late_booking_leave_it_out(sample, clock):
    clerk, page = sample.client(CLERK), url("member", sample.member.pk)
    clock.set("2026-12-20T15:30:20")
    late = {"date": "30.06.2026", "amount": "7000", "bvg_amount": "0"}
    confirm(clerk, clerk.post(url("book", sample.member.pk, "transfer_in"), late))
    minute = f"{cases.last_recorded():%d.%m.%Y %H:%M}"

    def balance(known_at):
        answer = clerk.get(page, {"on": "30.06.2026", "known_at": known_at})
        return answer.context["member"].figures.balance

    earlier = balance(minute.replace(":30", ":29"))
    assert [balance(each) - earlier for each in (minute, "20.12.2026", "")] == [700_000] * 3


@pytest.mark.parametrize(
    "asked",
    [
        {"on": "31.02.2025"},
        {"on": "01.01.2999"},
        {"known_at": "0001-01-01"},
        {"known_at": "1.1.1990"},
    ],
)
def test_a_day_that_cannot_be_shown_says_why(sample, asked):
    answer = sample.client(CLERK).get(url("member", sample.member.pk), asked)

    assert answer.context["form"].errors
    assert "member" not in answer.context


def test_the_explanation_shows_a_late_transfer_and_its_interest(sample):
    answer = sample.client(CLERK).get(url("explanation", sample.member.pk), {"year": 2023})

    balance = text(answer).split("Retirement balance 2023")[1].split("Closing balance")[0]
    assert "Transfer in" in balance
    assert "10'000.00" in balance
    assert balance.count("x 180/360") == 2  # the interest up to 30 June, and after it


def test_the_timeline_marks_what_was_reversed(sample):
    person = sample.person("slips_that_are_corrected")

    told = sample.client(CLERK).get(url("timeline", person.pk), {"all": ""}).context["told"]

    transfers = [each for each in told if each.title == "Transfer in"]
    assert [(each.details[0][1][4:], each.reversible) for each in transfers] == [
        ("25'000.00", True),
        ("52'000.00", False),
    ]
    assert not any(each.reversible for each in told if each.title == "Posting")


@pytest.mark.parametrize("tab", TABS)
def test_a_longer_history_takes_no_more_queries(sample, tab):
    clerk, person = sample.client(CLERK), sample.member

    def queries():
        clerk.get(url(tab, person.pk))
        with CaptureQueriesContext(connection) as made:
            clerk.get(url(tab, person.pk))
        return len(made)

    def grow(day):
        stated = {"date": day, "amount": "10", "bvg_amount": "0"}
        confirm(clerk, clerk.post(url("book", person.pk, "transfer_in"), stated))
        clerk.post(url("documents", person.pk), {"kind": "on-demand", "on": day})

    grow("01.03.2026")
    before = queries()
    grow("01.04.2026")
    assert queries() == before


def test_a_name_stays_text_and_the_former_one_is_kept(sample):
    clerk, person = sample.client(CLERK), sample.member
    stated = {"last_name": "O'Neil <i>", "first_name": "Zoë", "ahv_number": person.ahv_number}

    answer = clerk.post(url("rename", person.pk), stated, follow=True)

    assert "O&#x27;Neil &lt;i&gt;" in answer.text
    assert "<i>" not in answer.text
    assert f"{person.last_name}, {person.first_name}" in text(answer)


def test_each_fault_of_an_address_stands_at_its_field(sample):
    stated = {"street": "Weg", "postcode": "12", "email": "anna"}

    answer = sample.client(CLERK).post(url("contact", sample.member.pk), stated)

    assert set(answer.context["form"].errors) == {"postcode", "town", "email"}


def test_bank_details_apply_once_approved(sample):
    person, approver = sample.member, sample.client(APPROVER)
    before = person.bank_accounts.count()
    sample.client(CLERK).post(url("bank", person.pk), {"iban": IBAN.lower()})
    page = url("approval", Approval.objects.get().pk)

    assert IBAN in text(approver.get(page))
    assert person.bank_accounts.count() == before
    approver.post(page, {"step": "approve"})
    assert person.bank_accounts.latest("pk").iban == IBAN.replace(" ", "")


def test_the_approver_sees_a_board_rate(sample):
    stated = {"plan": "comfort", "year": "2026", "rate_pct": "3.125"}
    approval = rules.propose_rate(sample.user(CLERK), stated)

    assert "3.125%" in text(sample.client(APPROVER).get(url("approval", approval.pk)))


@pytest.mark.parametrize(
    ("story", "stated", "title"),
    [
        ("a_home", {"kind": "annual"}, "Pension statement 2025"),
        ("a_home", {"kind": "on-demand"}, "Pension statement as at 20.12.2026"),
        ("an_exit_with_a_late_raise", {"kind": "exit"}, "Exit statement as at 30.06.2024"),
        ("buy_ins", {"kind": "buy-in", "on": "1.5.2024"}, "Tax certificate for buy-ins 2024"),
    ],
)
def test_each_kind_of_statement_is_issued_once_and_downloaded(sample, story, stated, title):
    clerk, person = sample.client(CLERK), sample.person(story)
    before = person.documents.count()

    for _ in range(2):
        answer = clerk.post(url("documents", person.pk), stated, follow=True)

    document = person.documents.latest("pk")
    assert f"Ready: {title}" in text(answer)
    assert person.documents.count() <= before + 1
    assert clerk.get(url("document", person.pk, document.pk)).getvalue().startswith(b"%PDF")
    assert clerk.get(url("document", sample.member.pk, document.pk)).status_code == 404
