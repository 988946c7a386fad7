from datetime import datetime
from typing import Literal

from django.utils.translation import get_language
from msgspec import Struct

from vorsorge.office.access import User
from vorsorge.office.models import Profile
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right, Role
from vorsorge.rules.language import Language
from vorsorge.web.api.inputs import Id, Input, Paged
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import each_of
from vorsorge.web.login import logins

api = Router("Users")

_OVERSEERS = (Right.MANAGE_USERS, Right.READ_LOG)


class Login(Struct):
    id: int
    email: str
    role: Role
    member_id: int | None
    employer_id: int | None
    actor: str
    """The user's lasting name in events and in the access log."""
    status: Literal["invited", "active", "deactivated"]
    has_second_factor: bool
    unconfirmed: bool
    """An approver who approves nothing until another has confirmed the login."""
    last_login_at: datetime | None


class Invitation(Input, kw_only=True):
    language: Language | None = None
    """Of the mail. By default that of the request."""


class NewLogin(Invitation, kw_only=True):
    email: str
    role: Role
    ahv_number: str | None = None
    """For the role `member`."""
    employer_id: Id | None = None
    """For the role `employer`."""


class NewRole(Input, kw_only=True):
    role: Role


class Logins(Paged, kw_only=True):
    search: str | None = None
    """A part of the address."""
    role: Role | None = None


@api.get("users/", *_OVERSEERS)
def list_users(user: User, query: Logins) -> Page[Login]:
    """Members' logins are listed only with a `search` or a `role`."""
    return each_of(logins.listing(user, query.search or "", query.role, **query.page), _login)


@api.create("users/", Right.MANAGE_USERS)
def invite_user(user: User, body: NewLogin) -> Login:
    """Mails a link with which to choose a password. A new approver waits for an approval."""
    language = body.language or get_language()
    new = logins.invite(user, body.email, body.role, language, body.ahv_number, body.employer_id)
    return get_user(user, new.pk)


@api.get("users/<int:user_id>/", *_OVERSEERS)
def get_user(user: User, user_id: int) -> Login:
    return _login(logins.get(user, user_id))


@api.patch("users/<int:user_id>/", Right.MANAGE_USERS)
def change_role(user: User, user_id: int, body: NewRole) -> Login:
    """From one staff role to another. Administrators cannot change their own login."""
    logins.change_role(user, user_id, body.role)
    return get_user(user, user_id)


@api.post("users/<int:user_id>/reset/", Right.MANAGE_USERS)
def reset_user(user: User, user_id: int, body: Invitation) -> Login:
    """Voids password, second factor and tokens, and invites again, also after a deactivation."""
    logins.reset(user, user_id, body.language or get_language())
    return get_user(user, user_id)


@api.post("users/<int:user_id>/deactivate/", Right.MANAGE_USERS)
def deactivate_user(user: User, user_id: int) -> Login:
    """All access ends at once."""
    logins.deactivate(user, user_id)
    return get_user(user, user_id)


def _login(profile: Profile) -> Login:
    user = profile.user
    return Login(
        profile.pk,
        user.email,
        Role(profile.role),
        profile.person_id,
        profile.employer_id,
        profile.actor,
        "active" if user.has_usable_password() else "invited" if user.is_active else "deactivated",
        vars(profile)["has_app"],
        profile.unconfirmed,
        user.last_login,
    )
