"""To whom a statement goes, and in which language."""

from collections.abc import Sequence

from vorsorge.books.profile import Profile
from vorsorge.members import details
from vorsorge.members.models import Contact, Person
from vorsorge.rules.documents import Stated
from vorsorge.statements.data import Addressee


def of(
    people: Sequence[Person], profile: Stated | None
) -> tuple[dict[int, Addressee], dict[int, str]]:
    """By person. Those who have chosen no language get the fund's."""
    default = (profile or {}).get("language", Profile.model_fields["language"].default)
    contacts = details.latest(Contact, [each.pk for each in people])
    found, languages = {}, {}
    for each in people:
        contact = contacts.get(each.pk)
        address = contact.address_lines if contact else []
        found[each.pk] = Addressee(each.ahv_number, each.last_name, each.first_name, address)
        languages[each.pk] = (contact and contact.language) or default
    return found, languages
