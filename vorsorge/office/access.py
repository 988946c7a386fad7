"""Who may do what, and to whom. Every service asks here first."""

from collections.abc import Iterable
from typing import Final, TypeAlias, TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.db.models import Model, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.members.models import Employer, Person
from vorsorge.office.models import AccessRecord, Profile
from vorsorge.office.roles import RIGHTS, Right, Role
from vorsorge.rules.errors import Refusal

User: TypeAlias = AbstractBaseUser | AnonymousUser
M = TypeVar("M", bound=Model)

Topic: TypeAlias = AccessRecord.Topic
READ: Final = AccessRecord.Action.READ
CHANGED: Final = AccessRecord.Action.CHANGED


class Denied(PermissionDenied):
    """The user's role does not allow this. It does not say whether the thing exists."""

    def __init__(self, message: str = "") -> None:
        super().__init__(message or _("Your role does not allow this."))


class Missing(ObjectDoesNotExist):
    """There is no such thing, or none that this user may know of."""

    def __init__(self) -> None:
        super().__init__(_("This was not found."))


class Identity(Struct, frozen=True):
    """A person as a user may know them. For an actuary there is only the id."""

    id: int
    ahv_number: str | None = None
    last_name: str | None = None
    first_name: str | None = None

    @classmethod
    def of(cls, person: Person) -> "Identity":
        return cls(person.pk, person.ahv_number, person.last_name, person.first_name)

    @property
    def label(self) -> str:
        if self.ahv_number is None:
            return _("Person no. %(id)s") % {"id": self.id}
        return f"{self.last_name}, {self.first_name}"


def profile_of(user: User) -> Profile | None:
    """None for a visitor, a deactivated user, and a user without a role."""
    return getattr(user, "profile", None) if user.is_active else None


def role_of(user: User) -> Role | None:
    profile = profile_of(user)
    return Role(profile.role) if profile else None


def may(user: User, *rights: Right) -> bool:
    """Whether the user has at least one of these rights."""
    if (profile := profile_of(user)) is None:
        return False
    held = RIGHTS[Role(profile.role)] - ({Right.APPROVE} if profile.unconfirmed else set())
    return not held.isdisjoint(rights)


def require(user: User, *rights: Right) -> Profile:
    """The profile of a user who has at least one of these rights. Its `actor` goes into events."""
    profile = profile_of(user)
    if profile is None or not may(user, *rights):
        raise Denied
    return profile


def one(rows: QuerySet[M], key: int) -> M:
    if (row := rows.filter(pk=key).first()) is None:
        raise Missing
    return row


def readable(user: User, person_id: int, topic: Topic, *also: Right) -> Person:
    """A person whose data the user may read. `also` are further rights that suffice."""
    person = _within_reach(user, person_id, Right.READ_MEMBERS, *also)
    log(require(user, *Right), READ, topic, [person.pk])
    return person


def changeable(user: User, person_id: int, *, by_themselves: bool = False) -> Person:
    """A person whose data the user may change. The caller logs what it has changed."""
    if not by_themselves:
        require(user, Right.BOOK)
    if (person := _within_reach(user, person_id, Right.BOOK)).is_erased:
        raise Refusal(_("This person's data has been erased."))
    return person


def _within_reach(user: User, person_id: int, *rights: Right) -> Person:
    if not may(user, *rights) and require(user, Right.OWN_ACCOUNT).person_id != person_id:
        raise Denied
    return one(Person.objects.all(), person_id)


def employer(user: User, employer_id: int) -> Employer:
    """An employer whose staff the user may list."""
    if not may(user, Right.READ_MEMBERS):
        own = require(user, Right.OWN_STAFF).employer_id
        if own != employer_id:
            raise Denied
    return one(Employer.objects.all(), employer_id)


def identity(user: User, person: Person) -> Identity:
    named = may(user, Right.READ_MEMBERS) or require(user, *Right).person_id == person.pk
    return Identity.of(person) if named else Identity(person.pk)


def identities(user: User, ids: Iterable[int]) -> dict[int, Identity]:
    """For a list that the user is about to see, such as a run's failures. It is logged."""
    profile = require(user, Right.READ_FIGURES)
    found = Person.objects.in_bulk(list(ids))
    log(profile, READ, Topic.LIST, found)
    return {key: identity(user, person) for key, person in found.items()}


def log(
    profile: Profile,
    action: AccessRecord.Action,
    topic: Topic,
    people: Iterable[int | None],
    detail: str = "",
) -> None:
    """`detail` is never a user's text. Members who read their own data leave no record."""
    if action is READ and profile.person_id:
        return
    who = {"at": timezone.now(), "actor": profile.actor, "role": profile.role}
    AccessRecord.objects.bulk_create(
        AccessRecord(**who, action=action, topic=topic, person=person, detail=detail)
        for person in dict.fromkeys(people)
    )
