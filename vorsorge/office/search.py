"""Finds people by name or AHV number, whatever the case and the accents."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Final

from django.db.models import F, Q, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Concat

from vorsorge.accounts.models import Head, Placement
from vorsorge.accounts.store import streams
from vorsorge.members import employers, spelling
from vorsorge.members.models import FormerIdentity, Person
from vorsorge.office import access, paging
from vorsorge.office.access import READ, Identity, Topic, User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right

_MOST_WORDS: Final = 8
_BETWEEN_DIGITS: Final = re.compile(r"(?<=\d)[. -]+(?=\d)")


@dataclass(frozen=True)
class Found:
    identity: Identity
    birth_date: date | None
    """None for someone who is only a dependant."""
    employers: list[str]
    plans: list[str]
    """With `employers`, those of the running employments, or else of the last."""
    left_on: date | None


def people(
    user: User,
    text: str = "",
    *,
    employer_id: int | None = None,
    plan: str | None = None,
    insured_on: date | None = None,
    after: int | None = None,
    size: int = paging.SIZE,
) -> Page[Found]:
    """By name. A word matches the start of a present or former name, and digits the AHV number.

    The employer and the plan are those of `insured_on`, or without it of any time.
    """
    profile, rows = access.require(user, Right.READ_MEMBERS), Person.objects.all()
    if matching := _matching(text):
        former = FormerIdentity.objects.filter(matching).values("person")
        rows = rows.filter(matching | Q(pk__in=former))
    elif text.strip():
        rows = rows.none()
    filters = {"employer": employer_id, "plan": plan and plan.replace("\0", "?")}
    if employer_id or plan or insured_on:
        placed = placements(insured_on, insured_on)
        rows = among(rows, placed.filter(**{key: each for key, each in filters.items() if each}))
    page = by_name(rows, Person.objects.all(), after, size, few=bool(matching or employer_id))
    access.log(profile, READ, Topic.LIST, (each.pk for each in page.items))
    return Page(_described(list(page.items)), page.next)


def placements(first: date | None = None, last: date | None = None) -> QuerySet[Placement]:
    """Those that touch these days. A disabled member's passive part is no employment.

    Without days, also those of pensioners who were taken over, which hold no day.
    """
    rows = Placement.objects.filter(employment__gt=0)
    if first:
        rows = rows.filter(Q(last=None) | Q(last__gte=first) & Q(last__gte=F("first")))
    return rows.filter(first__lte=last) if last else rows


def among(rows: QuerySet[Person], placed: QuerySet[Placement]) -> QuerySet[Person]:
    return rows.filter(pk__in=placed.values("stream"))


def by_name(
    rows: QuerySet[Person], reach: QuerySet[Person], after: int | None, size: int, *, few: bool
) -> Page[Person]:
    """A cursor outside the user's `reach` gives nothing, or it would tell how others sort."""
    if after:
        rows = rows.filter(search_key__gt=Subquery(reach.filter(pk=after).values("search_key")))
    # Where `few` match, following the index jumps all over the table. An order that no index has
    # makes the database read the table in one go and sort what it finds, which is far quicker.
    order = Concat("search_key", Value(""), output_field=TextField()) if few else F("search_key")
    return paging.first_of(rows.order_by(order), size)


def _matching(text: str) -> Q:
    found = Q()
    for word in spelling.words(_BETWEEN_DIGITS.sub("", text[:200]))[:_MOST_WORDS]:
        found &= Q(search_key__contains=word if word.isdigit() else f" {word}")
    return found


def _described(found: list[Person]) -> list[Found]:
    own, names = streams.among([each.pk for each in found]), employers.names()
    born = {
        stream: streams.state(head, ()).opening.birth_date
        for stream, head in streams.heads(Head.objects.filter(own)).items()
        if head.is_current
    }
    periods: defaultdict[int, list[Placement]] = defaultdict(list)
    for period in placements().filter(own):
        periods[period.stream].append(period)

    def describe(person: Person) -> Found:
        end = max((each.last or date.max for each in periods[person.pk]), default=date.max)
        latest = [each for each in periods[person.pk] if (each.last or date.max) == end]
        return Found(
            Identity.of(person),
            born.get(person.pk),
            sorted({names[each.employer] for each in latest}),
            sorted({each.plan for each in latest}),
            end if end < date.max and any(each.first <= end for each in latest) else None,
        )

    return [describe(person) for person in found]
