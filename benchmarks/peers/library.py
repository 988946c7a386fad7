"""The same members with the `eventsourcing` library, tuned as its manual allows.

Events are plain classes and not decorated methods, msgspec is the transcoder, and a batch goes to
the event store in one transaction. The rules are the benchmark's own bare arithmetic.
"""

import gc
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import islice
from typing import Any, TypeVar
from uuid import UUID

import msgspec
import psycopg
from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, Snapshot
from eventsourcing.persistence import Transcoder
from eventsourcing.utils import get_topic

from benchmarks import population
from benchmarks.population import BATCH, YEAR, Amounts, Insured
from benchmarks.processes import Timed
from vorsorge.rules.money import plain

T = TypeVar("T")

gc.set_threshold(100_000)  # as in Vorsorge's settings


class Member(Aggregate):
    class Registered(Aggregate.Created):
        age: int

    class Entered(Aggregate.Event):
        terms: tuple[str, int, int, int, int]

        def apply(self, member: "Member") -> None:
            member.terms = self.terms

    class Posted(Aggregate.Event):
        on: str
        amounts: Amounts

        def apply(self, member: "Member") -> None:
            for account, kinds in self.amounts.items():
                posted = member.posted.setdefault(account, {})
                for kind, amount in kinds.items():
                    posted[kind] = posted.get(kind, 0) + amount

    class YearClosed(Aggregate.Event):
        year: int

        def apply(self, member: "Member") -> None:
            member.closed = self.year

    def __init__(self, age: int) -> None:
        self.age, self.closed = age, 0
        self.terms = ("", 0, 0, 0, 0)
        self.posted: Amounts = {}

    def close_year(self) -> None:
        due = population.less(Insured(self.age, *self.terms).due(12), self.posted)
        self.trigger_event(self.Posted, on=f"{YEAR}-12-31", amounts=due)
        self.trigger_event(self.YearClosed, year=YEAR)

    @property
    def balance(self) -> int:
        return sum(self.posted.get("plan", {}).values())


class MessagePack(Transcoder):
    encode = staticmethod(msgspec.msgpack.Encoder().encode)
    decode = staticmethod(msgspec.msgpack.Decoder().decode)


def _application(url: str, *, snapshots: bool = False) -> Any:
    with psycopg.connect(url) as connection:
        info = connection.info
        settings = {
            "POSTGRES_DBNAME": info.dbname,
            "POSTGRES_HOST": info.host,
            "POSTGRES_PORT": str(info.port),
            "POSTGRES_USER": info.user,
            "POSTGRES_PASSWORD": info.password,
        }
    return Application(
        settings
        | {
            "PERSISTENCE_MODULE": "eventsourcing.postgres",
            "TRANSCODER_TOPIC": get_topic(MessagePack),
            "IS_SNAPSHOTTING_ENABLED": "y" if snapshots else "n",
        }
    )


def append(url: str, size: int) -> Timed:
    timed, topic = Timed(totals={"events": 0}), get_topic(Member)
    with _application(url) as application:
        for batch in _batches(enumerate(population.insured(size))):
            prepared = [(UUID(int=number), each, each.postings()) for number, each in batch]
            with timed.running():
                events, now = [], datetime.now(UTC)
                for key, member, postings in prepared:
                    events.append(Member.Registered(key, 1, now, topic, member.age))
                    events.append(Member.Entered(key, 2, now, member[1:]))
                    for version, (day, amounts) in enumerate(postings, start=3):
                        events.append(Member.Posted(key, version, now, str(day), amounts))
                application.events.put(events)
            timed.totals["events"] += len(events)
    return timed


def take_snapshots(url: str, size: int) -> None:
    with _application(url, snapshots=True) as application:
        for batch in _batches(_members(application, size, "notification log")):
            application.snapshots.put([Snapshot.take(member) for member in batch])


def replay(url: str, size: int, way: str) -> Timed:
    timed, events, balance = Timed(), 0, 0
    with _application(url) as application, timed.running():
        for member in _members(application, size, way):
            events += member.version
            balance += member.balance
    timed.totals = {"events": events, "balance": balance}
    return timed


def close_year(url: str, size: int, way: str) -> Timed:
    timed, members, interest, balance = Timed(), 0, 0, 0
    with _application(url, snapshots=way == "snapshots") as application, timed.running():
        for batch in _batches(_members(application, size, way)):
            for member in batch:
                member.close_year()
                members += 1
                interest += member.posted.get("plan", {}).get("interest", 0)
                balance += member.balance
            application.events.put([each for member in batch for each in member.collect_events()])
            if application.snapshots:
                application.snapshots.put([Snapshot.take(member) for member in batch])
    timed.totals = {
        "members": members,
        "interest": plain(interest),
        "closing_balance": plain(balance),
    }
    return timed


def _members(application: Any, size: int, way: str) -> Iterable[Member]:
    """The repository asks for one member at a time. The log needs memory for all of them."""
    if way != "notification log":
        return (application.repository.get(UUID(int=number)) for number in range(size))
    members: dict[UUID, Member] = {}
    start, decode = 1, application.mapper.to_domain_event
    while stored := application.recorder.select_notifications(start, 10 * BATCH):
        for event in map(decode, stored):
            members[event.originator_id] = event.mutate(members.get(event.originator_id))
        start = stored[-1].id + 1
    return members.values()


def _batches(items: Iterable[T]) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, BATCH)):
        yield batch
