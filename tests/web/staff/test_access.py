"""Logins, tokens and the log."""

import pytest
from allauth.mfa.models import Authenticator

from tests.web.staff.cases import text, url
from tests.web.table import ACTUARY, ADMINISTRATOR, AUDITOR, CLERK, EMPLOYER, MEMBER
from vorsorge.office import tokens
from vorsorge.office.models import AccessRecord, Profile


def test_an_employers_login_needs_its_employer(sample, mailoutbox):
    administrator = sample.client(ADMINISTRATOR)
    stated = {"email": "hr@example.org", "role": "employer", "language": "fr"}

    assert list(administrator.post(url("invite"), stated).context["form"].errors) == ["employer"]
    administrator.post(url("invite"), stated | {"employer": sample.employer.pk})

    assert Profile.objects.get(user__email="hr@example.org").employer == sample.employer
    assert [each.to for each in mailoutbox] == [["hr@example.org"]]


def test_a_clerk_invites_a_member_at_the_address_on_record(sample, mailoutbox):
    clerk, person = sample.client(CLERK), sample.stranger
    clerk.post(url("contact", person.pk), {"email": ""})
    assert "address first" in text(clerk.post(url("invite_member", person.pk), follow=True))

    clerk.post(url("contact", person.pk), {"email": "home@example.org"})
    clerk.post(url("invite_member", person.pk), {"email": "other@example.org"})
    clerk.post(url("invite_member", person.pk))

    assert (person.profiles.get().role, mailoutbox[-1].to) == (MEMBER, ["home@example.org"])


def test_inviting_a_member_never_resets_someone_elses_login(sample, mailoutbox):
    clerk, person = sample.client(CLERK), sample.stranger
    clerk.post(url("contact", person.pk), {"email": "approver@example.org"})

    answer = clerk.post(url("invite_member", person.pk), follow=True)

    assert "already has a login" in text(answer)
    assert (mailoutbox, person.profiles.count()) == ([], 0)


def test_a_new_role_holds_at_once(sample):
    clerk, page = sample.client(CLERK), url("user", sample.user(CLERK).profile.pk)

    sample.client(ADMINISTRATOR).post(page, {"role": "actuary"})

    assert clerk.get(url("members")).status_code == 403


def test_an_employer_cannot_be_made_staff(sample):
    page = url("user", sample.user(EMPLOYER).profile.pk)

    answer = sample.client(ADMINISTRATOR).post(page, {"role": "clerk"})

    assert "Only staff" in text(answer)
    assert sample.user(EMPLOYER).profile.role == EMPLOYER


def test_administrators_cannot_change_themselves(sample):
    administrator, own = sample.client(ADMINISTRATOR), sample.user(ADMINISTRATOR).profile.pk

    administrator.post(url("user", own), {"role": "approver"})
    administrator.post(url("deactivate_user", own))

    user = sample.user(ADMINISTRATOR)
    assert (user.profile.role, user.is_active) == (ADMINISTRATOR, True)


def test_deactivating_ends_sessions_and_tokens(sample):
    user, clerk = sample.user(CLERK), sample.client(CLERK)
    secret = tokens.issue(user, "Payroll")[1]

    sample.client(ADMINISTRATOR).post(url("deactivate_user", user.profile.pk))

    assert clerk.get(url("work")).url.startswith("/account/login/")
    assert tokens.authenticate(secret) is None


def test_a_reset_removes_the_second_factor_and_invites_again(sample, mailoutbox):
    user = sample.user(CLERK)

    sample.client(ADMINISTRATOR).post(url("reset_user", user.profile.pk))

    assert not Authenticator.objects.filter(user=user).exists()
    assert [each.to for each in mailoutbox] == [[user.email]]


def test_a_token_is_shown_once_and_to_its_owner_only(sample):
    actuary = sample.client(ACTUARY)

    secret = actuary.post(url("tokens"), {"name": "Models", "days": 30}).context["secret"]

    assert tokens.authenticate(secret) == sample.user(ACTUARY)
    assert secret not in actuary.get(url("tokens")).text
    assert "Models" not in text(sample.client(MEMBER).get(url("tokens")))


@pytest.mark.parametrize("role", [MEMBER, EMPLOYER])
def test_a_double_click_makes_one_token_and_a_later_reload_shows_none(sample, clock, role):
    client = sample.client(role)
    sent = {"name": "App", "days": 30, "once": client.get(url("tokens")).context["once"]}

    first, second = (client.post(url("tokens"), sent).context["secret"] for _ in range(2))
    clock.set("2026-12-21T08:00")
    later = sample.client(role).post(url("tokens"), sent)

    assert first == second
    assert tokens.authenticate(second) == sample.user(role)
    assert tokens.listing(sample.user(role)).count() == 1
    assert first not in later.text
    assert "issued already" in later.text


def test_a_page_that_only_names_a_member_is_logged_too(sample):
    clerk, seen = sample.client(CLERK), AccessRecord.objects.filter(person=sample.stranger.pk)

    clerk.get(url("member", sample.stranger.pk), {"on": "no day"})
    clerk.get(url("bank", sample.stranger.pk))

    assert seen.count() == 2


def test_the_log_says_who_read_whom(sample):
    sample.client(CLERK).get(url("member", sample.stranger.pk))

    answer = sample.client(AUDITOR).get(url("log"), {"person": sample.stranger.pk, "after": "x"})

    assert f"clerk@example.org Clerk Read Figures {sample.stranger.last_name}" in text(answer)
