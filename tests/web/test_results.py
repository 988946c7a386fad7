"""Work that outlasts its request."""

import pytest
from django.core.files.base import ContentFile

from tests.web.api import examples
from tests.web.table import APPROVER, CLERK, EMPLOYER
from vorsorge.office import background, uploads
from vorsorge.office.models import Upload
from vorsorge.tasks import dispatch
from vorsorge.tasks.models import Run

HTMX = {"HX-Request": "true"}


@pytest.fixture
def finish(sample, monkeypatch):
    """Runs stand still until the test calls this."""
    monkeypatch.setattr(background, "launch", lambda *runs: None)
    monkeypatch.setattr(background, "BRIEFLY_SECONDS", 0)
    return lambda: dispatch.launch(Run.objects.latest("pk"))


def test_an_employer_follows_an_export_that_nobody_else_gets(sample, finish):
    employer = sample.client(EMPLOYER)
    page = employer.post("/portal/employer/export/?year=2025").url
    assert "<progress" in employer.get(page, headers=HTMX).text
    assert employer.get(f"{page}file/").status_code == 422

    finish()

    assert employer.get(page, headers=HTMX)["HX-Refresh"] == "true"
    assert f'href="{page}file/"' in employer.get(page).text
    assert employer.get(f"{page}file/").getvalue().startswith(b"PK")
    colleague = sample.client(sample.add_user(EMPLOYER, employer=sample.employer))
    assert colleague.get(f"{page}file/").status_code == 403


def test_a_file_cannot_be_booked_from_its_page_while_it_is_tried(sample, finish):
    clerk, file = sample.client(CLERK), examples.transactions_file(sample)
    progress = clerk.post("/staff/uploads/", {"kind": "transactions", "file": file}).url
    page = f"/staff/uploads/{Upload.objects.get().pk}/"
    waiting = clerk.get(page).text
    assert "is under way" in waiting
    assert ">Book</button>" not in waiting

    finish()

    assert clerk.get(progress).url == page
    assert ">Book</button>" in clerk.get(page).text


def test_a_file_with_a_payout_is_approved_in_a_run(sample, finish):
    member = sample.join(
        "2026-01-01", opening_balance=5_000, opening_bvg_balance=0, ahv_number="756.9217.0769.85"
    )
    member.book("exit", "2026-05-31")
    text = f"reference,ahv_number,date,type,amount\nP1,{member.ahv_number},2026-06-30,payout,1000\n"
    clerk, approver = sample.user(CLERK), sample.client(APPROVER)
    upload = uploads.receive(clerk, "transactions", [ContentFile(text.encode(), "out.csv")])
    uploads.book(clerk, upload.pk)
    finish()
    review = f"/staff/approvals/{upload.approvals.get().pk}/"

    progress = approver.post(review, {"step": "approve"}).url
    assert member.events("vested_benefit_paid") == []
    finish()

    assert approver.get(progress).url == review
    assert len(member.events("vested_benefit_paid")) == 1
