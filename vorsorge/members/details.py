"""Addresses and bank details, as they are or as they were known at a moment."""

from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from typing import Final, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from vorsorge.members import banking
from vorsorge.members.models import BankAccount, Contact, Person
from vorsorge.members.postal import Address
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import LANGUAGES, say

ADDRESS: Final = ("care_of", *Address._fields)
CONTACT: Final = (*ADDRESS, "email", "language")
ACCOUNT: Final = ("iban", "bic", "holder")

Detail = TypeVar("Detail", Contact, BankAccount)


def latest(
    kind: type[Detail], people: Collection[int], known_at: datetime | None = None
) -> dict[int, Detail]:
    """By person, for those who have any."""
    rows = kind.objects.filter(person__in=people).order_by("pk")
    if known_at is not None:
        rows = rows.filter(recorded_at__lte=known_at)
    return {row.person_id: row for row in rows}


def as_text(row: Contact | BankAccount | None, names: Collection[str]) -> dict[str, str]:
    return {name: getattr(row, name, "") for name in names}


def contact(texts: Mapping[str, str]) -> tuple[dict[str, str], list[Refusal]]:
    """As it is stored, and what is wrong with it. An address is Swiss unless it says otherwise."""
    found = {name: texts.get(name, "") for name in CONTACT}
    found["language"] = found["language"].lower()
    has_address = any(found[name] for name in ADDRESS if name != "country")
    found["country"] = (found["country"].upper() or "CH") if has_address else ""
    return found, [*_contact_faults(found), *_too_long(Contact, found)]


def account(person: Person, texts: Mapping[str, str]) -> dict[str, str]:
    """As it is stored. The holder is the person, unless another is named."""
    found = {
        "iban": banking.own_iban(texts.get("iban", "")),
        "bic": banking.bic(texts.get("bic", "")),
        "holder": texts.get("holder") or f"{person.first_name} {person.last_name}"[:70],
    }
    for fault in _too_long(BankAccount, found):
        raise fault
    return found


def _contact_faults(texts: Mapping[str, str]) -> Iterator[Refusal]:
    if texts["country"]:
        for fault in Address(*(texts[name] for name in Address._fields)).faults():
            if fault.field != "postcode" or texts["country"] in ("CH", "LI"):  # some have none
                yield fault
    if texts["language"] not in ("", *LANGUAGES):
        yield Refusal(say("choose one of {names}", names=", ".join(LANGUAGES)), field="language")
    try:
        if texts["email"]:
            validate_email(texts["email"])
    except ValidationError:
        yield Refusal(say("this is not an e-mail address"), field="email")


def _too_long(kind: type[Contact | BankAccount], texts: Mapping[str, str]) -> Iterator[Refusal]:
    for name in sorted(texts.keys() - {"country", "language"}):  # these have stricter checks
        if len(texts[name]) > (longest := getattr(kind._meta.get_field(name), "max_length", 0)):
            yield Refusal(say("this is longer than {count} characters", count=longest), field=name)
