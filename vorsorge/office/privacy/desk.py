"""Who may export and erase. An erasure waits for a second person."""

from datetime import date
from itertools import islice
from typing import Final

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from vorsorge.office import access, proposals
from vorsorge.office.access import CHANGED, Identity, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.labels import Label
from vorsorge.office.models import Approval, Profile
from vorsorge.office.privacy import dossier, erasure, retention
from vorsorge.office.privacy.dossier import Dossier
from vorsorge.office.privacy.retention import Standing
from vorsorge.office.roles import Right
from vorsorge.rules.documents import as_stored

LISTED: Final = 1_000


class Expired(Struct):
    identity: Identity
    kept_until: date | None


class Erasable(Struct):
    count: int
    people: list[Expired]
    """The first 1,000."""


def export(user: User, person_id: int) -> Dossier:
    return dossier.of(access.readable(user, person_id, Topic.EXPORT))


def standing(user: User, person_id: int) -> Standing:
    access.require(user, Right.READ_MEMBERS)
    person = access.readable(user, person_id, Topic.DETAILS)
    return retention.standings([person.pk], timezone.localdate())[person.pk]


@errand("erasable", _("Data that is due for erasure"), Right.READ_MEMBERS)
def erasable(user: User) -> Erasable:
    access.require(user, Right.READ_MEMBERS)
    found = retention.due(timezone.localdate())
    listed = [Expired(Identity.of(person), day) for person, day in islice(found, LISTED)]
    return Erasable(len(listed) + sum(1 for _each in found), listed)


def _check(user: User, person_id: int) -> None:
    erasure.check([access.changeable(user, person_id).pk])


@errand("propose_erasure", _("Proposal of an erasure"), Right.BOOK, check=_check)
def propose(user: User, person_id: int) -> int:
    """The approval's id. All uploads are searched for what the second person reads."""
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    extent = erasure.preview([person.pk])
    with transaction.atomic():
        approval = proposals.propose(profile, Approval.Kind.ERASURE, {}, extent, person=person)
        access.log(profile, CHANGED, Topic.APPROVAL, [person.pk], f"proposed {approval.pk}")
    return approval.pk


def check_still_due(approval: Approval) -> None:
    assert approval.person_id
    erasure.check([approval.person_id])


def carry_out(approval: Approval, profile: Profile) -> None:
    assert approval.person_id
    approval.effect = as_stored(erasure.erase([approval.person_id], profile.actor))
    access.log(profile, CHANGED, Topic.DETAILS, [approval.person_id], "erased")


def summary(approval: Approval) -> list[tuple[Label, int]]:
    """What the second person reads."""
    counts = approval.effect["erased"]
    lines = [(title, counts[name]) for name, title in erasure.TITLES.items() if name in counts]
    if kept := approval.effect["bank_statements_kept"]:
        lines.append((_("Bank statements that must still be kept"), kept))
    return lines
