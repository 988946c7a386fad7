"""What a kind of run has to say for itself. The kinds are in `vorsorge.tasks.kinds`."""

from collections.abc import Iterator
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

from django.db.models import Q, QuerySet
from msgspec import Struct

from vorsorge.accounts.models import Head
from vorsorge.accounts.store import streams


class Summable(Protocol):
    """A report that msgspec can store, and that adds up over chunks."""

    def merge(self, other: Self) -> None: ...


R = TypeVar("R", bound=Summable)


class Result(Struct, Generic[R]):
    report: R
    failures: dict[int, str] = {}
    """Why members could not be processed, by stream."""


class Span(NamedTuple):
    """The streams of a chunk."""

    first: int
    last: int
    members: int

    @property
    def within(self) -> Q:
        return Q(stream__range=(self.first, self.last))


class Job(Struct, Generic[R], frozen=True, tag_field="kind"):
    """A subclass with a `tag` is a kind of run. Its fields are stored, and `str` names the run."""

    def empty(self) -> R:
        """The report on no members. Stored reports are read back as its type."""
        raise NotImplementedError

    def members(self, within: Q) -> QuerySet[Head]:
        """Those among a range of streams whom the job concerns."""
        return streams.member_heads().filter(within)

    def spans(self, after: int) -> Iterator[Span]:
        """The chunks for the streams beyond those that are planned already."""
        for ids in streams.in_chunks(self.members(Q(stream__gt=after))):
            yield Span(ids[0], ids[-1], len(ids))

    def work(self, span: Span, actor: str, dry_run: bool) -> Result[R]:
        """What it writes is committed with the mark that the chunk is done, and so only once."""
        raise NotImplementedError

    def conclude(self, total: Result[R], actor: str, dry_run: bool) -> Result[R]:
        """Runs once, after the last chunk, on the sum of the chunks' results."""
        return total


def kind(tag: str) -> type[Job[Any]] | None:
    """Among those that have been imported."""
    classes = Job.__subclasses__()
    for each in classes:
        if each.__struct_config__.tag == tag:
            return each
        classes += each.__subclasses__()
    return None
