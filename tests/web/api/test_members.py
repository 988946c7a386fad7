"""The members' side, as its users go through it."""

import io
import json
from decimal import Decimal
from hashlib import sha256

import pytest
from django.db import connection
from django.test.client import MULTIPART_CONTENT
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from tests.web.api import examples
from tests.web.api.client import faults
from tests.web.api.examples import IBAN, TRANSFER
from tests.web.table import ACTUARY, APPROVER, AUDITOR, CLERK, EMPLOYER, MEMBER


@pytest.fixture
def kim(api, sample):
    """The path of a woman of 41 who entered the minimum plan on 1 January 2026, earning 80,000."""
    return f"members/{api(CLERK).post('members/', examples.new_member(sample), 201)['member_id']}/"


def balance(client, member, **query):
    return client.get(f"{member}figures/", on="2026-12-31", **query)["figures"]["balance"]


def test_figures_on_a_day_as_known_at_a_moment(api, kim, clock):
    clerk = api(CLERK)
    clock.set("2026-12-21T09:00")
    preview = clerk.post(f"{kim}transactions/preview/", TRANSFER)
    assert balance(clerk, kim) == "5354.00"  # 10% of 80,000 - 26,460

    booking = clerk.post(f"{kim}transactions/", TRANSFER | {"reference": "T1"}, 201)

    assert (booking["status"], booking["effect"]["after"]) == ("booked", preview["after"])
    assert balance(clerk, kim) == "15416.50"  # and 10,000 with half a year at 1.25%
    assert balance(clerk, kim, known_at="2026-12-21T08:59:00+01:00") == "5354.00"
    (event,) = clerk.all(f"{kim}events/", type="transfer_received")
    assert (event["reference"], event["details"]["amount"]) == ("T1", "10000.00")
    accounts = clerk.all(f"{kim}explanation/", on="2026-12-31", year=2026)
    (plan,) = (each for each in accounts if each["account"] == "plan")
    assert "62.50" in [each["amount"] for each in plan["items"]]


def test_the_figures_of_every_kind_of_member_are_those_of_the_command(api, sample):
    auditor = api(AUDITOR)
    listed = auditor.all("figures/", on="2026-06-30", limit=20)
    lines = sample.run("show", "--all", "--on", "2026-06-30", "--json").splitlines()
    printed = {each["ahv_number"]: each for each in map(json.loads, lines)}

    assert {each["member"]["ahv_number"] for each in listed} == printed.keys()
    for each in listed:
        shown = printed[each["member"]["ahv_number"]]
        del each["figures"]["workings"]
        assert each["figures"].items() <= shown.items()
        auditor.get(f"members/{each['member']['id']}/explanation/")  # against the schema


def test_the_number_of_queries_does_not_grow_with_the_page(api):
    def queries(path, limit):
        with CaptureQueriesContext(connection) as captured:
            auditor.get(path, limit=limit)
        return len(captured)

    (auditor := api(AUDITOR)).get("me/")
    for path in ("members/", "access-log/"):
        assert queries(path, 2) == queries(path, 40)


def test_an_actuary_learns_no_name(api, sample):
    widowed = sample.person("a_death_with_a_family")
    answer = api(ACTUARY).get(f"members/{widowed.pk}/figures/")

    assert set(answer["member"].values()) == {widowed.pk, None}
    assert {each["person"] for each in answer["figures"]["dependants"]} == {None}
    assert "756." not in str(api(ACTUARY).all("figures/"))


def test_an_employer_finds_only_itself_and_no_balance(api, sample, kim):
    employer = api(EMPLOYER)
    assert [each["id"] for each in employer.all("employers/")] == [sample.employer.pk]
    staff = employer.all(f"employers/{sample.employer.pk}/staff/", year=2026, limit=3)
    assert "80000.00" in [each["salary"] for each in staff]
    assert "balance" not in str(staff)


def test_a_payout_waits_for_a_second_person(api, kim):
    proposer, approver = api(CLERK), api(APPROVER)
    proposer.post(f"{kim}transactions/", {"type": "exit", "date": "2026-06-30"}, 201)
    booking = proposer.post(f"{kim}transactions/", {"type": "payout", "date": "2026-06-30"}, 201)
    path = f"approvals/{booking['approval_id']}/"

    assert booking["status"] == "waiting"
    review = approver.get(path)
    assert [each["amount"] for each in review["outflows"]] == ["2677.00"]  # half of 5,354
    assert (review["may_approve"], proposer.get(path)["may_approve"]) == (True, False)
    assert balance(proposer, kim) != "0.00"
    assert approver.post(f"{path}approve/")["decided_by"] == "approver@example.org"
    assert balance(proposer, kim) == "0.00"
    assert approver.all("approvals/", status="waiting") == []


