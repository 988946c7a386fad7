"""Who the fund is, and what it must tell its members about itself (Art. 86b para 1 BVG)."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Final, Literal

from django.db import transaction
from django.utils import timezone
from pydantic import Field, PlainValidator
from stdnum.ch import uid

from vorsorge.books.models import StatedProfile
from vorsorge.rules.documents import Document, Stated, Text
from vorsorge.rules.language import LANGUAGES, Language, say

_LONGEST: Final = 1_000


def _prose(value: object) -> dict[str, str]:
    """One text for all languages, or a table by language."""
    texts: Mapping[str, Any]
    texts = value if isinstance(value, Mapping) else {LANGUAGES[0]: value}
    if not texts or texts.keys() - LANGUAGES:
        raise ValueError(
            say("expected a text, or a table of texts by {names}", names=", ".join(LANGUAGES))
        )
    for text in texts.values():
        if not isinstance(text, str) or not 0 < len(text.strip()) <= _LONGEST:
            raise ValueError(say("expected a text of 1 to {most} characters", most=_LONGEST))
        if re.search(r"[\x00-\x08\x0e-\x1f\x7f]", text):
            raise ValueError(say("the text holds a control character"))
    return {language: " ".join(text.split()) for language, text in texts.items()}


def _uid(value: object) -> str:
    if not isinstance(value, str) or not uid.is_valid(value):
        raise ValueError(say("{value!r} is not a valid UID such as CHE-123.456.788", value=value))
    return str(uid.format(value))


def _postal_code(value: object) -> str:
    if not re.fullmatch(r"[1-9][0-9]{3}", code := str(value).strip()):
        raise ValueError(say("{value!r} is not a Swiss postal code such as 3000", value=value))
    return code


Prose = Annotated[dict[str, str], PlainValidator(_prose)]
Names = Annotated[list[Text], Field(min_length=1, max_length=20)]


class Address(Document):
    street: Text
    postal_code: Annotated[str, PlainValidator(_postal_code)]
    town: Text


class Board(Document):
    """Art. 51 BVG."""

    employees: Names
    employers: Names


class Profile(Document):
    name: Text
    address: Address
    organisation: Prose | None = None
    financing: Prose | None = None
    voting: Prose | None = None
    board: Board | None = None
    uid: Annotated[str | None, PlainValidator(_uid)] = None
    contact: Text | None = None
    language: Language = "de"
    """For members who have chosen none."""
    window: Literal["left", "right"] = "right"


def in_language(prose: Mapping[str, str], language: str) -> str:
    return next(prose[each] for each in (language, *LANGUAGES) if each in prose)


def stated() -> Stated | None:
    """The latest profile as its author wrote it."""
    return StatedProfile.objects.order_by("pk").values_list("document", flat=True).last()


def current() -> Profile | None:
    return Profile.validated(document) if (document := stated()) else None


@transaction.atomic
def record(document: Stated, actor: str, *, dry_run: bool = False) -> bool:
    """Returns whether it differs from the profile so far. The earlier ones are kept."""
    changed = Profile.validated(document) != current()
    if changed and not dry_run:
        StatedProfile.objects.create(document=document, recorded_at=timezone.now(), actor=actor)
    return changed
