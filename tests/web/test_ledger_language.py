"""The ledger's own words follow the request's language."""

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from tests.web.api.client import ROOT, Api
from vorsorge.accounts.domain.events import Flagged
from vorsorge.demo.population import ahv_number
from vorsorge.exchange.documents import Names
from vorsorge.office import uploads, work
from vorsorge.office.fund import runs
from vorsorge.office.roles import Role
from vorsorge.rules.language import say, speaking
from vorsorge.web.staff import events


@pytest.mark.parametrize(
    ("language", "working"),
    [("de", "Mindestzinssatz"), ("fr", "intérêt minimal légal"), ("it", "minimo legale")],
)
def test_a_page_explains_in_the_readers_language(sample, language, working):
    client = sample.client(Role.MEMBER)
    address = reverse("portal:movements")

    page = client.get(address, headers={"Accept-Language": language}).text

    assert working in page
    assert [each for each in ("the plan", "shadow account", " para ") if each in page] == []
    assert say("the member is not insured") == "the member is not insured"


def test_the_api_refuses_in_the_accepted_language(sample):
    response = Api(sample.user(Role.CLERK)).client.post(
        f"{ROOT}members/{sample.member.pk}/transactions/",
        {"type": "home_withdrawal", "date": "2026-12-01", "amount": "100.00"},
        content_type="application/json",
        headers={"Accept-Language": "fr-CH"},
    )

    (error,) = response.json()["errors"]
    assert error["detail"] == "100.00 est inférieur au minimum de 20'000.00 (art. 5 al. 1 OEPL)"


def test_the_work_list_does_not_keep_its_first_readers_language(sample):
    member = sample.join("2026-01-01", ahv_number=ahv_number(9_999))
    member.book("exit", "2026-06-30")

    def read(language):
        with speaking(language):
            work.catch_up()
            items = work.listing(sample.user(Role.CLERK), topic="due").page.items
        return items[-1].task.text

    assert read("it").endswith("sono dovuti e non sono stati pagati")
    assert read("de").endswith("sind fällig und nicht bezahlt")
    assert read("en").endswith("is due and not paid")


def test_an_uploads_errors_do_not_keep_the_uploaders_language(sample):
    clerk = sample.user(Role.CLERK)
    rows = "reference,ahv_number,type,date,amount\n"
    rows += f"W1,{sample.member.ahv_number},home_withdrawal,2026-12-01,100"
    with speaking("de"):
        upload = uploads.receive(clerk, "transactions", [ContentFile(rows.encode(), "t.csv")])

    with speaking("fr"):
        (problem,) = uploads.report(upload).problems

    assert problem.cause == "100.00 est inférieur au minimum de 20'000.00 (art. 5 al. 1 OEPL)"


def test_stored_failures_and_flags_are_retold(sample):
    english, clerk = "the member is not insured", sample.user(Role.CLERK)

    with speaking("de"):
        (failure,) = runs.named(clerk, [(sample.member.pk, english)])
        flagged = dict(events._details(Flagged(fact=2, reason=english), Names({})))

        assert failure.cause == say(english) != english
        assert say(english) in flagged.values()
