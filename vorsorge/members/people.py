"""Finding people, and changing their name or number."""

from collections.abc import Collection, Iterable, Sequence
from copy import copy
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from vorsorge.members.models import FormerIdentity, Person
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_IDENTIFYING = ("ahv_number", "last_name", "first_name")


def unknown(ahv_number: str) -> str:
    return say("the fund has no member with the AHV number {ahv_number}", ahv_number=ahv_number)


def find(ahv_number: str) -> Person:
    if person := _by_number([ahv_number]).get(ahv_number):
        return person
    raise Refusal(unknown(ahv_number))


def ids_of(ahv_numbers: Collection[str]) -> dict[str, int]:
    return {number: person.pk for number, person in _by_number(ahv_numbers).items()}


def _by_number(ahv_numbers: Collection[str]) -> dict[str, Person]:
    """A number that a person used to have still means that person."""
    former = FormerIdentity.objects.filter(ahv_number__in=ahv_numbers).select_related("person")
    found = {each.ahv_number: each.person for each in former}
    return found | {
        each.ahv_number: each for each in Person.objects.filter(ahv_number__in=ahv_numbers)
    }


def relative(
    member: int, ahv_number: str | None, last_name: str | None, first_name: str | None
) -> int:
    """The id of a member's relative, who needs a name only the first time."""
    if ahv_number is None:
        raise Refusal(say("a relative needs a value here"), field="relative")
    person: Person | Refusal | None = _by_number([ahv_number]).get(ahv_number)
    if last_name and first_name:
        (person,) = match_or_create([Person(None, ahv_number, last_name, first_name)])
    if not isinstance(person, Person):
        raise Refusal(
            str(person or say("this person is new, and needs both names")),
            field="relative_last_name",
        )
    if person.pk == member:
        raise Refusal(say("this is the member's own AHV number"), field="relative")
    Person.objects.get(pk=member).relatives.add(person)
    return person.pk


def match_or_create(stated: Sequence[Person]) -> list[Person | Refusal]:
    """The stored person for each stated one, or why the number seems to be someone else's."""
    known = _by_number({each.ahv_number for each in stated})
    former = FormerIdentity.objects.filter(person__in=known.values())
    names = {(each.person_id, _name(each)) for each in former}
    new = [each for each in stated if known.setdefault(each.ahv_number, each) is each]
    Person.objects.bulk_create(new)
    names |= {(person.pk, _name(person)) for person in known.values()}
    return [
        person
        if ((person := known[each.ahv_number]).pk, _name(each)) in names
        else Refusal(
            say(
                "this AHV number belongs to {last_name}, {first_name}; "
                "if the name has changed, record that with `vorsorge rename`",
                last_name=person.last_name,
                first_name=person.first_name,
            ),
            field="last_name",
        )
        for each in stated
    ]


def _name(person: Person | FormerIdentity) -> tuple[str, str]:
    return person.last_name.casefold(), person.first_name.casefold()


def labels(ids: Iterable[int]) -> dict[int, str]:
    return {pk: person.label for pk, person in Person.objects.in_bulk(list(ids)).items()}


def as_known_at(people: Sequence[Person], moment: datetime | None) -> Sequence[Person]:
    """The people with the names and numbers that they had at a moment."""
    if moment is None:
        return people
    replaced = FormerIdentity.objects.filter(person__in=people, replaced_at__gt=moment)
    # Newest first, so that the first one replaced after the moment is the one that remains.
    former = {each.person_id: each for each in replaced.order_by("-replaced_at", "-id")}
    copies = [copy(person) for person in people]
    for person in copies:
        for name in _IDENTIFYING if person.pk in former else ():
            setattr(person, name, getattr(former[person.pk], name))
    return copies


@transaction.atomic
def rename(person_id: int, actor: str, **changes: str) -> Person:
    """Change `last_name`, `first_name` or `ahv_number`, and keep what stood before."""
    person = Person.objects.select_for_update().get(pk=person_id)
    before = {name: getattr(person, name) for name in _IDENTIFYING}
    after = before | changes
    if ids_of([after["ahv_number"]]).get(after["ahv_number"], person_id) != person_id:
        cause = say(
            "the AHV number {ahv_number} belongs to someone else", ahv_number=after["ahv_number"]
        )
        raise Refusal(cause)
    if after != before:
        person.former_identities.create(replaced_at=timezone.now(), actor=actor, **before)
        person = Person(pk=person_id, **after)
        person.save()
    return person
