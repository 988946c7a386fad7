"""Who has a login, and with what role. It is the office's kind of service, but needs the mail."""

from typing import Final

from allauth.mfa.models import Authenticator
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from vorsorge.members import details, people
from vorsorge.members.models import Contact, Employer
from vorsorge.office import access, approvers, paging
from vorsorge.office.access import CHANGED, READ, Denied, Topic, User
from vorsorge.office.models import Profile
from vorsorge.office.paging import Page
from vorsorge.office.roles import STAFF, Right, Role, roles_with
from vorsorge.rules.errors import Refusal
from vorsorge.web.login import invitations

INVITE_MEMBERS: Final = roles_with(Right.BOOK) - roles_with(Right.APPROVE)
"""An approver could invite themselves as a member, and approve that member's bank details."""


def listing(
    user: User, text: str, role: str | None, after: int | None, size: int = paging.SIZE
) -> Page[Profile]:
    """Members' logins, which may be very many, are listed only when they are asked for."""
    own = access.require(user, Right.MANAGE_USERS, Right.READ_LOG)
    rows = _profiles().filter(user__email__icontains=text)
    if role:
        rows = rows.filter(role=role)
    elif not text:
        rows = rows.exclude(role=Role.MEMBER)
    page = paging.oldest_first(rows, after, size)
    access.log(own, READ, Topic.LIST, filter(None, (each.person_id for each in page.items)))
    return page


def get(user: User, profile_id: int) -> Profile:
    access.require(user, Right.MANAGE_USERS, Right.READ_LOG)
    return access.one(_profiles(), profile_id)


def of_member(user: User, person_id: int) -> list[Profile]:
    access.require(user, Right.READ_MEMBERS)
    return list(_profiles().filter(person=person_id).order_by("pk"))


@transaction.atomic
def invite(
    user: User,
    email: str,
    role: Role,
    language: str,
    ahv_number: str | None = None,
    employer_id: int | None = None,
) -> Profile:
    own = access.require(user, Right.MANAGE_USERS)
    person = people.find(ahv_number) if ahv_number else None
    employer = access.one(Employer.objects.all(), employer_id) if employer_id else None
    new = invitations.invite(email, role, person=person, employer=employer, language=language)
    approvers.note_set_up(own, new.profile)
    return _logged(own, new.profile, f"invited as {role}")


@transaction.atomic
def invite_member(user: User, person_id: int, language: str) -> str:
    """At the address on record, which is returned. `language` is for someone who has none."""
    if access.role_of(user) not in INVITE_MEMBERS:
        raise Denied
    own, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    contact = details.latest(Contact, [person.pk]).get(person.pk)
    if contact is None or not contact.email:
        raise Refusal(_("Record the member's e-mail address first."))
    language, known = contact.language or language, invitations.find(contact.email)
    if known is None or not person.profiles.filter(user=known).exists():
        known = invitations.invite(contact.email, Role.MEMBER, person=person, language=language)
    elif known.is_active and known.last_login is None:
        invitations.invite_again(known, language)
    else:
        raise Refusal(_("This login exists already. An administrator can reset it."))
    approvers.note_set_up(own, known.profile)
    _logged(own, known.profile, "invited as member")
    return known.email


@transaction.atomic
def change_role(user: User, profile_id: int, role: Role) -> None:
    own, profile = _anothers(user, profile_id)
    if not {role, profile.role} <= STAFF:
        raise Refusal(_("Only staff can be given another role."), field="role")
    if role == profile.role and not profile.unconfirmed:
        return
    profile.role = role
    profile.save(update_fields=["role"])
    approvers.note_changed(own, profile)
    _logged(own, profile, f"made {role}")


@transaction.atomic
def reset(user: User, profile_id: int, language: str) -> None:
    """The password and the second factor lapse, and a new invitation is sent."""
    own, profile = _anothers(user, profile_id)
    invitations.invite_again(profile.user, language)
    approvers.note_set_up(own, profile)
    _logged(own, profile, "reset")


@transaction.atomic
def deactivate(user: User, profile_id: int) -> None:
    own, profile = _anothers(user, profile_id)
    invitations.deactivate(profile.user)
    approvers.note_changed(own, profile)
    _logged(own, profile, "deactivated")


def _profiles() -> QuerySet[Profile]:
    app = Authenticator.objects.filter(user=OuterRef("user"), type=Authenticator.Type.TOTP)
    return Profile.objects.select_related("user", "person", "employer").annotate(
        has_app=Exists(app)
    )


def _locked() -> QuerySet[Profile]:
    return Profile.objects.select_for_update(no_key=True)


def _anothers(user: User, profile_id: int) -> tuple[Profile, Profile]:
    """Since administrators cannot change themselves, the last one cannot be lost."""
    own = access.require(user, Right.MANAGE_USERS)
    # Of two who remove each other at once, the second waits here and is then no longer allowed.
    list(_locked().filter(role=own.role).order_by("pk"))
    access.require(Profile.objects.get(pk=own.pk).user, Right.MANAGE_USERS)
    profile = access.one(_locked(), profile_id)
    if own == profile:
        raise Refusal(_("Only another administrator can change your own login."))
    return own, profile


def _logged(own: Profile, profile: Profile, what: str) -> Profile:
    access.log(own, CHANGED, Topic.DETAILS, [profile.person_id], f"{profile.actor} {what}")
    return profile
