"""To whom a statement goes, and in which language."""

from collections.abc import Sequence

from vorsorge.members.models import Person
from vorsorge.rules.documents import Stated
from vorsorge.statements.data import Addressee
from vorsorge.statements.profile import Profile


def default_language(profile: Stated | None) -> str:
    return str((profile or {}).get("language", Profile.model_fields["language"].default))


def of(people: Sequence[Person], language: str) -> tuple[dict[int, Addressee], dict[int, str]]:
    """By person. `language` is for those who have chosen none."""
    found = {
        each.pk: Addressee(each.ahv_number, each.last_name, each.first_name) for each in people
    }
    return found, dict.fromkeys(found, language)
