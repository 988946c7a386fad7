"""The menu. Each area with pages lists its `ENTRIES`, and a user sees those that admit them."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Final

from django.conf import settings
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy as _

from vorsorge.office.access import User, profile_of, role_of
from vorsorge.office.roles import Role
from vorsorge.web.access import declared

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

AREAS: Final = ("portal", "staff", "books", "fund")
_RARELY_NEEDED: Final = (_("Files"), _("Access"))
_FITS_A_SCREEN: Final = 12
"""Of a menu with more entries, only the current group is open."""


@dataclass(frozen=True)
class Entry:
    label: "StrOrPromise"
    route: str
    """The name of a route without arguments. The entry is current on every path below it."""
    group: "StrOrPromise" = ""
    """A heading, shared by neighbours."""
    start_of: tuple[Role, ...] = ()
    """Roles that land here after login, rather than on their first entry."""

    @property
    def url(self) -> str:
        return reverse(self.route)


def menu(user: User) -> list[Entry]:
    entries = [
        entry
        for area in AREAS
        for entry in import_module(f"{__package__}.{area}.navigation").ENTRIES
        if (access := declared(resolve(entry.url).func)) and access.admits(user)
    ]
    return sorted(entries, key=lambda entry: entry.group in _RARELY_NEEDED)


def start_page(user: User) -> str:
    entries = sorted(menu(user), key=lambda entry: role_of(user) not in entry.start_of)
    return entries[0].url if entries else reverse("account")


def context(request: HttpRequest) -> dict[str, Any]:
    profile = profile_of(request.user) if hasattr(request, "user") else None
    entries = menu(request.user) if profile else []
    above = [entry for entry in entries if request.path.startswith(entry.url)]
    current = max(above, key=lambda entry: len(entry.url), default=None)
    shell = {"profile": profile, "menu": entries, "current": current, "demo": settings.DEMO}
    return {"shell": shell | {"folded": len(entries) > _FITS_A_SCREEN}}
