"""One member, or all of them, as the user may see them."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction
from django.utils import timezone
from msgspec.structs import replace

from vorsorge.accounts import fund, reading
from vorsorge.accounts.domain.benefits.sharing import Acquired
from vorsorge.accounts.domain.explanation import AccountYear
from vorsorge.accounts.domain.figures import Figures
from vorsorge.accounts.store import streams
from vorsorge.exchange.documents import Names
from vorsorge.exchange.imports import FileRefused
from vorsorge.exchange.members_file import import_members
from vorsorge.exchange.tables import Problem
from vorsorge.members import employers, people
from vorsorge.members.models import Person
from vorsorge.office import access, access_log, forms, paging, shelf, stating
from vorsorge.office.access import CHANGED, READ, Identity, Topic, User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.office.stating import Invalid, Stated
from vorsorge.rules.calendar import year_end
from vorsorge.rules.errors import Refusal


@dataclass(frozen=True)
class Member:
    identity: Identity
    figures: Figures
    names: Names
    """For `documents.as_json`: the employers, and the relatives whom the user may know."""


@dataclass(frozen=True)
class Entry:
    entry: reading.Entry
    user: str
    """Who booked it."""


@dataclass(frozen=True)
class Created:
    member: Member
    """After a dry run its id means nothing."""
    warnings: list[str]
    repeated: bool


def get(
    user: User, person_id: int, on: date | None = None, known_at: datetime | None = None
) -> Member:
    person = access.readable(user, person_id, Topic.FIGURES, Right.READ_FIGURES)
    try:
        person, found = reading.member(person, on or timezone.localdate(), known_at)
    except Refusal as refusal:  # it may name the person
        known_as = access.identity(user, person)
        cause = str(refusal).replace(person.ahv_number, known_as.ahv_number or known_as.label)
        raise Refusal(cause, field=refusal.field) from None
    return _seen(user, person, found, Names(employers.names()))


def listing(
    user: User,
    on: date | None = None,
    known_at: datetime | None = None,
    *,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[Member]:
    """By id. Those who have not entered by that day are left out, so a page may be short."""
    profile = access.require(user, Right.READ_FIGURES)
    page = paging.oldest_first(streams.member_heads().only("stream"), after, size)
    ids = [head.stream for head in page.items]
    found = list(figures_of(user, ids, on or timezone.localdate(), known_at))
    access.log(profile, READ, Topic.FIGURES, (each.identity.id for each in found))
    return Page(found, page.next)


def figures_of(
    user: User, ids: Sequence[int], on: date, known_at: datetime | None = None
) -> Iterator[Member]:
    """By id, since an order by name or number would give them away. The caller logs."""
    access.require(user, Right.READ_FIGURES)
    names, among = Names(employers.names()), Person.objects.filter(pk__in=ids)
    for person, found in sorted(reading.everyone(on, known_at, among), key=lambda pair: pair[0].pk):
        yield _seen(user, person, found, names)


def for_reader(user: User, found: Figures) -> Figures:
    """Flags and notes are tasks for staff."""
    return found if access.may(user, Right.READ_FIGURES) else replace(found, flags=[], notes=[])


def timeline(user: User, person_id: int, known_at: datetime | None = None) -> list[Entry]:
    access.require(user, Right.READ_MEMBERS)
    entries = reading.timeline(access.readable(user, person_id, Topic.HISTORY), known_at)
    users = access_log.user_names(user, (each.row.actor for each in entries))
    return [Entry(each, users[each.row.actor]) for each in entries]


def explanation(
    user: User, person_id: int, on: date | None = None, known_at: datetime | None = None
) -> list[AccountYear]:
    """Every account, year by year. `portal.movements` has those that matter to a member."""
    person, on = access.readable(user, person_id, Topic.HISTORY), on or timezone.localdate()
    fund.current(known_at).rules.law(on.year)
    return reading.explain(person, on, known_at)


def divorce_share(
    user: User, person_id: int, on: date, known_at: datetime | None = None
) -> Acquired:
    return reading.acquired(access.readable(user, person_id, Topic.FIGURES), on, known_at)


@transaction.atomic
def create(user: User, stated: Stated, *, dry_run: bool = False) -> Created:
    """From the fields of `forms.of_new_member`. The same again changes nothing."""
    profile, form = access.require(user, Right.BOOK), forms.of_new_member()
    values = stating.read(stated, form.names, form.required)
    row = stating.as_text(values)
    row |= {
        each.name: f"{row[each.name]}%"
        for each in form.fields
        if each.kind == "percent" and each.name in row
    }
    # As a members file of one row, so that a form and a file cannot come to differ.
    with TemporaryDirectory(dir=shelf.folder()) as scratch:
        path = Path(scratch) / "member.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows([row, row.values()])
        try:
            imported = import_members(path, profile.actor)
        except FileRefused as refused:
            faults = (Refusal(each.cause, field=each.column) for each in refused.problems)
            raise Invalid(faults) from None
    on = max(values["entry_date"], timezone.localdate())
    person = people.find(values["ahv_number"])
    _, found = reading.member(person, min(on, year_end(max(fund.current().rules.laws))))
    member = _seen(user, person, found, Names(employers.names()))
    access.log(profile, CHANGED, Topic.TRANSACTION, [person.pk], "entry")
    transaction.set_rollback(dry_run)
    place = str(Problem(2, None, ""))
    warnings = [warning.removeprefix(place) for warning in imported.warnings]
    return Created(member, warnings, bool(imported.repeated))


@transaction.atomic
def rename(user: User, person_id: int, stated: Stated) -> Identity:
    """Any of `last_name`, `first_name` and `ahv_number`. What stood before is kept."""
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    changes = stating.read(stated, ("last_name", "first_name", "ahv_number"))
    access.log(profile, CHANGED, Topic.DETAILS, [person.pk], "name")
    return Identity.of(people.rename(person.pk, profile.actor, **changes))


def _seen(user: User, person: Person, found: Figures, names: Names) -> Member:
    known_as = access.identity(user, person)
    if known_as.ahv_number:
        names = names.with_relatives_of(person)
    return Member(known_as, for_reader(user, found), names)
