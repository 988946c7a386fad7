"""A transaction from a form. What sends money out waits for a second person."""

from dataclasses import dataclass
from typing import Any

import msgspec
from django.db import transaction
from django.utils.translation import gettext as _

from vorsorge.accounts.domain.catalogue import type_named
from vorsorge.members.models import Person
from vorsorge.office import access, forms, previews, proposals, stating
from vorsorge.office.access import CHANGED, READ, Topic, User
from vorsorge.office.models import Approval, MemberRequest, Profile
from vorsorge.office.outflows import Outflow
from vorsorge.office.previews import Preview
from vorsorge.office.proposals import Outdated
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated


@dataclass(frozen=True)
class Outcome:
    preview: Preview
    approval: Approval | None = None
    """If there is one, nothing is booked yet."""


def preview(user: User, person_id: int, type_: str, stated: Stated) -> Preview:
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    access.log(profile, READ, Topic.FIGURES, [person.pk])
    return previews.book(person, _values(type_, stated), profile.actor, dry_run=True)


def book(user: User, person_id: int, type_: str, stated: Stated) -> Outcome:
    """Give a `reference`, and a form that is sent twice books once."""
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    return book_or_propose(profile, person, type_, stated)


@transaction.atomic
def book_or_propose(
    profile: Profile,
    person: Person,
    type_: str,
    stated: Stated,
    request: MemberRequest | None = None,
) -> Outcome:
    values = _values(type_, stated)
    with transaction.atomic():
        result = previews.book(person, values, profile.actor)
        transaction.set_rollback(result.needs_approval)
    if not result.needs_approval:
        action = READ if result.repeated else CHANGED
        access.log(profile, action, Topic.TRANSACTION, [person.pk], values["type"])
        return Outcome(result)
    content, subject = stating.as_text(values), {"person": person, "request": request}
    approval = proposals.propose(profile, Approval.Kind.PAYOUT, content, result.outflows, **subject)
    access.log(profile, CHANGED, Topic.APPROVAL, [person.pk], f"proposed {approval.pk}")
    return Outcome(result, approval)


def outflows_of(approval: Approval) -> list[Outflow]:
    return msgspec.convert(approval.effect, list[Outflow])


def repeat(approval: Approval, actor: str, *, dry_run: bool) -> Preview:
    """Book what was proposed, against the ledger as it is now."""
    assert approval.person is not None
    stated = dict(approval.content)
    return previews.book(
        approval.person, _values(stated.pop("type"), stated), actor, dry_run=dry_run
    )


def check_unchanged(approval: Approval, now: Preview) -> None:
    if now.repeated:
        raise Outdated(_("This transaction has been booked in the meantime."))
    if now.outflows != outflows_of(approval):
        raise Outdated(_("The amount has changed since the proposal. It must be proposed again."))


def carry_out(approval: Approval, profile: Profile) -> None:
    check_unchanged(approval, repeat(approval, profile.actor, dry_run=False))
    access.log(profile, CHANGED, Topic.TRANSACTION, [approval.person_id], approval.content["type"])
    if approval.request:
        proposals.close(approval.request, MemberRequest.Status.BOOKED, profile)


def _values(type_: str, stated: Stated) -> dict[str, Any]:
    form = forms.of_transaction(type_named(type_).name)
    return {"type": form.name, **stating.read(stated, form.names, form.required)}
