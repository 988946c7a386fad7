import email
import email.policy

import pytest
from allauth.mfa.models import Authenticator
from django.contrib.auth.models import User
from django.core import mail

from tests.fund import Refused
from tests.processes import closed_port
from tests.web.logging_in import app_code, mailed_link
from tests.web.sample import APP_KEY, PASSWORD
from tests.web.table import CLERK, EMPLOYER, MEMBER
from vorsorge.office.roles import STAFF, Role

CHOSEN = {"password1": "another long password", "password2": "another long password"}


def log_in(client, role, password=PASSWORD, **more):
    data = {"login": f"{role}@example.org", "password": password}
    return client.post("/account/login/", data | more)


def is_in(client):
    return client.get("/account/").status_code == 200


def invitation(sample, *arguments):
    return sample.json("invite", *arguments)["link"]


def test_an_invitation_ties_a_login_to_its_person_or_employer(sample):
    sample.run(
        "invite", "a@example.org", "--role", "member", "--member", sample.stranger.ahv_number
    )
    name = sample.employer.name.upper()
    sample.run(
        "invite", "b@example.org", "--role", "employer", "--employer", name, "--language", "fr"
    )

    assert User.objects.get(email="a@example.org").profile.person == sample.stranger
    assert User.objects.get(email="b@example.org").profile.employer == sample.employer
    assert [(each.to, each.subject) for each in mail.outbox] == [
        (["a@example.org"], "Ihr Zugang zu Ihrer Pensionskasse"),
        (["b@example.org"], "Votre accès à votre caisse de pension"),
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["CLERK@example.org", "--role", "auditor"], "already has a login"),
        (["a@example.org\nBcc: b@example.org", "--role", "clerk"], "not an email address"),
        (["a@example.org", "--role", "member"], "names a person"),
        (["a@example.org", "--role", "employer"], "names an employer"),
        (["a@example.org", "--role", "employer", "--employer", "Nobody AG"], "no employer"),
        (["a@example.org", "--role", "member", "--member", "756.9217.0769.85"], "no member"),
        (["a@example.org", "--again"], "has no login"),
        (["a@example.org"], "give --role"),
    ],
)
def test_a_faulty_invitation_stores_and_sends_nothing(sample, arguments, cause):
    with pytest.raises(Refused, match=cause):
        sample.run("invite", *arguments)

    assert (User.objects.count(), mail.outbox) == (len(Role), [])


def test_an_invitation_works_once(sample):
    link, client = invitation(sample, "new@example.org", "--role", "clerk"), sample.client()

    assert [client.post(link, CHOSEN).status_code for _ in range(2)] == [302, 404]


def test_an_invitation_lasts_seven_days(sample, clock):
    link = invitation(sample, "new@example.org", "--role", "clerk")

    clock.set("2026-12-27T11:59")
    assert sample.client().get(link).status_code == 200
    clock.set("2026-12-27T12:01")
    assert sample.client().get(link).status_code == 404


def test_a_new_invitation_ends_every_earlier_way_in(sample):
    client, user = sample.client(CLERK), sample.user(CLERK)
    token = user.profile.tokens.create(name="a", sha256="0", created_at=user.date_joined)

    first, second = (invitation(sample, user.email, "--again") for _ in range(2))

    token.refresh_from_db()
    assert token.revoked_at
    assert not is_in(client)
    assert not Authenticator.objects.filter(user=user)
    assert "not correct" in log_in(client, CLERK).text
    assert [client.get(link).status_code for link in (first, second)] == [404, 200]


def test_a_deactivated_user_is_out_at_once_and_gets_no_reset_link(sample):
    client = sample.client(MEMBER)

    sample.run("deactivate", "member@example.org")

    assert not is_in(client)
    client.post("/account/reset/", {"email": "member@example.org"})
    assert mail.outbox == []