def test_bank_details_hold_once_approved_and_outdate_a_rival(api, sample):
    member, approver, path = api(MEMBER), api(APPROVER), f"members/{sample.member.pk}/"
    assert "iban" in faults(member.post(f"{path}bank-account/", {"iban": IBAN[:-1] + "8"}, 422))
    first, second = (
        member.post(f"{path}bank-account/", {"iban": IBAN, "holder": name}, 201)["approval_id"]
        for name in ("One", "Two")
    )
    assert member.get(path)["waiting_ibans"] == [IBAN, IBAN]

    approver.post(f"approvals/{first}/approve/")

    assert member.get(path)["bank_account"]["holder"] == "One"
    assert approver.post(f"approvals/{second}/approve/", status=409)["code"] == "outdated"


def test_a_patch_changes_only_what_it_names(api, kim):
    clerk = api(CLERK)
    clerk.patch(f"{kim}contact/", {"email": "kim@example.org", "language": "fr"})
    clerk.patch(f"{kim}contact/", {"email": ""})
    found = clerk.patch(kim, {"last_name": "Beispiel"})

    assert (found["contact"]["email"], found["contact"]["language"]) == ("", "fr")
    assert (found["first_name"], found["former_names"][0]["last_name"]) == ("Kim", "Muster")


def test_a_member_simulates_to_the_limit_and_staff_book_the_request(api, sample):
    member, clerk, path = api(MEMBER), api(CLERK), f"members/{sample.member.pk}/simulations/"
    most = Decimal(member.get(f"{path}limits/", type="buy_in")["most"])
    too_much = member.post(path, {"type": "buy_in", "amount": str(most + Decimal("0.01"))}, 422)
    assert "amount" in faults(too_much)
    found = member.post(path, buy_in := {"type": "buy_in", "amount": str(most)})
    assert Decimal(found["after"]["balance"]) - Decimal(found["before"]["balance"]) == most
    assert member.post(path, {"type": "retirement", "age": 65, "capital_pct": "25"})["projected"]

    sent = member.post("requests/", buy_in | {"note": "Grüezi"}, 201)
    assert clerk.get("work/")["open_requests"] == 1
    clerk.post(f"requests/{sent['id']}/book/", {"reference": "R1"})

    (followed,) = member.all("requests/", status="booked")
    assert (followed["note"], followed["after"]["balance"]) == ("Grüezi", found["after"]["balance"])


def test_a_file_is_tried_and_then_booked(api, sample):
    def upload(amount):
        body = {"kind": "transactions", "file": examples.transactions_file(sample, amount)}
        started = clerk.post("uploads/", body, 202, content_type=MULTIPART_CONTENT)
        return clerk.get(f"uploads/{started['id']}/")

    clerk, member = api(CLERK), f"members/{sample.member.pk}/"
    before, faulty, sound = balance(clerk, member), upload("much"), upload("1'000")
    (error,) = faulty["report"]["errors"]
    assert (faulty["status"], error["row"], error["column"]) == ("refused", 2, "amount")
    assert balance(clerk, member) == before

    assert clerk.post(f"uploads/{sound['id']}/book/", status=202)["status"] == "booked"
    assert Decimal(balance(clerk, member)) > Decimal(before) + 1000
    assert b"1'000" in clerk.get(f"uploads/{sound['id']}/files/0/")
    clerk.get(f"uploads/{sound['id']}/files/1/", 404)


def test_a_statement_as_pdf_and_in_the_common_form(api, kim):
    clerk, order = api(CLERK), {"type": "on_demand", "on": "2026-06-30", "language": "en"}
    issued = clerk.post(f"{kim}statements/", order, 201)
    path = f"{kim}statements/{issued['id']}/"

    assert sha256(pdf := clerk.get(f"{path}pdf/")).hexdigest() == issued["sha256"]
    assert "677.00" in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    capital = clerk.get(f"{path}common-api/")["personalPensionDetails"]["retirementCapital"]
    assert capital["balanceReferenceDate"] == 2677

    clerk.post(f"{kim}transactions/", TRANSFER, 201)
    clerk.post(f"{kim}statements/", order, 201)
    editions = clerk.all(f"{kim}statements/", type="on_demand", year=2026)
    assert [(each["edition"], each["superseded"]) for each in editions] == [(2, False), (1, True)]
    assert clerk.get(f"{path}pdf/") == pdf


def test_the_log_has_who_read_whose_figures(api, sample):
    api(ACTUARY).get(f"members/{sample.stranger.pk}/figures/")
    (entry,) = api(AUDITOR).all("access-log/", member_id=sample.stranger.pk, action="read")
    assert (entry["role"], entry["topic"]) == ("actuary", "figures")
