"""Who may do what, and to whom. Every service asks here first."""

from typing import TypeAlias

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.utils.translation import gettext as _

from vorsorge.office.models import Profile
from vorsorge.office.roles import RIGHTS, Right, Role

User: TypeAlias = AbstractBaseUser | AnonymousUser


class Denied(PermissionDenied):
    """The user's role does not allow this. It does not say whether the thing exists."""

    def __init__(self, message: str = "") -> None:
        super().__init__(message or _("Your role does not allow this."))


class Missing(ObjectDoesNotExist):
    """There is no such thing, or none that this user may know of."""

    def __init__(self) -> None:
        super().__init__(_("This was not found."))


def profile_of(user: User) -> Profile | None:
    """None for a visitor, a deactivated user, and a user without a role."""
    return getattr(user, "profile", None) if user.is_active else None


def role_of(user: User) -> Role | None:
    profile = profile_of(user)
    return Role(profile.role) if profile else None


def may(user: User, *rights: Right) -> bool:
    """Whether the user has at least one of these rights."""
    role = role_of(user)
    return role is not None and not RIGHTS[role].isdisjoint(rights)


def require(user: User, *rights: Right) -> Profile:
    """The profile of a user who has at least one of these rights. Its `actor` goes into events."""
    profile = profile_of(user)
    if profile is None or not may(user, *rights):
        raise Denied
    return profile
