"""What the pages show and book. Who may open them is in routes.py."""

import threading

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.web.fund.routes import CONFIRM, RATE, SURPLUS, ias19_id, points_member, valuation_id
from vorsorge.accounts import fund
from vorsorge.accounts.models import Head, Receipt
from vorsorge.members.models import Employer, Person
from vorsorge.office.models import Approval
from vorsorge.tasks import runs
from vorsorge.tasks.models import Run


def url(name, *args):
    return reverse(f"fund:{name}", args=args)


def test_the_answer_comes_before_the_work_which_a_thread_then_does(commits, sample, monkeypatch):
    answered, work = threading.Event(), runs.work
    monkeypatch.setattr(runs, "work", lambda chunk: answered.wait(30) and work(chunk))
    clerk, htmx = sample.client("clerk"), {"HX-Request": "true"}

    page = clerk.post(url("start", "credit"), {"through": "31.12.2026"}).url
    assert "People done: 0 of" in clerk.get(page, headers=htmx).text
    (thread,) = (each for each in threading.enumerate() if each.name == "run")
    answered.set()
    thread.join(30)

    assert clerk.get(page, headers=htmx)["HX-Refresh"] == "true"
    assert "Savings, employees" in clerk.get(page).text


def test_a_double_click_starts_one_valuation_and_shares_one_surplus(sample, at_once):
    client, before = sample.client("administrator"), Run.objects.count()
    for path, data in (
        (url("start", "value"), {"year": 2025}),
        (url("surplus"), SURPLUS | CONFIRM),
    ):
        first, second = (client.post(path, data | {"once": path}) for _ in range(2))
        assert first.url == second.url

    assert Run.objects.count() == before + 2
    assert Receipt.objects.filter(reference="surplus-2026-11-30-1").count() == 1


def test_a_rate_lists_whom_it_affects_and_then_waits(sample):
    clerk, version = sample.client("clerk"), fund.current().version
    asked = RATE | {"year": "2025", "rate_pct": "3,25"}

    preview = clerk.post(url("propose_rate"), asked, follow=True)
    assert sample.member.pk in [each.identity.id for each in preview.context["affected"]]
    assert not Approval.objects.exists()
    clerk.post(url("propose_rate"), asked | CONFIRM)

    assert Approval.objects.get().content["rate_pct"] == "3.25"
    assert fund.current().version == version


def test_an_indexation_and_a_recalculation_are_previewed_and_can_be_changed(sample):
    clerk = sample.client("clerk")
    asked = {"year": "2027", "began": "2019", "index_start": "104.0", "index_end": "110.3"}

    assert "<dd>6.1%</dd>" in clerk.post(url("set_indexation"), asked, follow=True).text
    assert 'value="110.3"' in clerk.post(url("set_indexation"), asked | {"step": "back"}).text
    preview = clerk.post(url("recalculate"), {"year": "2025"}, follow=True).text
    assert "closed years change" in preview
    assert "Book the corrections" not in preview


@pytest.mark.parametrize(
    ("path", "data", "field", "cause"),
    [
        (("propose_rate",), RATE | {"rate_pct": "21"}, "rate_pct", "from 0 to 20"),
        (("assets",), {"year": "twenty", "available": "1"}, "year", "twenty"),
        (("assets",), {"year": "2025", "available": "-1"}, "__all__", "negative"),
        (("start", "close_year"), {"year": "2026"}, "__all__", "has not ended"),
        (("start", "ias19"), {"year": "2026"}, "__all__", "not closed"),
        (("start", "ias19"), {"year": "2025", "assumptions": b"a = "}, "__all__", "TOML"),
        (("profile",), {"file": b"nome = 'x'"}, "__all__", "unknown key"),
    ],
)
def test_a_refusal_stands_at_its_field(sample, path, data, field, cause):
    sent = {k: SimpleUploadedFile("a.toml", v) if type(v) is bytes else v for k, v in data.items()}
    answer = sample.client("administrator").post(url(*path), sent)

    assert cause in " ".join(answer.context["form"].errors[field])


def test_no_page_names_anyone_to_an_actuary(sample, at_once):
    points_member(sample)
    projection = f"{url('projection', *ias19_id())}?person={sample.member.pk}"
    paths = [projection, url("reserves", "variable", 2025)]
    clerk, actuary = sample.client("clerk"), sample.client("actuary")
    pages = [(clerk.get(path).text, actuary.get(path).text) for path in paths]
    compared = (
        each.post(url("comparison"), {"on": "20.12.2026"}, follow=True) for each in (clerk, actuary)
    )
    pages.append(tuple(each.text for each in compared))
    Head.objects.filter(stream=sample.member.pk).update(state=b"damaged")
    failed = clerk.post(url("start", "close_year"), {"year": 2026, "dry_run": "on"}).url
    pages.append((clerk.get(failed).text, actuary.get(failed).text))

    people = Person.objects.all()
    secrets = [text for each in people for text in (each.ahv_number, f"{each.last_name}, ")]
    for named, nameless in pages:
        assert any(secret in named for secret in secrets)
        assert not any(secret in nameless for secret in secrets)
        assert "Person no." in nameless


def test_an_employers_name_stays_text(sample):
    Employer.objects.filter(pk=sample.employer.pk).update(name="<b>Fett</b> AG")

    assert "&lt;b&gt;Fett" in sample.client("auditor").get(url("year", 2025)).text


def test_what_does_not_exist_is_not_found(sample):
    client = sample.client("administrator")
    paths = [url("plan", "none"), url("reserves", "comfort", 2025), url("year", 2026)]
    paths += [url("start", "none"), url("template", "none"), url("ias19", *valuation_id())]
    paths += [url(name, 10**20) for name in ("run", "valuation", "pdf", "year")]

    assert {client.get(path).status_code for path in paths} == {404}
    assert client.post(url("statements", 10**20)).status_code == 404


def test_lists_need_no_more_queries_for_more_rows(sample, at_once):
    client = sample.client("administrator")

    def counts():
        for name in ("dashboard", "runs", "valuations", "assets"):
            with CaptureQueriesContext(connection) as queries:
                client.get(url(name))
            yield len(queries)

    client.get(url("dashboard"))
    before = list(counts())
    client.post(url("assets"), {"year": 2025, "available": 9_000_000}, follow=True)
    client.post(url("start", "value"), {"year": 2025})
    assert list(counts()) == before


def test_the_services_words_are_translated_too(sample):
    page = sample.client("clerk").get(url("runs"), headers={"Accept-Language": "de"}).text

    assert "Lauf starten" in page
    assert "Beitragslauf bis 30.11.2026" in page


def test_a_reports_tables_are_translated(sample):
    french = {"Accept-Language": "fr"}
    page = sample.client("auditor").get(url("valuation", *valuation_id()), headers=french).text

    assert "Capital des bénéficiaires de rente" in page
    assert "Capital of pensioners" not in page
