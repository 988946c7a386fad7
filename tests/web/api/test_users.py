"""Managing logins, and that one person never makes two pairs of eyes with them."""

import pytest
from django.contrib.auth.models import User
from django.core import mail

from tests.web.api import examples
from tests.web.api.client import faults
from tests.web.sample import equip
from tests.web.table import ADMINISTRATOR, APPROVER, CLERK


def invited(by, role, name="second"):
    """A login whose invitation has been taken up."""
    found = by.post("users/", {"email": f"{name}@example.org", "role": role}, 201)
    return equip(User.objects.get(email=found["email"]))


def proposed(by, sample):
    account = by.post(f"members/{sample.member.pk}/bank-account/", {"iban": examples.IBAN}, 201)
    return f"approvals/{account['approval_id']}/approve/"


def confirmation(reader):
    (found,) = (e for e in reader.all("approvals/", status="waiting") if e["kind"] == "approver")
    return f"approvals/{found['id']}/approve/"


def test_a_login_is_invited_changed_reset_and_deactivated(api):
    admin = api(ADMINISTRATOR)
    new = admin.post("users/", {"email": "Kim@Example.org", "role": "clerk", "language": "fr"}, 201)
    path, user = f"users/{new['id']}/", User.objects.get(email="kim@example.org")
    assert (new["status"], mail.outbox[-1].to) == ("invited", ["kim@example.org"])
    assert "language=fr" in mail.outbox[-1].body
    kim = api(equip(user))

    assert admin.patch(path, {"role": "auditor"})["has_second_factor"]
    assert kim.get("me/")["role"] == "auditor"
    assert not admin.post(f"{path}reset/")["has_second_factor"]
    kim.get("me/", 401)
    assert admin.post(f"{path}deactivate/")["status"] == "deactivated"
    assert [each["id"] for each in admin.all("users/", search="kim@")] == [new["id"]]
    assert "email" in faults(admin.post("users/", {"email": user.email, "role": "clerk"}, 422))


@pytest.mark.parametrize("way", ["invited", "promoted", "reset"])
def test_an_administrators_approver_counts_only_once_another_has_confirmed_it(api, sample, way):
    admin = api(ADMINISTRATOR)
    if way == "invited":
        user = invited(admin, APPROVER)
    elif way == "promoted":
        user = invited(admin, CLERK)
        admin.patch(f"users/{user.profile.pk}/", {"role": APPROVER})
    else:
        user = sample.add_user(APPROVER)
        admin.post(f"users/{user.profile.pk}/reset/")
        equip(user)
    second, approve = api(user), proposed(api(invited(admin, CLERK, "third")), sample)

    assert "confirm your login" in second.post(approve, status=403)["detail"]
    second.post(confirmation(admin), status=403)

    api(APPROVER).post(confirmation(admin))
    assert second.post(approve)["status"] == "approved"


def test_a_confirmation_is_for_a_login_that_is_set_up_and_has_not_changed_since(api):
    admin, approver = api(ADMINISTRATOR), api(APPROVER)
    new = admin.post("users/", {"email": "kim@example.org", "role": APPROVER}, 201)
    first = confirmation(admin)
    assert "set up first" in approver.post(first, status=422)["detail"]

    admin.post(f"users/{new['id']}/reset/")
    equip(User.objects.get(email=new["email"]))

    assert "decided already" in approver.post(first, status=422)["detail"]
    assert admin.get(f"users/{new['id']}/")["unconfirmed"]


def test_a_former_administrator_approves_nothing_from_the_logins_behind_which_they_stand(
    api, sample
):
    former = api(ADMINISTRATOR)
    heir = api(invited(former, ADMINISTRATOR))
    approve = proposed(api(invited(heir, CLERK, "third")), sample)
    heir.patch(f"users/{sample.user(ADMINISTRATOR).profile.pk}/", {"role": APPROVER})
    api(APPROVER).post(confirmation(heir))

    assert "that you have set up" in former.post(approve, status=403)["detail"]
    heir.post(approve, status=403)
    assert api(APPROVER).post(approve)["status"] == "approved"


def test_the_command_line_makes_an_approver_without_a_second_person(api, sample):
    admin = api(ADMINISTRATOR)
    sample.run("invite", "first@example.org", "--role", APPROVER)
    locked_out = invited(admin, APPROVER)
    sample.run("invite", locked_out.email, "--again")

    assert not any(each["unconfirmed"] for each in admin.all("users/", role=APPROVER))
    first = api(equip(User.objects.get(email="first@example.org")))
    assert first.post(proposed(admin, sample))["status"] == "approved"
