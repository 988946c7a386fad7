"""The third parties to whom capital and refunds go."""

from collections.abc import Mapping
from typing import Final

from django.utils import timezone

from vorsorge.books.payments.models import Creditor
from vorsorge.members import banking
from vorsorge.members.postal import Address
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

FIELDS: Final = ("name", *Address._fields, "iban", "bic", "reference", "message")


def checked(stated: Mapping[str, str]) -> dict[str, str]:
    """All of `FIELDS`, as they are stored. The country is Switzerland unless one is given."""
    texts = {name: " ".join((stated.get(name) or "").split()) for name in FIELDS}
    if not texts["name"]:
        raise Refusal(say("this needs a value"), field="name")
    texts["country"] = texts["country"].upper() or "CH"
    for fault in Address(*(texts[name] for name in Address._fields)).faults():
        raise fault
    texts["iban"], texts["bic"] = banking.any_iban(texts["iban"]), banking.bic(texts["bic"])
    if not (texts["bic"] or banking.is_domestic(texts["iban"])):
        raise Refusal(say("an account abroad needs its bank's BIC"), field="bic")
    texts["reference"] = banking.reference(texts["iban"], texts["reference"])
    for name, text in texts.items():
        if len(text) > (longest := getattr(Creditor._meta.get_field(name), "max_length", 0)):
            cause = say("a bank takes at most {longest} characters here", longest=longest)
            raise Refusal(cause, field=name)
    return texts


def create(stated: Mapping[str, str], actor: str) -> Creditor:
    return Creditor.objects.create(**checked(stated), recorded_at=timezone.now(), actor=actor)
