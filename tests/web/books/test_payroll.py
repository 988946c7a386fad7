import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.books import elm
from tests.web.books import payroll_routes as routes
from tests.web.table import CLERK, EMPLOYER
from vorsorge.demo.population import ahv_number
from vorsorge.members.models import Employer


def upload(client, text, name="list.csv", **fields):
    file = SimpleUploadedFile(name, text.encode())
    started = client.post(reverse("api:list_declarations"), {"file": file, **fields})
    if started.status_code != 202:
        return started
    return client.get(reverse("api:get_received_salaries", args=[started.json()["run_id"]]))


def entry_of(number):
    header = "ahv_number;last_name;first_name;birth_date;sex;type;date;salary;plan"
    return f"{header}\n{number};Probe;Pia;1991-01-01;f;entry;2026-12-01;60000;comfort\n"


def test_an_employer_cannot_tell_a_stranger_from_another_employers_member(sample):
    client, seen = sample.client(EMPLOYER), []
    for number in (sample.stranger.ahv_number, ahv_number(5_000)):
        answer = upload(client, entry_of(number))
        pages = [
            client.get(reverse(route, args=[answer.json()["id"]]))
            for route in ("api:list_declared_rows", "books:own_declaration")
        ]
        text = "".join(each.content.decode() for each in (answer, *pages)).replace(number, "")
        seen.append(re.sub(r'"id":\d+|own/\d+|"received_at":"[^"]+"|"\w{64}"', "", text))
        assert [each.status_code for each in (answer, *pages)] == [200, 200, 200]

    assert seen[0] == seen[1]


def test_an_employer_declares_for_itself_alone(sample):
    client, other = sample.client(EMPLOYER), Employer.objects.exclude(pk=sample.employer.pk).first()
    assert upload(client, entry_of(ahv_number(5_000)), employer_id=other.pk).status_code == 403
    somebody = elm.person(ahv_number(5_000), elm.salary(60_000))
    refused = upload(client, elm.declaration(somebody, company=other.name), "elm.xml")
    assert "is not that of Exemple Santé SA" in str(refused.json())

    theirs = upload(sample.client(CLERK), entry_of(ahv_number(5_000)), employer_id=other.pk).json()
    listed = client.get(reverse("api:list_declarations")).json()["results"]
    assert {each["employer_id"] for each in listed} == {sample.employer.pk}
    assert client.get(reverse("api:list_declared_rows", args=[theirs["id"]])).status_code == 404


def test_an_employer_sees_its_contributions_once_staff_have_accepted(sample):
    client = sample.client(EMPLOYER)
    key = upload(client, entry_of(ahv_number(5_000))).json()["id"]

    def row():
        return client.get(reverse("api:list_declared_rows", args=[key])).json()["results"][0]

    assert (row()["state"], row()["insured"]) == ("open", [])
    sample.client(CLERK).post(reverse("books:declaration", args=[key]), {"step": "accept"})
    (job,) = sample.json("show", ahv_number(5_000), "--on", "2026-12-01")["employments"]
    (insured,) = row()["insured"]
    assert (row()["state"], insured) == ("accepted", {name: job[name] for name in insured})


def test_a_refusal_is_in_the_readers_language(sample):
    file = SimpleUploadedFile("elm.xml", elm.declaration().encode()[:-40])
    answer = sample.client(EMPLOYER).post(
        reverse("books:own_declarations"), {"file": file}, headers={"Accept-Language": "de"}
    )
    assert "Das XML bricht in Zeile" in answer.content.decode()
    assert list((sample.folder / "home" / "uploads" / "passing").iterdir()) == []


def test_a_clerk_corrects_a_slip_and_accepts_the_rest(browser, sample):
    page = browser.open(CLERK, reverse("staff:work"))
    page.get_by_role("link", name=sample.employer.name).first.click()
    browser.check(page, "declaration")
    page.get_by_role("row").filter(has_text="more than 20%").get_by_role("link").click()
    page.get_by_text("Amend", exact=True).click()
    browser.check(page, "proposal")
    page.get_by_label("Annual salary").fill("91'000")
    page.get_by_role("button", name="Propose anew").click()
    page.get_by_role("button", name="Accept and book").click()
    page.get_by_role("button", name="Accept all plausible").click()

    declared = sample.json("payroll", "show", *routes.salaries(sample))["proposals"]
    (amended,) = (each for each in declared if each["amended"])
    assert (declared[0]["state"], amended["state"]) == ("accepted", "accepted")
    assert sample.json("show", amended["ahv_number"])["employments"][0]["salary"] == "91000.00"
