"""What holds for every request."""

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from tests.web.table import ADMINISTRATOR, ANYONE, APPROVER, AUDITOR, CLERK, MEMBER
from vorsorge.web import middleware

pytestmark = pytest.mark.usefixtures("specimen_site")


def admitted(sample, method, path):
    return {role for role in ANYONE if sample.client(role).generic(method, path).status_code == 200}


@pytest.mark.parametrize(
    ("method", "path", "roles"),
    [
        ("GET", "/undeclared/", set()),
        ("GET", "/reading/", {CLERK, APPROVER, AUDITOR, ADMINISTRATOR}),
        ("DELETE", "/reading/", {CLERK, APPROVER, ADMINISTRATOR}),
        ("HEAD", "/handlers/", {CLERK, APPROVER}),
        ("POST", "/handlers/", {APPROVER}),
    ],
)
def test_a_route_admits_only_whom_it_names(sample, method, path, roles):
    assert admitted(sample, method, path) == roles


def test_a_superuser_without_a_role_has_no_access(sample):
    client = sample.client(User.objects.create_superuser("root"))

    assert [client.get(path).status_code for path in ("/", "/reading/")] == [403, 403]


@pytest.mark.parametrize(
    ("role", "start", "menu"),
    [
        (CLERK, "/components/", 2),
        (AUDITOR, "/reading/", 2),
        (APPROVER, "/reading/", 1),
        (MEMBER, "/account/", 0),
    ],
)
def test_menu_and_start_page_follow_the_role(sample, role, start, menu):
    client = sample.client(role)

    assert client.get("/").url == start
    assert len(client.get("/account/").context["shell"]["menu"]) == menu


def test_htmx_is_sent_to_the_login_page_as_a_whole_and_back_to_its_page(sample):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://testserver/components/"}

    answer = sample.client().get("/reading/", headers=headers)

    assert answer["HX-Redirect"] == "/account/login/?next=/components/"


@pytest.mark.parametrize(
    ("path", "status", "text"),
    [
        ("/failing/denied/", 403, "Your role does not allow this."),
        ("/failing/missing/", 404, "Not found"),
        ("/failing/refusal/", 422, "The year &lt;2025&gt; is closed"),
        ("/failing/fault/", 500, "Something went wrong"),
        ("/reading/?q=%00", 400, "Bad request"),
        ("/account/signup/", 404, "Not found"),
    ],
)
def test_an_error_gets_a_page_of_the_site(sample, path, status, text):
    answer = Client(raise_request_exception=False).get(path)

    assert (answer.status_code, text in answer.text) == (status, True)
    assert "a secret" not in answer.text
    assert "no-store" in answer["Cache-Control"]
    assert "unsafe" not in answer["Content-Security-Policy"]


def test_an_error_under_the_api_is_json(sample):
    assert sample.client().get("/api/v1/no-such-thing/").json()["status"] == 404


def test_another_host_name_is_refused(sample):
    assert sample.client().get("/", headers={"Host": "other.example"}).status_code == 400


def test_a_form_without_its_token_is_refused(sample):
    answer = Client(enforce_csrf_checks=True).post("/account/login/")

    assert (answer.status_code, "The form has expired" in answer.text) == (403, True)


def test_only_files_may_be_large_and_only_up_to_their_limit(sample, settings):
    settings.MAX_UPLOAD_BYTES = 3 * 2**20
    client = sample.client(CLERK)

    def upload(megabytes):
        return client.post("/reading/", {"file": SimpleUploadedFile("a", bytes(megabytes * 2**20))})

    assert upload(2).status_code == 200
    assert (upload(3).status_code, "At most 3 MB" in upload(3).text) == (413, True)
    assert client.post("/reading/", "1" * 2**21, "application/json").status_code == 413


def test_each_user_has_so_many_requests_a_minute(sample, settings, monkeypatch):
    settings.REQUESTS_A_MINUTE = 2
    clerk, auditor = sample.client(CLERK), sample.client(AUDITOR)
    minute = middleware.time.time() // 60 * 60
    monkeypatch.setattr(middleware.time, "time", lambda: minute + 45)

    answers = [client.get("/reading/") for client in (clerk, clerk, clerk, auditor)]

    assert [each.status_code for each in answers] == [200, 200, 429, 200]
    assert answers[2]["Retry-After"] == "15"
    monkeypatch.setattr(middleware.time, "time", lambda: minute + 60)
    assert clerk.get("/reading/").status_code == 200
