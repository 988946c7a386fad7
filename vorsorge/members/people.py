"""Finding people, and changing their name or number."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from vorsorge.members.models import FormerIdentity, Person
from vorsorge.rules.errors import Refusal


def unknown(ahv_number: str) -> str:
    return f"the fund has no member with the AHV number {ahv_number}"


def find(ahv_number: str) -> Person:
    try:
        return Person.objects.get(ahv_number=ahv_number)
    except Person.DoesNotExist:
        raise Refusal(unknown(ahv_number)) from None


def ids_of(ahv_numbers: Collection[str]) -> dict[str, int]:
    return dict(Person.objects.filter(ahv_number__in=ahv_numbers).values_list("ahv_number", "pk"))


def match_or_create(stated: Sequence[Person]) -> list[Person | Refusal]:
    """The stored person for each stated one, or why the number seems to be someone else's."""
    known = Person.objects.in_bulk({each.ahv_number for each in stated}, field_name="ahv_number")
    former = FormerIdentity.objects.filter(person__in=known.values())
    names = {(each.person_id, _name(each)) for each in former}
    new = [each for each in stated if known.setdefault(each.ahv_number, each) is each]
    Person.objects.bulk_create(new)
    names |= {(person.pk, _name(person)) for person in known.values()}
    return [
        person
        if ((person := known[each.ahv_number]).pk, _name(each)) in names
        else Refusal(
            f"this AHV number belongs to {person.last_name}, {person.first_name}; "
            "if the name has changed, record that with `vorsorge rename`",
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
    former = {
        each.person_id: Person(each.person_id, each.ahv_number, each.last_name, each.first_name)
        for each in replaced.order_by("-replaced_at", "-id")
    }
    return [former.get(person.pk, person) for person in people]


@transaction.atomic
def rename(person_id: int, actor: str, **changes: str) -> Person:
    """Change `last_name`, `first_name` or `ahv_number`, and keep what stood before."""
    person = Person.objects.select_for_update().get(pk=person_id)
    before = {name: getattr(person, name) for name in ("ahv_number", "last_name", "first_name")}
    after = before | changes
    if Person.objects.filter(ahv_number=after["ahv_number"]).exclude(pk=person_id).exists():
        raise Refusal(f"the AHV number {after['ahv_number']} belongs to someone else")
    if after != before:
        person.former_identities.create(replaced_at=timezone.now(), actor=actor, **before)
        person = Person(pk=person_id, **after)
        person.save()
    return person
