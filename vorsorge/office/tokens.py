"""Keys to the API. A token acts as its user, with that user's role of the moment."""

import secrets
from datetime import timedelta
from hashlib import sha256
from typing import Final

from django.contrib.auth.base_user import AbstractBaseUser
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from vorsorge.exchange.tables import TEXT
from vorsorge.office import access, stating
from vorsorge.office.access import User
from vorsorge.office.models import Token
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal

PREFIX: Final = "vsg_"
LONGEST_DAYS: Final = 3_650
_USE_NOTED_EVERY: Final = timedelta(minutes=10)
_DOUBLE_CLICK: Final = timedelta(seconds=30)


def issue(user: User, name: str, days: int | None = 365, once: str = "") -> tuple[Token, str]:
    """The secret is stored nowhere, so keep it out of `idempotency`.

    `once` is a form's random key. The secret follows from it, so that the second click of a double
    click, whose answer is the one that the browser shows, gets the same token and the same secret.
    """
    profile, now = access.require(user, *Right), timezone.now()
    name = stating.read({"name": name}, ["name"], ["name"], {"name": TEXT})["name"]
    stating.check_length(name, 100, "name")
    if days is not None and not 1 <= days <= LONGEST_DAYS:
        cause = _("A token lasts from 1 to %(days)s days.") % {"days": LONGEST_DAYS}
        raise Refusal(cause, field="days")
    seed = repr((profile.actor, name, days, once or secrets.token_urlsafe(32)))
    digest = salted_hmac("vorsorge.token", seed, algorithm="sha256").digest()
    secret = PREFIX + urlsafe_base64_encode(digest)
    token, _new = profile.tokens.get_or_create(
        sha256=_hashed(secret),
        defaults={
            "name": name,
            "hint": secret[: len(PREFIX) + 4],
            "created_at": now,
            "expires_at": now + timedelta(days) if days else None,
        },
    )
    if token.revoked_at or now - token.created_at > _DOUBLE_CLICK:
        raise Refusal(_("This token has been issued already, and is not shown again."))
    return token, secret


def listing(user: User) -> QuerySet[Token]:
    """The user's own, or for an administrator everyone's."""
    profile, rows = access.require(user, *Right), Token.objects.select_related("profile__user")
    if not access.may(user, Right.MANAGE_USERS):
        rows = rows.filter(profile=profile)
    return rows.order_by("-pk")


def revoke(user: User, token_id: int) -> Token:
    token = access.one(listing(user), token_id)
    token.revoked_at = token.revoked_at or timezone.now()
    token.save(update_fields=["revoked_at"])
    return token


def authenticate(secret: str) -> AbstractBaseUser | None:
    now = timezone.now()
    token = (
        Token.objects.select_related("profile__user")
        .filter(sha256=_hashed(secret), revoked_at=None, profile__user__is_active=True)
        .filter(Q(expires_at=None) | Q(expires_at__gt=now))
        .first()
    )
    if token is None:
        return None
    if token.last_used_at is None or now - token.last_used_at > _USE_NOTED_EVERY:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.profile.user


def _hashed(secret: str) -> str:
    """A secret has 256 bits that cannot be guessed, so a slow hash would add nothing."""
    return sha256(secret.encode(errors="replace")).hexdigest()
