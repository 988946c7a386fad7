"""What holds for every operation: errors, paging, idempotency keys and tokens."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import MULTIPART_CONTENT

from tests.fund import Refused
from tests.web.api import examples
from tests.web.api.client import ROOT, faults
from tests.web.api.examples import TRANSFER
from tests.web.table import APPROVER, CLERK, MEMBER
from vorsorge.members.models import Employer, Person
from vorsorge.office import employers
from vorsorge.office.models import IdempotencyRecord, Token, Upload


def problem_of(response):
    body = response.json()
    assert response["Content-Type"] == "application/problem+json"
    assert list(body) == ["status", "code", "title", "detail", "errors"]
    assert body["status"] == response.status_code
    assert body["errors"][0]["detail"]
    return body["status"], body["code"]


@pytest.mark.parametrize(
    ("method", "path", "body", "expected"),
    [
        ("GET", "nothing/", "", (404, "not_found")),
        ("GET", f"members/{10**30}/", "", (404, "not_found")),
        ("POST", "employers", '{"name": "Neu AG"}', (404, "not_found")),
        ("DELETE", "members/", "", (405, "method_not_allowed")),
        ("POST", "schema/", "", (405, "method_not_allowed")),
        ("POST", "docs/", "", (405, "method_not_allowed")),
        ("POST", "employers/", '{"name": ', (400, "malformed")),
        ("POST", "employers/", "[]", (400, "malformed")),
        ("POST", "employers/", b'{"name": "\xff"}', (400, "malformed")),
        ("POST", "employers/", r'{"name": "\ud800"}', (400, "malformed")),
        ("POST", "employers/", r'{"name": "a\u0000"}', (400, "malformed")),
        pytest.param("POST", "employers/", "[" * 100_000, (400, "malformed"), id="deep"),
        pytest.param("POST", "employers/", " " * 2**21, (413, "too_large"), id="large"),
        ("POST", "employers/", '{"name": " "}', (422, "refused")),
        ("POST", "uploads/", "{}", (415, "unsupported_media_type")),
        ("GET", "members/?cursor=x", "", (400, "malformed")),
        ("GET", "members/?limit=1&limit=2", "", (400, "malformed")),
        ("GET", "members/?serach=Muster", "", (400, "malformed")),
        ("GET", "members/?search=%00", "", (400, "malformed")),
        ("GET", "figures/?on=0001-01-01", "", (400, "malformed")),
        ("GET", "figures/?known_at=2025", "", (400, "malformed")),
        ("GET", "figures/?on=2199-01-01", "", (422, "refused")),
        ("GET", "access-log/", "", (403, "denied")),
    ],
)
def test_every_failure_has_the_one_format(api, method, path, body, expected):
    response = api(CLERK).client.generic(method, ROOT + path, body, "application/json")
    assert problem_of(response) == expected


def test_so_have_throttling_and_a_fault(api, settings, monkeypatch):
    client = api(CLERK).client
    client.raise_request_exception = False
    monkeypatch.setattr(employers, "listing", lambda *_: 1 / 0)
    broken = client.get(ROOT + "employers/")
    assert problem_of(broken) == (500, "server_error")
    assert "zero" not in broken.text

    settings.REQUESTS_A_MINUTE = 0
    throttled = client.get(ROOT + "me/")
    assert problem_of(throttled) == (429, "throttled")
    assert 0 < int(throttled["Retry-After"]) <= 60


def test_one_answer_names_every_fault_by_its_field(api, sample):
    body = {"type": "transfer_in", "amount": 1250.0, "bvg_amount": "1,5", "ammount": "1"}
    found = faults(api(CLERK).post(f"members/{sample.member.pk}/transactions/", body, 400))

    assert found.keys() == {"date", "amount", "bvg_amount", "ammount"}
    assert found["amount"] == 'This must have the form of "1250.00".'


def test_texts_follow_the_language(api):
    response = api(CLERK).client.get(ROOT + "figures/?on=x", headers={"Accept-Language": "de"})
    assert faults(response.json()) == {"on": 'Dies muss die Form von "2025-12-31" haben.'}


def test_pages_bring_everything_once_and_keep_the_filter(api, sample):
    clerk = api(CLERK)
    everyone = [each["id"] for each in clerk.all("members/", limit=7)]
    assert sorted(everyone) == sorted(Person.objects.values_list("pk", flat=True))
    assert len(clerk.all("employers/", limit=1)) == Employer.objects.count()

    staff = clerk.all("members/", employer_id=sample.employer.pk, limit=2)
    assert staff == clerk.get("members/", employer_id=sample.employer.pk)["results"]
    assert 2 < len(staff) < len(everyone)

    events = clerk.all(f"members/{sample.member.pk}/events/", limit=5)
    assert [each["version"] for each in events] == list(range(1, len(sample_events(sample)) + 1))


def sample_events(sample):
    return sample.json("history", sample.member.ahv_number)["events"]


def test_the_same_key_replays_the_answer_and_books_once(api, sample):
    clerk, path = api(CLERK), f"members/{sample.member.pk}/transactions/"
    first = clerk.send("post", path, TRANSFER, key="k")
    booked = sample_events(sample)
    again = clerk.send("post", path, dict(reversed(TRANSFER.items())), key="k")

    assert (again.status_code, again.content) == (201, first.content)
    assert (first.get("Idempotent-Replayed"), again["Idempotent-Replayed"]) == (None, "true")
    for elsewhere, body in [
        (path, TRANSFER | {"amount": "10001"}),
        (f"members/{sample.stranger.pk}/transactions/", TRANSFER),
    ]:
        assert clerk.post(elsewhere, body, 409, key="k")["code"] == "idempotency_key_reused"
    assert sample_events(sample) == booked


def test_a_key_is_its_users_own_and_a_refusal_leaves_it_unused(api):
    api(CLERK).post("employers/", {"name": " "}, 422, key="k")
    assert api(CLERK).post("employers/", {"name": "A AG"}, 201, key="k")["name"] == "A AG"
    assert api(APPROVER).post("employers/", {"name": "B AG"}, 201, key="k")["name"] == "B AG"


def test_a_key_covers_the_content_of_a_file(api, sample):
    def upload(file, status):
        body = {"kind": "transactions", "file": file}
        return api(CLERK).post("uploads/", body, status, key="k", content_type=MULTIPART_CONTENT)

    first = upload(examples.transactions_file(sample), 202)
    assert first["status"] == "checked"
    assert upload(examples.transactions_file(sample), 202) == first
    upload(examples.transactions_file(sample, "1001"), 409)
    upload(SimpleUploadedFile("transactions.csv", b"other"), 409)
    assert Upload.objects.count() == 1


def bearing(secret):
    return Client().get(ROOT + "me/", headers={"Authorization": f"Bearer {secret}"})


def test_a_token_is_shown_once_and_works_until_it_is_revoked(sample):
    session, options = sample.client(MEMBER), {"headers": {"Idempotency-Key": "k"}}
    issued, again = (
        session.post(ROOT + "tokens/", {"name": "app"}, "application/json", **options).json()
        for _ in range(2)
    )
    secret = issued["secret"]

    assert again == issued | {"secret": None}
    assert secret not in str([*Token.objects.values(), *IdempotencyRecord.objects.values()])
    assert bearing(secret).json()["member_id"] == sample.member.pk
    session.post(f"{ROOT}tokens/{issued['id']}/revoke/", {}, "application/json")
    assert problem_of(refused := bearing(secret)) == (401, "unauthenticated")
    assert refused["WWW-Authenticate"].startswith("Bearer")


def test_a_token_issues_no_token(api):
    assert "needs a login" in api(CLERK).post("tokens/", {"name": "another"}, 403)["detail"]


def test_a_session_writes_only_with_its_csrf_token(sample):
    client = Client(enforce_csrf_checks=True)
    client.force_login(sample.user(CLERK))
    response = client.post(ROOT + "employers/", {"name": "Neu AG"}, "application/json")
    assert problem_of(response) == (403, "denied")


def test_the_command_issues_lists_and_revokes(sample, clock):
    secret = sample.run("token", "issue", "Clerk@example.org", "--name", "payroll").strip()
    brief = sample.json("token", "issue", "clerk@example.org", "--name", "trial", "--days", 1)
    assert bearing(secret).json()["role"] == bearing(brief["secret"]).json()["role"] == "clerk"
    assert "payroll" in (listed := sample.run("token", "list"))
    assert secret not in listed

    clock.set("2026-12-21T12:01")
    assert (bearing(secret).status_code, bearing(brief["secret"]).status_code) == (200, 401)
    sample.run("token", "revoke", sample.json("token", "list")["tokens"][0]["id"])
    assert bearing(secret).status_code == 401
    with pytest.raises(Refused, match="has no active login"):
        sample.run("token", "issue", "nobody@example.org", "--name", "x")
    with pytest.raises(Refused, match="there is no token 999"):
        sample.run("token", "revoke", 999)