def test_without_a_server_mail_goes_to_a_private_file(sample, settings):
    settings.EMAIL_BACKEND = "vorsorge.web.mail.Folder"

    link = sample.run("invite", "new@example.org", "--role", "clerk").split()[-1]

    (file,) = (settings.HOME / "mail").iterdir()
    message = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
    assert (file.stat().st_mode & 0o777, message["To"]) == (0o600, "new@example.org")
    assert sample.client().get(link).status_code == 200
    assert "Wählen Sie hier Ihr Passwort" in message.get_content()


def test_a_mail_server_that_is_down_leaves_no_login_and_betrays_none(sample, settings):
    with closed_port() as port:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
        with pytest.raises(Refused, match="could not be sent"):
            sample.run("invite", "new@example.org", "--role", "clerk")
        answer = sample.client().post("/account/reset/", {"email": "member@example.org"})

    assert (User.objects.count(), answer.url) == (len(Role), "/account/reset/sent/")


def test_a_reset_says_the_same_for_an_unknown_address(sample):
    answer = sample.client().post("/account/reset/", {"email": "nobody@example.org"})

    assert (answer.url, mail.outbox) == ("/account/reset/sent/", [])


def test_a_reset_ends_other_sessions_and_leaves_the_second_factor(sample):
    earlier, client = sample.client(CLERK), sample.client()
    client.post("/account/reset/", {"email": "clerk@example.org"})

    client.post(client.get(mailed_link()).url, CHOSEN)

    assert log_in(client, CLERK, CHOSEN["password1"]).url == "/account/login/code/"
    assert (is_in(earlier), is_in(client)) == (False, False)
    assert "no longer works" in sample.client().get(mailed_link(), follow=True).text


def test_five_wrong_passwords_block_that_login_alone(sample):
    client = sample.client()
    for _ in range(5):
        assert "not correct" in log_in(client, MEMBER, "wrong").text

    assert "Too many failed attempts" in log_in(client, MEMBER).text
    assert log_in(client, EMPLOYER).url == "/"


def test_wrong_codes_block_the_right_one(sample):
    client = sample.client()
    log_in(client, CLERK)
    for _ in range(5):
        assert "not correct" in client.post("/account/login/code/", {"code": "wrong"}).text

    assert "Too many" in client.post("/account/login/code/", {"code": app_code(APP_KEY)}).text
    assert client.post("/account/login/code/").status_code == 302
    assert not is_in(client)


def test_a_code_works_once(sample):
    clients, code = [sample.client(), sample.client()], app_code(APP_KEY)
    for client in clients:
        log_in(client, CLERK)
        client.post("/account/login/code/", {"code": code})

    assert [is_in(client) for client in clients] == [True, False]


def test_a_login_leads_to_no_other_site(sample):
    assert log_in(sample.client(), MEMBER, next="https://other.example/").url == "/"


def test_staff_get_nowhere_without_an_app_except_in_the_demo(sample, settings):
    assert APP_KEY not in str([each.data for each in Authenticator.objects.all()])
    Authenticator.objects.all().delete()

    assert {role for role in Role if not is_in(sample.client(role))} == STAFF
    assert sample.client(CLERK).get("/").url == "/account/app/set-up/"
    settings.DEMO = True
    assert is_in(sample.client(CLERK))


def test_after_the_secret_key_is_lost_staff_are_told_what_to_do(sample, settings):
    settings.SECRET_KEY, client = "another", sample.client()
    log_in(client, CLERK)

    answer = client.post("/account/login/code/", {"code": app_code(APP_KEY)})

    assert "Ask for a new invitation" in answer.text


def test_the_pages_behind_a_confirmed_password_replace_codes_and_app(sample):
    client = sample.client(CLERK)
    client.post("/account/confirm/", {"password": PASSWORD})

    assert "Make new codes" in client.get("/account/codes/new/").text
    assert len(client.post("/account/codes/new/", follow=True).context["unused_codes"]) == 10
    assert "set up a new one" in client.get("/account/app/remove/").text
    removed = client.post("/account/app/remove/", follow=True)
    assert removed.redirect_chain[-1] == ("/account/app/set-up/", 302)
