"""A person's statements, for staff and for that person."""

from datetime import date

from django.db.models import QuerySet

from vorsorge.office import access
from vorsorge.office.access import CHANGED, Topic, User
from vorsorge.office.roles import Right
from vorsorge.rules.calendar import year_end
from vorsorge.statements import archive, issuing
from vorsorge.statements.data import Kind
from vorsorge.statements.models import Document


def listing(user: User, person_id: int) -> QuerySet[Document]:
    """The latest day first."""
    return archive.documents(access.readable(user, person_id, Topic.STATEMENT))


def get(user: User, person_id: int, document_id: int) -> Document:
    """`archive.pdf` has its file."""
    return access.one(listing(user, person_id), document_id)


def issue(
    user: User, person_id: int, kind: Kind, on: date | None, language: str | None = None
) -> Document:
    """A yearly kind is for the year of `on`. Only an exit needs no day: it is then the latest."""
    profile = access.require(user, Right.BOOK, Right.OWN_ACCOUNT)
    person = access.changeable(user, person_id, by_themselves=True)
    day = on or issuing.last_exit(person)
    if kind in (Kind.ANNUAL, Kind.BUY_IN, Kind.PENSIONS):
        day = year_end(day.year)
    document = issuing.issue(person, issuing.Order(kind, day, language), profile.actor)
    access.log(profile, CHANGED, Topic.STATEMENT, [person.pk], document.number)
    return document
