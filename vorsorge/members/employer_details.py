"""An employer's UID, address and terms of billing, with their history."""

from collections.abc import Collection, Iterator, Mapping
from typing import Final

from django.db import transaction
from django.utils import timezone
from stdnum.ch import uid as swiss_uid

from vorsorge.members.models import Employer, EmployerDetails
from vorsorge.members.postal import Address
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import LANGUAGES, say

FIELDS: Final = ("uid", "contract_number", *Address._fields, "language", "frequency", "days_to_pay")
LONGEST_TERM: Final = 360  # days


def latest(employers: Collection[int] | None = None) -> dict[int, EmployerDetails]:
    """By employer, for those that have any."""
    rows = EmployerDetails.objects.order_by("pk")
    if employers is not None:
        rows = rows.filter(employer__in=employers)
    return {row.employer_id: row for row in rows}


def as_text(details: EmployerDetails | None) -> dict[str, str]:
    values = {name: getattr(details, name, None) for name in FIELDS}
    return {name: "" if value is None else str(value) for name, value in values.items()}


@transaction.atomic
def change(employer_id: int, stated: Mapping[str, str], actor: str) -> EmployerDetails:
    """A field that is left out stays as it is, and an empty one is cleared."""
    employer = Employer.objects.select_for_update(no_key=True).get(pk=employer_id)
    current = latest([employer_id]).get(employer_id)
    texts = as_text(current) | {name: " ".join(text.split()) for name, text in stated.items()}
    texts["language"], texts["frequency"] = texts["language"].lower(), texts["frequency"].lower()
    has_address = any(texts[name] for name in Address._fields if name != "country")
    texts["country"] = (texts["country"].upper() or "CH") if has_address else ""
    if swiss_uid.is_valid(texts["uid"]):
        texts["uid"] = swiss_uid.format(texts["uid"])
    for fault in _faults(texts):
        raise fault
    if current and texts == as_text(current):
        return current
    days = texts.pop("days_to_pay")
    return employer.details.create(
        days_to_pay=int(days) if days else None, recorded_at=timezone.now(), actor=actor, **texts
    )


def _faults(texts: Mapping[str, str]) -> Iterator[Refusal]:
    if texts["uid"] and not swiss_uid.is_valid(texts["uid"]):
        yield Refusal(say("this is not a valid UID; write it as CHE-123.456.788"), field="uid")
    if texts["country"]:
        yield from Address(*(texts[name] for name in Address._fields)).faults()
    for name, choices in (("language", LANGUAGES), ("frequency", EmployerDetails.Frequency.values)):
        if texts[name] not in ("", *choices):
            yield Refusal(say("choose one of {names}", names=", ".join(choices)), field=name)
    if texts["days_to_pay"] not in ("", *map(str, range(LONGEST_TERM + 1))):
        cause = say("give between 0 and {count} days", count=LONGEST_TERM)
        yield Refusal(cause, field="days_to_pay")
    for name, text in texts.items():
        longest = getattr(EmployerDetails._meta.get_field(name), "max_length", None)
        if longest and len(text) > longest:
            yield Refusal(say("this is longer than {count} characters", count=longest), field=name)
        if not text.isprintable():
            yield Refusal(say("this holds a control character"), field=name)
