"""Makes a write safe to send again."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from hashlib import sha256
from typing import Any, Final

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.office import access
from vorsorge.office.access import User
from vorsorge.office.models import IdempotencyRecord
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal

KEPT_FOR: Final = timedelta(days=30)
LONGEST_KEY: Final = 200


class KeyReused(Refusal):
    """The key has been used for another request."""


@dataclass(frozen=True)
class Answered:
    answer: Any
    replayed: bool


def forget_old() -> None:
    IdempotencyRecord.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()


def once(user: User, key: str, request: Any, write: Callable[[], Any]) -> Answered:
    """Call `write`, unless this user has sent this key before.

    `request` is all that makes the request what it is, such as its method, path and body. It and
    the answer are JSON values. The record and the write commit together: a second request waits for
    the first, and a write that raises leaves the key unused.
    """
    profile, now = access.require(user, *Right), timezone.now()
    if not (0 < len(key) <= LONGEST_KEY and key.isprintable()):
        cause = _("An idempotency key has 1 to %(count)s printable characters.")
        raise Refusal(cause % {"count": LONGEST_KEY}, field="idempotency_key")
    # With the role in it, nobody is replayed what a former role of theirs could see.
    content = [profile.role, profile.person_id, profile.employer_id, request]
    spelled = json.dumps(content, sort_keys=True, cls=DjangoJSONEncoder)
    fingerprint = sha256(spelled.encode()).hexdigest()
    forget_old()
    with transaction.atomic():
        record, new = IdempotencyRecord.objects.get_or_create(
            profile=profile, key=key, defaults={"fingerprint": fingerprint, "created_at": now}
        )
        if new:
            record.answer = json.dumps(write(), cls=DjangoJSONEncoder)
            record.save(update_fields=["answer"])
    if record.fingerprint != fingerprint:
        cause = _("This key has been used for a different request.")
        raise KeyReused(cause, field="idempotency_key")
    return Answered(json.loads(record.answer), replayed=not new)
