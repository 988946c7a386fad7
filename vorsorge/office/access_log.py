"""Reading the log of who read or changed whose data, and putting names to actors."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Q
from django.utils.translation import gettext as _

from vorsorge.members.models import Person
from vorsorge.office import access, paging
from vorsorge.office.access import Identity, User
from vorsorge.office.models import AccessRecord, Profile
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right


@dataclass(frozen=True)
class Entry:
    record: AccessRecord
    user: str
    person: Identity | None


def entries(
    user: User,
    *,
    person_id: int | None = None,
    actor: str | None = None,
    action: str | None = None,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[Entry]:
    access.require(user, Right.READ_LOG)
    filters = {"person": person_id, "actor": actor, "action": action}
    records = AccessRecord.objects.filter(**{key: each for key, each in filters.items() if each})
    page = paging.newest_first(records, after, size)
    names = user_names(user, (each.actor for each in page.items))
    people = Person.objects.in_bulk({each.person for each in page.items if each.person})
    known = {key: Identity.of(person) for key, person in people.items()}
    return Page(
        [Entry(each, names[each.actor], known.get(each.person or 0)) for each in page.items],
        page.next,
    )


def user_names(user: User, actors: Iterable[str]) -> dict[str, str]:
    """Who the actors of events and runs are. A command or the schedule keeps its own name."""
    names = {actor: _in_words(actor) for actor in actors}
    if names.keys() != {access.require(user, *Right).actor}:
        access.require(user, Right.READ_FUND)
    profiles = Profile.objects.filter(actor__in=names).select_related("user")
    if not access.may(user, Right.READ_MEMBERS):
        profiles = profiles.filter(Q(person=None) | Q(user=user.pk))
    return names | {each.actor: each.user.email or each.user.username for each in profiles}


def _in_words(actor: str) -> str:
    kind, _colon, account = actor.partition(":")
    return (
        _("%(name)s (command line)") % {"name": account} if kind == "command" and account else actor
    )
