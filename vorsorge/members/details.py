"""Addresses and bank details, as they are or as they were known at a moment."""

from collections.abc import Collection
from datetime import datetime
from typing import TypeVar

from vorsorge.members.models import BankAccount, Contact

Detail = TypeVar("Detail", Contact, BankAccount)


def latest(
    kind: type[Detail], people: Collection[int], known_at: datetime | None = None
) -> dict[int, Detail]:
    """By person, for those who have any."""
    rows = kind.objects.filter(person__in=people).order_by("pk")
    if known_at is not None:
        rows = rows.filter(recorded_at__lte=known_at)
    return {row.person_id: row for row in rows}
