"""The only way to a login. An invitation is a link that lets its reader choose a password, once."""

from datetime import timedelta
from typing import Final
from uuid import uuid4

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib.auth.models import User
from django.core import signing
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.core.validators import validate_email
from django.db import IntegrityError, transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from vorsorge.members.models import Employer, Person
from vorsorge.office.models import Profile, Token
from vorsorge.office.roles import Role
from vorsorge.rules.errors import Refusal

_SALT: Final = "vorsorge.invitation"
_LONGEST_ADDRESS: Final = 254


@transaction.atomic
def invite(
    email: str,
    role: Role,
    *,
    person: Person | None = None,
    employer: Employer | None = None,
    language: str = "de",
) -> User:
    """Create a user and mail the link. A page that calls this requires `Right.MANAGE_USERS`."""
    user = create_user(email, role, person=person, employer=employer)
    _send(user, language)
    return user


@transaction.atomic
def invite_again(user: User, language: str = "de") -> None:
    """For an expired link, a lost phone or a return. Every earlier way in lapses."""
    _start_afresh(user, active=True)
    _send(user, language)


@transaction.atomic
def deactivate(user: User) -> None:
    """The user stays, since events and the access log refer to it. `invite_again` undoes this."""
    _start_afresh(user, active=False)


def _start_afresh(user: User, *, active: bool) -> None:
    user.set_unusable_password()  # a new random value, which ends sessions and links
    user.is_active = active
    user.save(update_fields=["password", "is_active"])
    Authenticator.objects.filter(user=user).delete()
    Token.objects.filter(profile__user=user, revoked_at=None).update(revoked_at=timezone.now())


@transaction.atomic
def create_user(
    email: str, role: Role, *, person: Person | None = None, employer: Employer | None = None
) -> User:
    """A user without a password."""
    email = _address(email)
    if (role == Role.MEMBER) != (person is not None):
        raise Refusal(_("A member's login, and no other, names a person."), field="ahv_number")
    if (role == Role.EMPLOYER) != (employer is not None):
        raise Refusal(_("An employer's login, and no other, names an employer."), field="employer")
    user = User.objects.create_user(uuid4().hex, email)
    try:
        EmailAddress.objects.create(user=user, email=email, primary=True, verified=True)
    except IntegrityError:
        raise Refusal(_("This email address already has a login."), field="email") from None
    Profile.objects.create(user=user, role=role, person=person, employer=employer)
    return user


def find(email: str) -> User | None:
    return User.objects.filter(email=_address(email)).first()


def link(user: User) -> str:
    until = timezone.now() + timedelta(days=settings.INVITATION_DAYS)
    content = [user.pk, user.get_session_auth_hash(), int(until.timestamp())]
    key = signing.Signer(salt=_SALT).sign_object(content)
    return (settings.PUBLIC_URL or "http://127.0.0.1:8000") + reverse("invitation", args=[key])


def invited(key: str) -> User | None:
    """The user whose link this is, unless it has expired or the password has changed since."""
    try:
        pk, password, until = signing.Signer(salt=_SALT).unsign_object(key)
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=pk, is_active=True).first()
    if user and constant_time_compare(password, user.get_session_auth_hash()):
        return user if timezone.now().timestamp() <= until else None
    return None


def _address(stated: str) -> str:
    email = stated.strip().lower()
    try:
        validate_email(email if len(email) <= _LONGEST_ADDRESS and email.isprintable() else "")
    except ValidationError:
        raise Refusal(_("This is not an email address."), field="email") from None
    return email


def _send(user: User, language: str) -> None:
    with translation.override(language):
        url = f"{link(user)}?language={language}"
        body = render_to_string(
            "web/invitation.txt", {"url": url, "days": settings.INVITATION_DAYS}
        )
        subject = _("Your login to your pension fund")
    try:
        send_mail(subject, body, None, [user.email])
    except OSError as error:
        raise Refusal(_("The mail could not be sent: %(cause)s") % {"cause": error}) from None
