"""Lists a page at a time. The cursor is an id, so no name ever stands in an address."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Generic, TypeVar

from django.db.models import Model, QuerySet

T = TypeVar("T")
M = TypeVar("M", bound=Model)

SIZE: Final = 50
LARGEST: Final = 500


@dataclass(frozen=True)
class Page(Generic[T]):
    items: Sequence[T]
    next: int | None = None
    """The `after` of the next page. None on the last."""


def bounded(size: int) -> int:
    return min(max(size, 1), LARGEST)


def first_of(ordered: QuerySet[M], size: int) -> Page[M]:
    size = bounded(size)
    rows = list(ordered[: size + 1])
    return Page(rows[:size], rows[size - 1].pk if len(rows) > size else None)


def oldest_first(rows: QuerySet[M], after: int | None, size: int) -> Page[M]:
    return first_of(rows.filter(pk__gt=after or 0).order_by("pk"), size)


def newest_first(rows: QuerySet[M], after: int | None, size: int) -> Page[M]:
    return first_of((rows.filter(pk__lt=after) if after else rows).order_by("-pk"), size)
