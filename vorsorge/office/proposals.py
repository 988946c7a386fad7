"""Puts a change before a second person. `approvals` has the other side."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from vorsorge.office.models import Approval, MemberRequest, Profile
from vorsorge.rules.documents import as_stored
from vorsorge.rules.errors import Refusal


class Outdated(Refusal):
    """What was proposed would no longer come to what its proposer saw."""


@transaction.atomic
def propose(
    profile: Profile, kind: Approval.Kind, content: Any, effect: Any, **subject: Any
) -> Approval:
    """`subject` is the person, request or upload. What waits already is not proposed again."""
    Profile.objects.select_for_update(no_key=True).get(pk=profile.pk)  # against a double click
    stored = {"content": as_stored(content), "effect": as_stored(effect)}
    for waiting in Approval.objects.filter(kind=kind, status=Approval.Status.WAITING, **subject):
        if {"content": waiting.content, "effect": waiting.effect} == stored:
            return waiting
    return Approval.objects.create(
        kind=kind, proposed_by=profile, proposed_at=timezone.now(), **stored, **subject
    )


def close(
    waiting: Approval | MemberRequest, status: str, profile: Profile, reason: str = ""
) -> None:
    """Note the decision on an approval or a request."""
    waiting.status, waiting.reason = status, reason
    waiting.decided_by, waiting.decided_at = profile, timezone.now()
    waiting.save()
