"""Members' figures on any date, as known at any moment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.conf import settings
from django.db.models import QuerySet

from vorsorge.accounts import fund
from vorsorge.accounts.domain import explanation
from vorsorge.accounts.domain.benefits import sharing
from vorsorge.accounts.domain.benefits.sharing import Acquired
from vorsorge.accounts.domain.events import Event
from vorsorge.accounts.domain.explanation import AccountYear
from vorsorge.accounts.domain.figures import Figures, Status
from vorsorge.accounts.domain.state import MemberState, replay, reversed_versions
from vorsorge.accounts.domain.viewing import as_dependant, figures, opening_year, serves, walk_to
from vorsorge.accounts.models import Head, Receipt
from vorsorge.accounts.store import streams
from vorsorge.accounts.store.streams import EventRow
from vorsorge.members import people
from vorsorge.members.models import Person
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


@dataclass(frozen=True)
class Entry:
    """One event of a member's timeline."""

    row: EventRow
    event: Event
    reference: str | None
    reversed: bool


def member(person: Person, on: date, known_at: datetime | None = None) -> tuple[Person, Figures]:
    """With any pension or lump sum that the person draws as someone else's dependant."""
    rules, providers = (
        fund.current(known_at).rules,
        list(Person.objects.filter(relatives=person).values_list("pk", flat=True)),
    )
    states = states_on([person.pk, *providers], on, known_at)
    if not states:
        cause = say(
            "the fund did not know {ahv_number} at {known_at}",
            ahv_number=person.ahv_number,
            known_at=known_at,
        )
        raise Refusal(cause)
    found = figures(states[person.pk], rules, on) if person.pk in states else None
    for provider in sorted(states.keys() - {person.pk}):
        for own in figures(states[provider], rules, on).dependants:
            if own.person == person.pk:
                found = as_dependant(found, own, on)
    if found is None:
        cause = say(
            "{ahv_number} is neither a member nor a dependant on {day}",
            ahv_number=person.ahv_number,
            day=on,
        )
        raise Refusal(cause)
    return people.as_known_at([person], known_at)[0], found


def everyone(
    on: date, known_at: datetime | None = None, among: QuerySet[Person] | None = None
) -> Iterator[tuple[Person, Figures]]:
    """All who have entered by that day, in the order of their AHV numbers."""
    rules, after = fund.current(known_at).rules, ""
    rules.law(on.year)
    ordered = (
        (Person.objects if among is None else among)
        .prefetch_related("relatives")
        .order_by("ahv_number")
    )
    while chunk := list(ordered.filter(ahv_number__gt=after)[: settings.CHUNK_SIZE]):
        after = chunk[-1].ahv_number
        states = states_on([person.pk for person in chunk], on, known_at)
        for person in people.as_known_at(chunk, known_at):
            if person.pk in states:
                found = figures(states[person.pk], rules, on)
                if found.status is not Status.NOT_ENTERED:
                    yield person, found


def acquired(person: Person, on: date, known_at: datetime | None = None) -> Acquired:
    """What is shared if divorce proceedings are started on that day."""
    rules, states = fund.current(known_at).rules, states_on([person.pk], on, known_at)
    rules.law(on.year)
    if not states:
        raise Refusal(say("{ahv_number} is not a member", ahv_number=person.ahv_number))
    return sharing.acquired(walk_to(states[person.pk], rules, on))


def explain(person: Person, on: date, known_at: datetime | None = None) -> list[AccountYear]:
    history = streams.history(streams.events([person.pk], known_at)[person.pk])
    return explanation.explain(history, fund.current(known_at).rules, on) if history else []


def timeline(person: Person, known_at: datetime | None = None) -> list[Entry]:
    rows = streams.events([person.pk], known_at)[person.pk]
    history = streams.history(rows)
    dead = reversed_versions(history)
    references = {
        version: receipt.reference
        for receipt in Receipt.objects.filter(stream=person.pk, named=True)
        for version in receipt.events
    }
    return [
        Entry(row, dated.event, references.get(row.version), row.version in dead)
        for row, dated in zip(rows, history, strict=True)
    ]


def states_on(ids: Sequence[int], on: date, known_at: datetime | None) -> dict[int, MemberState]:
    """From the cache where it starts early enough, else by replay."""
    year, states = opening_year(on), {}
    if known_at is None:
        for stream, head in streams.heads(Head.objects.filter(streams.among(ids))).items():
            if head.is_current and serves(state := streams.state(head, ()), on):
                states[stream] = state
    for stream, rows in streams.events(set(ids) - states.keys(), known_at).items():
        state = replay(history := streams.history(rows), year)
        states[stream] = state if serves(state, on) else replay(history, on.year)
    return states
