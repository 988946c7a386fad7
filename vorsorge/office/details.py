"""Addresses, e-mail, language and bank details. New bank details wait for a second person."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.exchange.tables import TEXT
from vorsorge.members import details
from vorsorge.members.models import BankAccount, Contact, FormerIdentity, Person
from vorsorge.office import access, proposals, stating
from vorsorge.office.access import CHANGED, Topic, User
from vorsorge.office.labels import Label
from vorsorge.office.models import Approval, Profile
from vorsorge.office.proposals import Outdated
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated
from vorsorge.rules.errors import Refusal

CONTACT_FIELDS: Final[Mapping[str, Label]] = {
    "care_of": gettext_lazy("Care of"),
    "street": gettext_lazy("Street"),
    "house_number": gettext_lazy("House number"),
    "postcode": gettext_lazy("Postcode"),
    "town": gettext_lazy("Town"),
    "country": gettext_lazy("Country"),
    "email": gettext_lazy("E-mail"),
    "language": gettext_lazy("Language"),
}
BANK_FIELDS: Final[Mapping[str, Label]] = {
    "iban": "IBAN",
    "holder": gettext_lazy("Account holder"),
    "bic": gettext_lazy("BIC, for an account abroad"),
}


@dataclass(frozen=True)
class Details:
    """Each list has the latest first."""

    contacts: list[Contact]
    bank_accounts: list[BankAccount]
    former_names: list[FormerIdentity]
    waiting_ibans: list[str]
    """Proposed, and not yet approved."""

    @property
    def contact(self) -> Contact | None:
        return next(iter(self.contacts), None)

    @property
    def bank_account(self) -> BankAccount | None:
        return next(iter(self.bank_accounts), None)


def of(user: User, person_id: int) -> Details:
    person = access.readable(user, person_id, Topic.DETAILS)
    waiting = person.approvals.filter(
        kind=Approval.Kind.BANK_DETAILS, status=Approval.Status.WAITING
    )
    return Details(
        list(person.contacts.order_by("-pk")),
        list(person.bank_accounts.order_by("-pk")),
        list(person.former_identities.order_by("-pk")),
        [each.content["iban"] for each in waiting.order_by("-pk")],
    )


@transaction.atomic
def change_contact(user: User, person_id: int, stated: Stated) -> Contact:
    """A field that is left out stays as it is, and an empty one is cleared."""
    profile = access.require(user, Right.BOOK, Right.OWN_ACCOUNT)
    person = _locked(access.changeable(user, person_id, by_themselves=True).pk)
    current = details.latest(Contact, [person.pk]).get(person.pk)
    before = details.as_text(current, details.CONTACT)
    after, faults = details.contact(_texts({**before, **stated}, CONTACT_FIELDS))
    stating.refuse(faults)
    if current and after == before:
        return current
    access.log(profile, CHANGED, Topic.DETAILS, [person.pk])
    return person.contacts.create(recorded_at=timezone.now(), actor=profile.actor, **after)


@transaction.atomic
def propose_bank_details(user: User, person_id: int, stated: Stated) -> Approval:
    """`stated` has the `iban`, and a `holder` if that is not the person."""
    profile = access.require(user, Right.BOOK, Right.OWN_ACCOUNT)
    person = access.changeable(user, person_id, by_themselves=True)
    content = details.account(person, _texts(stated, BANK_FIELDS))
    if content == (replaced := _account(person.pk)):
        raise Refusal(_("These bank details are recorded already."), field="iban")
    approval = proposals.propose(
        profile, Approval.Kind.BANK_DETAILS, content, {"replaces": replaced}, person=person
    )
    access.log(profile, CHANGED, Topic.APPROVAL, [person.pk], f"proposed {approval.pk}")
    return approval


def check_unchanged(approval: Approval) -> None:
    assert approval.person_id is not None
    if _account(approval.person_id) != approval.effect["replaces"]:
        raise Outdated(
            _("The bank details have changed since the proposal. It must be proposed again.")
        )


def carry_out(approval: Approval, profile: Profile) -> None:
    assert approval.person_id is not None
    person = _locked(approval.person_id)
    check_unchanged(approval)
    person.bank_accounts.create(recorded_at=timezone.now(), actor=profile.actor, **approval.content)
    access.log(profile, CHANGED, Topic.BANK_DETAILS, [person.pk])


def _locked(person_id: int) -> Person:
    return Person.objects.select_for_update(no_key=True).get(pk=person_id)


def _account(person_id: int) -> dict[str, str] | None:
    account = details.latest(BankAccount, [person_id]).get(person_id)
    return details.as_text(account, details.ACCOUNT) if account else None


def _texts(stated: Stated, names: Mapping[str, Label]) -> dict[str, str]:
    return stating.read(stated, names, parsers=dict.fromkeys(names, TEXT))
