"""Who needs an authenticator app."""

from typing import Final

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from vorsorge.office.access import User, role_of
from vorsorge.office.roles import STAFF

REQUIRED: Final = _("Staff need an authenticator app to log in.")


def is_required(user: User) -> bool:
    return role_of(user) in STAFF and not settings.DEMO


def is_set_up(user: User) -> bool:
    return bool(Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists())


def is_lacking(user: User) -> bool:
    return is_required(user) and not is_set_up(user)
